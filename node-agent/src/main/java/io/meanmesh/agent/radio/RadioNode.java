package io.meanmesh.agent.radio;

import io.meanmesh.agent.node.Environment;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Neighbours;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.datagram.DatagramNeighbours;
import io.meanmesh.transport.datagram.Pacing;
import io.meanmesh.transport.datagram.RadioSetup;
import io.meanmesh.transport.datagram.Station;
import io.meanmesh.transport.host.FileErrors;
import io.meanmesh.transport.relay.Circuits;
import io.meanmesh.transport.relay.Relay;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.Executor;
import org.slf4j.Logger;

/** An agent's radio link layer: its station, its neighbours, and its part in relaying for the coordinator. */
public final class RadioNode {
    private final RadioSetup setup;
    private final Station station;
    private final DatagramNeighbours neighbours;
    private final Relay relay;

    /**
     * Throws UncheckedIOException if what an earlier process has stored cannot be read.
     *
     * @param guard runs whatever the station hands to the agent, and reports its failures
     */
    public RadioNode(RadioSetup setup, String name, Clock plain, Executor guard, Logger log, Relay.Upstream upstream) {
        this.setup = setup;
        try {
            station = new Station(setup, name, plain, guard, log);
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot use the spool: " + FileErrors.describe(e), e);
        }
        Clock guarded = plain.withTimers((nanos, task) -> plain.after(nanos, () -> guard.execute(task)));
        neighbours = new DatagramNeighbours(station, guarded);
        relay = new Relay(station, setup, guarded, upstream);
        station.add(neighbours);
        station.add(relay);
    }

    public Neighbours neighbours() {
        return neighbours;
    }

    /** The environment in which the agent calls the coordinator: but for a border node, through its neighbours. */
    public Environment forUplink(Environment own) {
        return setup.isBorder()
                ? own
                : new Environment(
                        (address, expected) -> relay.dial(),
                        own.clock(),
                        own.maxLinks(),
                        Pacing.timeout(setup.radio().traits(), 0),
                        own.log(),
                        setup);
    }

    /** What the agent's hello gives for its address. A circuit's number says it already. */
    public String address() {
        return setup.isBorder() ? Circuits.name(station.address()) : "";
    }

    /** What the radio of a border node may carry within its duty cycle; 0 for any other node. */
    public int bytesPerSecond() {
        Radio.Traits radio = setup.radio().traits();
        return setup.isBorder()
                ? (int) Math.ceil(1e9
                        * radio.dutyCycle()
                        * radio.maxBytes()
                        / Math.max(1, radio.airtime(radio.maxBytes()) + radio.latency()))
                : 0;
    }

    public void start() {
        station.start();
    }

    public void admitted() {
        relay.admitted();
    }

    public void coordinatorLost() {
        relay.detach();
    }

    /** Takes a message of the coordinator's that is for the link layer. */
    public void received(Wire.ToAgent message) {
        if (message.hasRadioKey()) {
            station.takeKey(
                    message.getRadioKey().getAddress(), message.getRadioKey().getWrapped());
        } else if (setup.isBorder()) {
            relay.sendDown(message.getRelayed());
        }
    }
}
