package io.meanmesh.agent;

import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Credentials;
import io.meanmesh.transport.Dialer;
import io.meanmesh.transport.Endpoint;
import io.meanmesh.transport.Link;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Links that keep their own order, as TCP's do, and overtake each other by the seed. An address is a host's number. */
public final class TestNetwork {
    /** Is shown each frame that is sent. */
    Consumer<byte[]> onSend = frame -> {};

    private final TestClock clock;
    private final Random random;
    private final long maxDelay;
    private final Map<Integer, Host> hosts = new HashMap<>();
    private final Set<Set<Integer>> cuts = new HashSet<>();
    private final List<End> ends = new ArrayList<>();

    /** What arrives at an end in place of a frame. */
    BiFunction<End, byte[], Iterable<byte[]>> tap = (end, frame) -> List.of(frame);

    /** The ends that a node has given up while their links worked. */
    final List<End> givenUp = new ArrayList<>();

    public TestNetwork(TestClock clock, Random random, long maxDelay) {
        this.clock = clock;
        this.random = random;
        this.maxDelay = maxDelay;
    }

    /** One life of a node's process. */
    public final class Host implements Dialer {
        final int number;
        private Endpoint endpoint;
        private boolean alive = true;
        private boolean powered = true;

        private Host(int number) {
            this.number = number;
        }

        public void listen(Endpoint listener) {
            endpoint = listener;
        }

        public Clock clock() {
            return clock.onlyWhile(() -> alive);
        }

        @Override
        public Link dial(String address, Predicate<Credentials> expected) {
            End near = new End(this);
            near.other = new End(hosts.get(Integer.parseInt(address)));
            near.other.other = near;
            near.other.connected = true;
            ends.removeIf(end -> end.closed && end.other.closed);
            ends.add(near);
            near.transmit(() -> near.other.transmit(near::connect));
            return near;
        }
    }

    /** One end of a link. */
    final class End implements Link {
        final Host host;
        End other;

        /** The frames that have arrived here. */
        int received;

        private final List<byte[]> unsent = new ArrayList<>();
        private boolean connected;
        private boolean closed;

        /** Whether a packet from here has been lost, so that no later one arrives. */
        private boolean stalled;

        private long lastArrival;

        private End(Host host) {
            this.host = host;
        }

        private void connect() {
            connected = true;
            unsent.forEach(this::send);
            unsent.clear();
        }

        boolean isClosed() {
            return closed;
        }

        @Override
        public boolean isConnected() {
            return connected;
        }

        @Override
        public void send(byte[] frame) {
            onSend.accept(frame);
            if (!connected) {
                unsent.add(frame);
            } else if (!closed) {
                transmit(() -> {
                    for (byte[] arrived : tap.apply(other, frame)) {
                        if (other.closed) {
                            break;
                        }
                        other.received++;
                        other.host.endpoint.received(other, arrived);
                    }
                });
            }
        }

        @Override
        public void cancel() {
            if (!closed && received > 1) {
                givenUp.add(this);
            }
            close();
        }

        @Override
        public void close() {
            if (!closed) {
                closed = true;
                transmit(other::reset);
            }
        }

        private void reset() {
            if (!closed) {
                closed = true;
                if (host.alive) {
                    host.endpoint.closed(this, "it was reset");
                }
            }
        }

        /** A machine whose process has gone answers with a reset. */
        private void transmit(Runnable arrival) {
            lastArrival = Math.max(lastArrival, clock.nanos() + 1 + random.nextLong(maxDelay));
            clock.after(lastArrival - clock.nanos(), () -> {
                stalled |= !hosts.get(other.host.number).powered || isCut(host.number, other.host.number);
                if (!stalled && other.host.alive) {
                    arrival.run();
                } else if (!stalled) {
                    reset();
                }
            });
        }
    }

    /** Starts a host, or starts it again. */
    public Host boot(int number) {
        hosts.put(number, new Host(number));
        return hosts.get(number);
    }

    /** Kills a process with its connections reset, or its machine with no one told. */
    public void kill(int number, boolean silently) {
        Host host = hosts.get(number);
        host.alive = false;
        host.powered = !silently;
        for (End end : List.copyOf(ends)) {
            if (!silently && (end.host == host || end.other.host == host)) {
                (end.host == host ? end : end.other).close();
            }
        }
    }

    public boolean isAlive(int number) {
        return hosts.get(number).alive;
    }

    /** Both ends of each link between two hosts learn that it is gone, each in its own time. */
    public void reset(int a, int b) {
        for (End end : ends) {
            if (Set.of(a, b).equals(Set.of(end.host.number, end.other.host.number))) {
                end.transmit(end.other::reset);
                end.other.transmit(end::reset);
            }
        }
    }

    /** While two hosts are cut apart, what they send each other is lost, and neither is told. */
    public void setCut(int a, int b, boolean cut) {
        if (cut) {
            cuts.add(Set.of(a, b));
        } else {
            cuts.remove(Set.of(a, b));
        }
    }

    public boolean isCut(int a, int b) {
        return cuts.contains(Set.of(a, b));
    }
}
