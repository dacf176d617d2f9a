package io.meanmesh.transport.relay;

import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Link;
import io.meanmesh.transport.datagram.TestNetwork;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Admits every circuit and sends each frame back, and plays the agents too. A frame has its node's address, the number
 * of the node's call, and its own number in that call.
 */
public final class EchoCoordinator {
    /** Frames that have come twice, after a gap, or to the wrong end. */
    public final List<String> violations = new ArrayList<>();

    private final Map<Integer, Call> calls = new TreeMap<>();
    private final Set<Integer> opened = new HashSet<>();
    private int dialled;

    private static final class Call {
        Agent border;
        int circuit;
        int number;
        int frames;
    }

    private static byte[] frame(int address, int call, int index) {
        return ByteBuffer.allocate(12)
                .putInt(address)
                .putInt(call)
                .putInt(index)
                .array();
    }

    /** The address of the border through which a node's circuit runs; 0 if it has none. */
    int borderOf(int address) {
        return calls.containsKey(address) ? calls.get(address).border.process.address : 0;
    }

    public Agent join(TestNetwork.Node process) {
        return new Agent(process);
    }

    private void relayed(Agent border, Wire.Relayed item) {
        int address = item.getCircuit() / 16;
        Call call = calls.get(address);
        byte[] frame = (item.hasOpen() ? item.getOpen() : item.getFrame()).toByteArray();
        if (item.hasOpen()) {
            if (call != null) {
                call.border.down(Circuits.close(call.circuit));
            }
            call = new Call();
            call.border = border;
            call.circuit = item.getCircuit();
            call.number = frame.length == 12 ? ByteBuffer.wrap(frame).getInt(4) : -1;
            calls.put(address, call);
            if (!opened.add(call.number)) {
                violations.add("node " + address + " has opened one circuit twice");
            }
        } else if (call == null || call.circuit != item.getCircuit() || !call.border.equals(border)) {
            return;
        }
        if (item.hasClose()) {
            calls.remove(address);
            return;
        }
        if (!Arrays.equals(frame, frame(address, call.number, call.frames++))) {
            violations.add("the coordinator has a wrong frame from node " + address);
        }
        border.down(Circuits.frame(call.circuit, frame));
    }

    /** A node's conversation, which it starts again whenever it ends. */
    public final class Agent implements Relay.Upstream {
        public final TestNetwork.Node process;
        final Relay relay;
        final List<Integer> wantedKeys = new ArrayList<>();
        final List<String> problems = new ArrayList<>();

        /** Null at a border, and between calls. */
        Link link;

        int sent;
        int echoed;
        private int call;

        private Agent(TestNetwork.Node process) {
            this.process = process;
            relay = new Relay(process.station, process.setup, process.timers, this);
            process.station.add(relay);
            connect();
        }

        /** Whether it is admitted, and all that it has sent has come back. */
        public boolean isAnswered() {
            return process.setup.isBorder() || (link != null && echoed == sent);
        }

        public void say() {
            if (link != null && process.isOn()) {
                link.send(frame(process.address, call, sent++));
            }
        }

        void connect() {
            call = ++dialled;
            if (process.setup.isBorder()) {
                relay.admitted();
            } else {
                link = relay.dial();
                sent = 0;
                echoed = 0;
                say();
            }
        }

        /** Ends a border's connection. */
        void cutOff() {
            call = 0;
            calls.values().removeIf(each -> each.border.equals(this));
            relay.detach();
        }

        private void down(Wire.Relayed item) {
            onConnection(() -> relay.sendDown(item));
        }

        private void onConnection(Runnable arrival) {
            int connection = call;
            process.timers.after(TestNetwork.SECOND / 100, () -> {
                if (call == connection) {
                    arrival.run();
                }
            });
        }

        @Override
        public void send(Wire.ToCoordinator.Builder message) {
            if (message.hasWantKey()) {
                wantedKeys.add(message.getWantKey());
            } else {
                onConnection(() -> relayed(this, message.getRelayed()));
            }
        }

        @Override
        public void received(byte[] frame) {
            if (!Arrays.equals(frame, frame(process.address, call, echoed++))) {
                violations.add("node " + process.address + " has a wrong frame");
            }
            relay.admitted();
        }

        @Override
        public void disconnect(String problem) {
            problems.add(problem);
            link = null;
            process.timers.after(TestNetwork.SECOND, this::connect);
        }
    }
}
