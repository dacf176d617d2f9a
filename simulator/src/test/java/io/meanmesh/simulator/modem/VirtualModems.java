package io.meanmesh.simulator.modem;

import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.datasets.Signals;
import io.meanmesh.simulator.time.EventQueue;
import io.meanmesh.simulator.time.VirtualClock;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.kiss.Dialect;
import io.meanmesh.transport.kiss.ModemLine;
import io.meanmesh.transport.kiss.ModemSettings;
import io.meanmesh.transport.lora.Lora;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Modems in a line, in virtual time. They have booted. */
final class VirtualModems {
    final List<Transmission> log = new ArrayList<>();
    private final EventQueue events = new EventQueue();
    final Clock clock = new VirtualClock(events, events::after);
    final ModemField field;

    VirtualModems(Dialect dialect, int count, double loss) {
        field = new ModemField(dialect, 9600, layout(count, loss), 1, clock, log::add);
        IntStream.range(0, count).forEach(node -> field.modem(node).reset());
        run(1);
    }

    static ModemField.Layout layout(int count, double loss) {
        return new ModemField.Layout(Signals.numbered(count), Topology.LINE.build(count, 1), List.of(), Map.of(), loss);
    }

    static ModemSettings settings(Dialect dialect, Lora lora) {
        return switch (dialect) {
            case KISS -> new ModemSettings.HdlcTnc(9600, Duration.ofMillis(20), lora.dutyCycle());
            case RNODE -> new ModemSettings.RNode(lora);
            case MESHCORE -> new ModemSettings.MeshCore(lora);
        };
    }

    void run(double seconds) {
        long end = events.now() + EventQueue.nanos(seconds);
        events.at(end, () -> {});
        while (events.nextTime() <= end) {
            events.step();
        }
    }

    /** @param process whose timers end with the process that has the line */
    ModemLine line(int node, Clock process) {
        return listener -> {
            field.modem(node).setHost(bytes -> process.after(0, () -> listener.received(bytes)));
            process.after(0, listener::opened);
            return new ModemLine.Connection() {
                @Override
                public void write(byte[] bytes) {
                    field.modem(node).fromHost(bytes);
                }

                @Override
                public void close() {
                    field.modem(node).setHost(bytes -> {});
                }
            };
        };
    }
}
