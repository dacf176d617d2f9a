package io.meanmesh.coordinator.radio;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Credentials;
import io.meanmesh.transport.Endpoint;
import io.meanmesh.transport.Link;
import io.meanmesh.transport.relay.Circuits;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The coordinator's ends of the circuits that border nodes relay. To the rest of it, each is a link like any other. */
public final class RelayedLinks {
    private final MemberRegistry registry;
    private final Endpoint coordinator;

    /** By their nodes' radio addresses. */
    private final Map<Integer, Circuit> circuits = new TreeMap<>();

    public RelayedLinks(MemberRegistry registry, Endpoint coordinator) {
        this.registry = registry;
        this.coordinator = coordinator;
    }

    /** Takes what a border node has relayed. */
    public void received(Member border, Wire.Relayed item) {
        int address = Circuits.owner(item.getCircuit());
        Circuit known = circuits.get(address);
        if (item.hasOpen()) {
            if (known != null) {
                known.close();
                coordinator.closed(known, "it has taken another route");
            }
            Circuit opened = new Circuit(border, item.getCircuit(), claimedName(item.getOpen()));
            circuits.put(address, opened);
            coordinator.received(opened, item.getOpen().toByteArray());
        } else if (known != null && known.number == item.getCircuit() && known.border.equals(border)) {
            if (item.hasFrame()) {
                coordinator.received(known, item.getFrame().toByteArray());
            } else {
                lose(known, "the route to it is lost");
            }
        }
    }

    /** A member has gone. If it was a border node, so have all behind it. */
    public void left(Member member) {
        for (Circuit circuit : List.copyOf(circuits.values())) {
            if (circuit.border.equals(member)) {
                lose(circuit, "its border node, " + member.name() + ", is gone");
            }
        }
    }

    private void lose(Circuit circuit, String problem) {
        circuits.remove(Circuits.owner(circuit.number));
        coordinator.closed(circuit, problem);
    }

    private static String claimedName(ByteString hello) {
        try {
            return Wire.ToCoordinator.parseFrom(hello).getHello().getName();
        } catch (InvalidProtocolBufferException e) {
            return "";
        }
    }

    private final class Circuit implements Link {
        final Member border;
        final int number;
        private final Credentials credentials;

        Circuit(Member border, int number, String name) {
            this.border = border;
            this.number = number;
            credentials = border.credentials().authenticated()
                    ? Credentials.ofRadio(name, Circuits.owner(number))
                    : Credentials.NONE;
        }

        @Override
        public void send(byte[] frame) {
            relay(Circuits.frame(number, frame));
        }

        @Override
        public void close() {
            relay(Circuits.close(number));
            circuits.remove(Circuits.owner(number), this);
        }

        @Override
        public boolean isRelayed() {
            return true;
        }

        @Override
        public Credentials credentials() {
            return credentials;
        }

        @Override
        public String remoteHost() {
            return Circuits.name(Circuits.owner(number));
        }

        private void relay(Wire.Relayed item) {
            if (this.equals(circuits.get(Circuits.owner(number)))) {
                registry.send(border, Wire.ToAgent.newBuilder().setRelayed(item));
            }
        }
    }
}
