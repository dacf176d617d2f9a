package io.meanmesh.simulator.packets;

import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.transport.Radio;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes the frames of a simulated world as they are written to links, and passes each on as a {@link Packet} and to the
 * {@link StartupMeter}. Over a radio, a frame's cost is known only after its last retry, so the later ones wait for it.
 * Use it on one thread.
 */
public final class PacketLog {
    /** The kind of a row for the closing of a link, which is no frame but takes a radio's packet. */
    private static final String CLOSE = "close";

    private final int nodes;
    private final boolean live;
    private final StartupMeter startup;
    private final @Nullable Consumer<Packet> listener;

    /** In the order of their writing. The first is not finished. */
    private final Deque<Pending> pending = new ArrayDeque<>();

    /** @param listener null if no one wants the packets */
    public PacketLog(RunSetup setup, StartupMeter startup, @Nullable Consumer<Packet> listener) {
        nodes = setup.nodes();
        live = setup.isLive();
        this.startup = startup;
        this.listener = listener;
    }

    /** Once this is false it stays so, and a world need not tell of any more frames. */
    public boolean isListening() {
        return listener != null || !startup.isOver();
    }

    /**
     * Begins a write, to which the caller adds its frames. With none, it is the closing of the link.
     *
     * @param first whether this end of the link has written nothing before
     */
    public Write begin(double seconds, int from, int to, boolean first) {
        Write write = new Write(seconds, from, to, Dialect.of(from, to, nodes, live && !first));
        pending.add(write);
        return write;
    }

    /** Takes a frame that arrives at once, and costs only its own bytes. */
    public void delivered(double seconds, int from, int to, boolean first, byte[] frame, int bytesOnWire) {
        Write write = begin(seconds, from, to, first);
        write.add(frame, bytesOnWire);
        write.charge(bytesOnWire, 0);
        write.arrived();
        write.finish();
    }

    /** Takes a packet of the radio link layer as it begins. What this returns is told who has heard it. */
    public Consumer<List<Integer>> transmission(
            double seconds, int from, int bytes, double airSeconds, Radio.Purpose purpose) {
        startup.addPacket(bytes);
        if (listener == null) {
            return heardBy -> {};
        }
        List<Integer> receivers = new ArrayList<>();
        Packet packet =
                new Packet(seconds, from, bytes, airSeconds, purpose.name().toLowerCase(Locale.ROOT), receivers);
        Pending entry = new Pending() {
            @Override
            void passOn() {
                Objects.requireNonNull(listener).accept(packet);
            }
        };
        pending.add(entry);
        return heardBy -> {
            receivers.addAll(heardBy);
            entry.finish();
        };
    }

    /** The run is over: what is still under way has cost all that it will. */
    public void finish() {
        List.copyOf(pending).forEach(Pending::finish);
    }

    /** What is passed on once it, and all before it, are finished. */
    public abstract class Pending {
        private boolean finished;

        /** Nothing more will be sent for it. */
        public void finish() {
            finished = true;
            while (!pending.isEmpty() && pending.element().finished) {
                pending.remove().passOn();
            }
        }

        abstract void passOn();
    }

    private record Frame(byte[] bytes, int size, boolean isStartup) {}

    /** Frames that were written together. They share packets, and so split their cost in proportion to their sizes. */
    public final class Write extends Pending {
        private final double seconds;
        private final int from;
        private final int to;
        private final Dialect dialect;
        private final List<Frame> frames = new ArrayList<>(1);
        private long size;
        private long bytes;
        private double airSeconds;
        private boolean arrived;

        private Write(double seconds, int from, int to, Dialect dialect) {
            this.seconds = seconds;
            this.from = from;
            this.to = to;
            this.dialect = dialect;
        }

        public void add(byte[] frame, int bytesOnWire) {
            frames.add(new Frame(frame, bytesOnWire, startup.includes(dialect, frame)));
            size += bytesOnWire;
        }

        /** Adds a packet that was sent for its sake: a fragment, an acknowledgement, a retry or another hop. */
        public void charge(int packetBytes, double packetSeconds) {
            bytes += packetBytes;
            airSeconds += packetSeconds;
        }

        public void arrived() {
            arrived = true;
        }

        @Override
        void passOn() {
            List<Integer> heardBy = arrived ? List.of(to) : List.of();
            if (listener != null && frames.isEmpty() && bytes > 0) {
                listener.accept(new Packet(seconds, from, bytes, airSeconds, CLOSE, heardBy));
            }
            long before = 0;
            for (Frame frame : frames) {
                // Differences of running totals, so that the shares add up exactly.
                long share = bytes * (before + frame.size()) / size - bytes * before / size;
                before += frame.size();
                if (frame.isStartup()) {
                    startup.add(share);
                }
                if (listener != null) {
                    String kind = dialect.kind(frame.bytes()).name().toLowerCase(Locale.ROOT);
                    listener.accept(new Packet(seconds, from, share, airSeconds * frame.size() / size, kind, heardBy));
                }
            }
        }
    }
}
