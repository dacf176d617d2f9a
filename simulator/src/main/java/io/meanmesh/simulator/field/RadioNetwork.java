package io.meanmesh.simulator.field;

import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.datasets.Position;
import io.meanmesh.proto.Dialer;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.Link;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Links over radios. A frame goes in fragments, each acknowledged, and sent again until it is or the link is given up.
 * A radio does one thing at a time. Faults of frames act above all this, where TCP would never let them.
 */
final class RadioNetwork {
    private static final int MOST_TRIES = 64;
    private static final int MOST_CALLS = 12;
    private static final int FIRST_PORT = 10_000;

    /** Stands in a queue for the closing of the link. */
    private static final byte[] FINISH = new byte[0];

    private final Conditions conditions;
    private final Radio radio;
    private final List<Host> hosts;
    private final EventQueue time;
    private final SplitMix random;
    private final FaultInjector mischief;
    private final TrafficMeter meter;

    RadioNetwork(
            Conditions conditions,
            List<Host> hosts,
            EventQueue time,
            SplitMix random,
            FaultInjector mischief,
            TrafficMeter meter) {
        this.conditions = conditions;
        this.hosts = hosts;
        this.time = time;
        this.random = random;
        this.mischief = mischief;
        this.meter = meter;
        radio = conditions.radio();
    }

    static String address(int host) {
        return "simulated:" + (FIRST_PORT + host);
    }

    private static int size(byte[] frame) {
        return frame.length == 0 ? 0 : Frames.sizeOnWire(frame);
    }

    Dialer dialer(Host.Life life) {
        return (address, expected) -> {
            Host far = hosts.get(Integer.parseInt(address.substring(address.indexOf(':') + 1)) - FIRST_PORT);
            End end = new End(life, far);
            end.allow(Frames.LONGEST_FRAME);
            return end;
        };
    }

    /** One end of a link, with the frames that it has yet to send. */
    final class End implements Link {
        private final Host.Life life;
        private final Host near;
        private final Host far;
        private final boolean control;
        private final Deque<byte[]> queue = new ArrayDeque<>(2);
        private @Nullable End other;
        private int longest = Frames.LONGEST_GREETING;
        private int offset;
        private int tries;
        private boolean arrived;
        private boolean closing;
        private boolean ended;
        private long lastHeard;

        private End(Host.Life life, Host far) {
            this.life = life;
            this.far = far;
            near = life.host();
            control = Math.max(near.number, far.number) == hosts.size() - 1;
            life.ends.add(this);
        }

        @Override
        public void send(byte[] frame) {
            if (life.alive()) {
                meter.sent(near, this, control, frame);
                enqueue(frame);
            }
        }

        @Override
        public void close() {
            enqueue(FINISH);
            closing = true;
        }

        @Override
        public void allow(int frameBytes) {
            longest = frameBytes;
        }

        /** The process has died, and its machine says so once. */
        void abort() {
            if (other != null && mischief.reaches(near, far)) {
                other.inTurn(0, () -> Objects.requireNonNull(other).end("connection reset"));
            }
        }

        private void enqueue(byte[] frame) {
            if (!closing && !ended) {
                queue.add(frame);
                if (queue.size() == 1) {
                    awaitDuty();
                }
            }
        }

        private int fragment() {
            return Math.min(radio.payloadBytes(), size(queue.element()) - offset);
        }

        private void awaitDuty() {
            int bytes = fragment() + radio.headerBytes();
            long start = radio.dutyCycle() < 1 ? Math.max(time.now(), near.dutyFreeAt) : time.now();
            near.dutyFreeAt = start + EventQueue.nanos(radio.seconds(bytes) / radio.dutyCycle());
            time.at(start, () -> {
                long free = Math.max(time.now(), Math.max(near.radioFreeAt, far.radioFreeAt));
                near.radioFreeAt = free + EventQueue.nanos(radio.seconds(bytes) + radio.seconds(radio.ackBytes()));
                far.radioFreeAt = near.radioFreeAt;
                time.at(near.radioFreeAt, () -> transmit(bytes));
            });
        }

        private void transmit(int bytes) {
            if (ended || !life.alive()) {
                return;
            }
            boolean heard = air(near, far, bytes, tries > 0);
            boolean acknowledged = heard && air(far, near, radio.ackBytes(), arrived);
            if (heard) {
                far.dutyFreeAt = Math.max(time.now(), far.dutyFreeAt)
                        + EventQueue.nanos(radio.seconds(radio.ackBytes()) / radio.dutyCycle());
                if (other == null && far.life != null) {
                    other = new End(far.life, near);
                    other.other = this;
                }
            }
            if (heard && (other == null || other.ended || !other.life.alive())) {
                inTurn(0, () -> end(other == null ? "connection refused" : "connection reset"));
                return;
            }
            byte[] frame = queue.element();
            boolean last = offset + fragment() == size(frame);
            if (heard && !arrived && last) {
                Objects.requireNonNull(other).arrive(frame);
            }
            arrived |= heard;
            if (acknowledged) {
                offset = last ? 0 : offset + fragment();
                next(last);
            } else if (++tries >= (other == null ? MOST_CALLS : MOST_TRIES)) {
                end("no packet gets through");
            } else {
                double pause = (radio.seconds(bytes) + 2 * radio.latencySeconds()) * tries;
                time.after(EventQueue.nanos(pause * (0.5 + random.nextDouble())), this::awaitDuty);
            }
        }

        @SuppressWarnings("ReferenceEquality")
        private void next(boolean frameDone) {
            tries = 0;
            arrived = false;
            if (frameDone && queue.remove() == FINISH) {
                end(null);
            } else if (!queue.isEmpty()) {
                awaitDuty();
            }
        }

        private boolean air(Host from, Host to, int bytes, boolean again) {
            double seconds = radio.seconds(bytes);
            boolean reaches = to.powerCuts == 0 && mischief.reaches(from, to);
            from.sendSeconds += seconds;
            to.hearSeconds += reaches ? seconds : 0;
            meter.aired(control, bytes, seconds, again);
            return reaches
                    && random.nextDouble() >= conditions.loss()
                    && (control || random.nextDouble() >= radio.loss(metres()))
                    && !(control && mischief.befalls(Fault.Kind.LOSE, near, far));
        }

        private double metres() {
            if (conditions.places().isEmpty()) {
                return 0;
            }
            Position a = conditions.places().get(near.number);
            Position b = conditions.places().get(far.number);
            return StrictMath.hypot(a.x() - b.x(), a.y() - b.y());
        }

        /** The coordinator's links keep their order and lose no whole frame, as its orders build on each other. */
        @SuppressWarnings("ReferenceEquality")
        private void arrive(byte[] frame) {
            if (frame == FINISH) {
                inTurn(0, () -> end(null));
                return;
            }
            if (!control && mischief.befalls(Fault.Kind.LOSE, near, far)) {
                return;
            }
            byte[] bytes = mischief.befalls(Fault.Kind.DAMAGE, near, far) ? mischief.garble(frame) : frame;
            long delay = mischief.befalls(Fault.Kind.DELAY, near, far) ? mischief.delay() : 0;
            if (control || delay == 0) {
                inTurn(delay, () -> deliver(bytes));
            } else {
                time.after(delay, () -> deliver(bytes));
            }
            if (!control && mischief.befalls(Fault.Kind.REPEAT, near, far)) {
                time.at(lastHeard + (random.nextInt(2) == 0 ? 0 : mischief.delay()), () -> deliver(bytes));
            }
        }

        /** After the latency, with its jitter, and after all that came before. */
        private void inTurn(long delay, Runnable task) {
            long latency = EventQueue.nanos(radio.latencySeconds() * (0.75 + 0.5 * random.nextDouble()));
            lastHeard = Math.max(lastHeard, time.now() + latency + delay);
            time.at(lastHeard, task);
        }

        private void deliver(byte[] frame) {
            if (frame.length > longest) {
                end("a frame is too long");
            } else if (!ended && !closing && life.alive() && life.endpoint != null) {
                meter.delivered(near, frame);
                life.endpoint.received(this, frame);
                mischief.frameArrived();
            }
        }

        private void end(@Nullable String problem) {
            if (!ended) {
                ended = true;
                life.ends.remove(this);
                if (life.alive() && life.endpoint != null) {
                    life.endpoint.closed(this, problem);
                }
            }
        }
    }
}
