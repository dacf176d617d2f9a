package io.meanmesh.simulator;

import io.meanmesh.agent.Agent;
import io.meanmesh.agent.Environment;
import io.meanmesh.coordinator.Coordinator;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.proto.Credentials;
import io.meanmesh.proto.Dialer;
import io.meanmesh.proto.Endpoint;
import io.meanmesh.proto.Link;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Virtual time, in which every frame takes one step. The frames of one step go to different hosts on all cores at once;
 * what the hosts send is then queued in the order of the hosts, so that the bytes are the same on any number of cores.
 */
public final class VirtualWorld implements World {
    /** Below this many samples in a step, sharing the work costs more than it saves. */
    private static final int MIN_PARALLEL_SAMPLES = 8192;

    private static final int FIRST_PORT = 10_000;

    private final boolean parallel;
    private volatile boolean interrupted;

    /** @param parallel whether to use all cores; the results are the same either way */
    public VirtualWorld(boolean parallel) {
        this.parallel = parallel;
    }

    /** A frame on its way to one end of a link; with no frame, the news that the link has closed. */
    private record Delivery(LinkEnd to, byte @Nullable [] frame) {}

    private static final class Host implements Dialer {
        final List<Host> all;
        final List<Delivery> inbox = new ArrayList<>(1);
        final List<Delivery> outbox = new ArrayList<>(1);

        @Nullable
        Endpoint endpoint;

        Host(List<Host> all) {
            this.all = all;
        }

        @Override
        public Link dial(String address, Predicate<Credentials> expected) {
            return new LinkEnd(
                    this,
                    all.get(Integer.parseInt(address, address.indexOf(':') + 1, address.length(), 10) - FIRST_PORT));
        }

        void deliverInbox() {
            Endpoint machine = Objects.requireNonNull(endpoint);
            for (Delivery delivery : inbox) {
                LinkEnd end = delivery.to();
                if (delivery.frame() == null) {
                    end.closed = true;
                    machine.closed(end, null);
                } else if (!end.closed) {
                    machine.received(end, delivery.frame());
                }
            }
            inbox.clear();
        }
    }

    private static final class LinkEnd implements Link {
        final Host host;
        final LinkEnd other;
        boolean closed;

        LinkEnd(Host host, Host far) {
            this.host = host;
            other = new LinkEnd(far, this);
        }

        private LinkEnd(Host host, LinkEnd other) {
            this.host = host;
            this.other = other;
        }

        @Override
        public void send(byte[] frame) {
            if (!closed) {
                host.outbox.add(new Delivery(other, frame));
            }
        }

        @Override
        public void close() {
            if (!closed) {
                closed = true;
                host.outbox.add(new Delivery(other, null));
            }
        }
    }

    @Override
    public void interrupt() {
        interrupted = true;
    }

    @Override
    public void run(RunContext context) {
        RunPlan plan = context.plan();
        Coordinator coordinator = context.faultFreeCoordinator();
        List<Host> hosts = new ArrayList<>();
        for (int host = 0; host <= plan.nodes(); host++) {
            hosts.add(new Host(hosts));
        }
        hosts.get(plan.nodes()).endpoint = coordinator;
        for (int node = 0; node < plan.nodes(); node++) {
            Agent agent = context.faultFreeAgent(node, hosts.get(node), Environment.DEFAULT_MAX_LINKS);
            hosts.get(node).endpoint = agent;
            agent.join(address(plan.nodes()), address(node));
        }
        List<Host> active = hosts;
        while (!context.completion().isDone()) {
            if (interrupted) {
                coordinator.finish();
                return;
            }
            active = route(active);
            if (active.isEmpty()) {
                throw new RunFailedException("The run is stuck: every node waits for another.");
            }
            if (parallel && (long) active.size() * plan.blockLength() >= MIN_PARALLEL_SAMPLES) {
                active.parallelStream().forEach(Host::deliverInbox);
            } else {
                active.forEach(Host::deliverInbox);
            }
        }
    }

    /** It has as many characters as an address on loopback, so that control bytes come out as they do in a real run. */
    private static String address(int host) {
        return "simulated:" + (FIRST_PORT + host);
    }

    /** Moves frames from senders to receivers, and returns the receivers. */
    private static List<Host> route(List<Host> senders) {
        List<Host> receivers = new ArrayList<>();
        for (Host sender : senders) {
            for (Delivery delivery : sender.outbox) {
                Host receiver = delivery.to().host;
                if (receiver.inbox.isEmpty()) {
                    receivers.add(receiver);
                }
                receiver.inbox.add(delivery);
            }
            sender.outbox.clear();
        }
        return receivers;
    }
}
