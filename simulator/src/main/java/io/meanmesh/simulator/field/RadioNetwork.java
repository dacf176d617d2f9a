package io.meanmesh.simulator.field;

import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.Framing;
import io.meanmesh.simulator.packets.PacketLog;
import io.meanmesh.simulator.time.EventQueue;
import io.meanmesh.transport.Dialer;
import io.meanmesh.transport.Link;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Links over radios. A frame goes in fragments, each acknowledged, and sent again until it is or the link is given up.
 * A radio does one thing at a time. Injected faults lose, delay, repeat and damage whole frames, which TCP
 * itself would not.
 */
final class RadioNetwork {
    /** How often a fragment is sent before its link is given up; fewer if the other end has never answered. */
    private static final int MAX_TRIES = 64;

    private static final int MAX_CONNECT_TRIES = 12;

    /**
     * A live link that is up is not given up so soon. It starts again as Linux's TCP does: 15 times, after 0.2 s and
     * then twice as long each time, up to 120 s. So it is the heartbeats that must find a silent death.
     */
    private static final int MAX_RETRANSMISSIONS = 15;

    private static final double FIRST_RETRANSMISSION_SECONDS = 0.2;
    private static final double MAX_RETRANSMISSION_SECONDS = 120;

    private static final int FIRST_PORT = 10_000;

    /** Stands in a queue for the closing of the link. */
    private static final List<byte[]> CLOSE = List.of();

    private final Conditions conditions;
    private final RadioModel radio;
    private final List<Host> hosts;
    private final EventQueue events;
    private final SplitMix random;
    private final FaultInjector faults;
    private final TrafficMeter meter;
    private final Routes routes;
    private final int maxConnectTries;

    RadioNetwork(
            Conditions conditions,
            Routes routes,
            List<Host> hosts,
            EventQueue events,
            SplitMix random,
            FaultInjector faults,
            TrafficMeter meter) {
        this.conditions = conditions;
        this.hosts = hosts;
        this.events = events;
        this.random = random;
        this.faults = faults;
        this.meter = meter;
        this.routes = routes;
        radio = conditions.radio();
        // An attempt that loss alone defeats should be rare, however high the loss is.
        maxConnectTries = conditions.loss() > Conditions.HEAVY_LOSS ? MAX_TRIES : MAX_CONNECT_TRIES;
    }

    static String address(int host) {
        return "simulated:" + (FIRST_PORT + host);
    }

    Dialer dialer(Host.Instance instance) {
        return (address, expected) -> {
            Host far = hosts.get(Integer.parseInt(address.substring(address.indexOf(':') + 1)) - FIRST_PORT);
            LinkEnd end = new LinkEnd(instance, far);
            end.acceptFramesUpTo(Frames.MAX_FRAME_BYTES);
            return end;
        };
    }

    /** Frames that were written together, and their entry in the packet log unless that has stopped listening. */
    private record Batch(List<byte[]> frames, int size, Optional<PacketLog.Write> logged) {}

    /** One end of a link, with the frames that it has yet to send. */
    private final class LinkEnd implements Link, Host.OpenLink {
        private final Host.Instance instance;
        private final Host near;
        private final Host far;
        private final boolean control;

        /** Whether frames keep their order and none is lost, as under TCP, because they build on each other. */
        private final boolean stream;

        /** Frames that were written together share packets. */
        private final Deque<Batch> queue = new ArrayDeque<>(2);

        /** The present fragment's route, and the hop of it that is under way. */
        private List<Host> path = List.of();

        private int hop;

        private @Nullable LinkEnd other;
        private int maxFrameBytes = Frames.MAX_HELLO_BYTES;
        private int offset;
        private int tries;
        private int retransmissions;
        private final Framing framing = new Framing();
        private boolean written;
        private boolean arrived;
        private boolean closing;
        private boolean ended;
        private long lastDeliveryAt;

        private LinkEnd(Host.Instance instance, Host far) {
            this.instance = instance;
            this.far = far;
            near = instance.host();
            control = Math.max(near.number, far.number) == hosts.size() - 1;
            stream = control || meter.isLive();
            instance.linkEnds.add(this);
        }

        @Override
        public void send(byte[] frame) {
            send(List.of(frame));
        }

        @Override
        public void send(List<byte[]> frames) {
            if (instance.alive() && !frames.isEmpty()) {
                enqueue(List.copyOf(frames));
            }
        }

        @Override
        public void cancel() {
            if (!ended) {
                ended = true;
                instance.linkEnds.remove(this);
                abort();
            }
        }

        @Override
        public boolean isConnected() {
            return other != null;
        }

        @Override
        public void close() {
            enqueue(CLOSE);
            closing = true;
        }

        @Override
        public void acceptFramesUpTo(int frameBytes) {
            maxFrameBytes = frameBytes;
        }

        @Override
        public void abort() {
            if (other != null && faults.reaches(near, far)) {
                other.afterLatency(0, () -> Objects.requireNonNull(other).end("connection reset"));
            }
        }

        private void enqueue(List<byte[]> frames) {
            Optional<PacketLog.Write> logged = meter.log(near, far, !written);
            written = true;
            int total = 0;
            for (byte[] frame : frames) {
                int size = framing.count(frame);
                meter.sent(near, this, control, frame, size);
                logged.ifPresent(write -> write.add(frame, size));
                total += size;
            }
            Batch batch = new Batch(frames, total, logged);
            if (closing || ended) {
                batch.logged().ifPresent(PacketLog.Write::finish);
                return;
            }
            queue.add(batch);
            if (queue.size() == 1) {
                scheduleFragment();
            }
        }

        /** What is queued will never be sent. */
        private void abandonQueue() {
            queue.forEach(batch -> batch.logged().ifPresent(PacketLog.Write::finish));
        }

        private int fragment() {
            return Math.min(radio.payloadBytes(), queue.element().size() - offset);
        }

        private void scheduleFragment() {
            int bytes = fragment() + radio.headerBytes();
            path = hop == 0 ? routes.path(near, far) : path;
            if (path.isEmpty()) {
                retry(bytes);
                return;
            }
            Host from = path.get(hop);
            Host to = path.get(hop + 1);
            if (routes.isWired(from, to)) {
                events.after(0, () -> transmit(from, to, bytes));
                return;
            }
            long start = radio.dutyCycle() < 1 ? Math.max(events.now(), from.dutyFreeAt) : events.now();
            from.dutyFreeAt = start + EventQueue.nanos(radio.seconds(bytes) / radio.dutyCycle());
            events.at(start, () -> {
                long free = Math.max(events.now(), Math.max(from.radioFreeAt, to.radioFreeAt));
                from.radioFreeAt = free + EventQueue.nanos(radio.seconds(bytes) + radio.seconds(radio.ackBytes()));
                to.radioFreeAt = from.radioFreeAt;
                events.at(from.radioFreeAt, () -> transmit(from, to, bytes));
            });
        }

        private void transmit(Host from, Host to, int bytes) {
            if (ended || !instance.alive()) {
                abandonQueue();
                return;
            }
            boolean received = sendPacket(from, to, bytes, tries > 0);
            boolean acknowledged = received && sendPacket(to, from, radio.ackBytes(), arrived);
            if (received && !routes.isWired(from, to)) {
                to.dutyFreeAt = Math.max(events.now(), to.dutyFreeAt)
                        + EventQueue.nanos(radio.seconds(radio.ackBytes()) / radio.dutyCycle());
            }
            if (!to.equals(far)) {
                relay(from, to, bytes, received, acknowledged);
                return;
            }
            if (received && other == null && far.instance != null) {
                other = new LinkEnd(far.instance, near);
                other.other = this;
            }
            if (received && (other == null || other.ended || !other.instance.alive())) {
                afterLatency(0, () -> end(other == null ? "connection refused" : "connection reset"));
                return;
            }
            boolean last = offset + fragment() == queue.element().size();
            if (received && !arrived && last) {
                Objects.requireNonNull(other).arrive(queue.element());
            }
            arrived |= received;
            if (acknowledged) {
                offset = last ? 0 : offset + fragment();
                next(last);
            } else {
                retry(bytes);
            }
        }

        private void relay(Host from, Host to, int bytes, boolean received, boolean acknowledged) {
            arrived = received && !acknowledged;
            if (acknowledged) {
                hop++;
                // A wire always works, so it says nothing of the route.
                tries = routes.isWired(from, to) ? tries : 0;
                events.after(
                        routes.isWired(from, to) ? 0 : EventQueue.nanos(radio.latencySeconds()),
                        this::scheduleFragment);
            } else {
                retry(bytes);
            }
        }

        private void retry(int bytes) {
            double pause = (radio.seconds(bytes) + 2 * radio.latencySeconds()) * ++tries;
            if (tries >= (other == null ? maxConnectTries : MAX_TRIES)) {
                if (other == null || !meter.isLive() || retransmissions == MAX_RETRANSMISSIONS) {
                    end("no packet gets through");
                    return;
                }
                tries = 1;
                pause = Math.min(
                        MAX_RETRANSMISSION_SECONDS, Math.scalb(FIRST_RETRANSMISSION_SECONDS, retransmissions++));
            }
            if (hop > 0 && !arrived && !path.equals(routes.path(near, far))) {
                hop = 0;
            }

            events.after(EventQueue.nanos(pause * (0.5 + random.nextDouble())), this::scheduleFragment);
        }

        private void next(boolean frameDone) {
            hop = 0;
            tries = 0;
            arrived = false;
            retransmissions = 0;
            if (frameDone) {
                queue.element().logged().ifPresent(PacketLog.Write::finish);
            }
            if (frameDone && queue.remove().frames().isEmpty()) {
                end(null);
            } else if (!queue.isEmpty()) {
                scheduleFragment();
            }
        }

        private boolean sendPacket(Host from, Host to, int bytes, boolean isRetry) {
            boolean reaches = to.powerCuts == 0 && from.powerCuts == 0 && faults.reaches(from, to);
            if (routes.isWired(from, to)) {
                return reaches;
            }
            double seconds = radio.seconds(bytes);
            from.sendSeconds += seconds;
            to.receiveSeconds += reaches ? seconds : 0;
            meter.packetSent(control, bytes, seconds, isRetry);
            queue.element().logged().ifPresent(write -> write.charge(bytes, seconds));
            return reaches
                    && random.nextDouble() >= conditions.loss()
                    && (routes.isCoordinator(from)
                            || routes.isCoordinator(to)
                            || random.nextDouble() >= radio.loss(conditions.metres(from.number, to.number)))
                    && !(stream && faults.hits(Fault.Kind.LOSE, near, far));
        }

        private void arrive(Batch batch) {
            List<byte[]> frames = batch.frames();
            if (!frames.isEmpty() && !stream && faults.hits(Fault.Kind.LOSE, near, far)) {
                return;
            }
            batch.logged().ifPresent(PacketLog.Write::arrived);
            if (frames.isEmpty()) {
                afterLatency(0, () -> end(null));
                return;
            }
            if (meter.isLive() && faults.hits(Fault.Kind.DAMAGE, near, far)) {
                // A live frame has no redundancy of its own. It is TLS that notices the damage, and ends the link.
                afterLatency(0, () -> {
                    end("a record is damaged");
                    abort();
                });
                return;
            }
            List<byte[]> bytes = !meter.isLive() && faults.hits(Fault.Kind.DAMAGE, near, far)
                    ? frames.stream().map(faults::garble).toList()
                    : frames;
            long delay = faults.hits(Fault.Kind.DELAY, near, far) ? faults.delay() : 0;
            if (stream || delay == 0) {
                afterLatency(delay, () -> bytes.forEach(this::deliver));
            } else {
                events.after(delay, () -> bytes.forEach(this::deliver));
            }
            if (!stream && faults.hits(Fault.Kind.REPEAT, near, far)) {
                events.at(
                        lastDeliveryAt + (random.nextInt(2) == 0 ? 0 : faults.delay()),
                        () -> bytes.forEach(this::deliver));
            }
        }

        /** Runs a task after the latency, with its jitter, and after every earlier delivery on this link. */
        private void afterLatency(long delay, Runnable task) {
            long latency = radio.drawLatency(random);
            lastDeliveryAt = Math.max(lastDeliveryAt, events.now() + latency + delay);
            events.at(lastDeliveryAt, task);
        }

        private void deliver(byte[] frame) {
            if (frame.length > maxFrameBytes) {
                end("a frame is too long");
            } else if (!ended && !closing && instance.alive() && instance.endpoint != null) {
                meter.delivered(near, frame);
                instance.endpoint.received(this, frame);
                faults.frameArrived();
            }
        }

        private void end(@Nullable String problem) {
            abandonQueue();
            if (!ended) {
                ended = true;
                instance.linkEnds.remove(this);
                if (instance.alive() && instance.endpoint != null) {
                    instance.endpoint.closed(this, problem);
                }
            }
        }
    }
}
