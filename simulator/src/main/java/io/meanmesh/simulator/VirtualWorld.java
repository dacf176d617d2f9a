package io.meanmesh.simulator;

import io.meanmesh.agent.Agent;
import io.meanmesh.agent.Environment;
import io.meanmesh.coordinator.Coordinator;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.proto.Clock;
import io.meanmesh.proto.Credentials;
import io.meanmesh.proto.Dialer;
import io.meanmesh.proto.Endpoint;
import io.meanmesh.proto.Link;
import io.meanmesh.simulator.time.EventQueue;
import io.meanmesh.simulator.time.VirtualClock;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.helpers.NOPLogger;

/**
 * Virtual time, in which every frame takes one step. The frames of one step go to different hosts on all cores at once;
 * what the hosts send is then queued in the order of the hosts, so that the bytes are the same on any number of cores.
 * A live plan also needs timers. Those of the next moment make up a step whenever no frame is under way.
 */
public final class VirtualWorld implements World {
    /** Below this many samples in a step, sharing the work costs more than it saves. */
    private static final int MIN_PARALLEL_SAMPLES = 8192;

    /** The same in hosts, under a live plan, where little of a host's work depends on the samples in a block. */
    private static final int MIN_PARALLEL_HOSTS = 128;

    private static final int FIRST_PORT = 10_000;

    private final boolean parallel;
    private final LivePace pace;
    private final EventQueue timers = new EventQueue();

    /** The hosts whose timers are due. */
    private List<Host> woken = new ArrayList<>();

    private long frames;
    private volatile boolean interrupted;

    /** @param parallel whether to use all cores; the results are the same either way */
    public VirtualWorld(boolean parallel) {
        this(parallel, LivePace.DEFAULT);
    }

    public VirtualWorld(boolean parallel, LivePace pace) {
        this.parallel = parallel;
        this.pace = pace;
    }

    /** Something for a host to deal with. */
    private sealed interface Event {
        Host host();

        void happen();
    }

    /** @param time in virtual nanoseconds */
    private record Timer(Host host, long time, Runnable task) implements Event {
        @Override
        public void happen() {
            task.run();
        }
    }

    /** A frame on its way to one end of a link; with no frame, the news that the link has closed. */
    private record Delivery(LinkEnd to, byte @Nullable [] frame) implements Event {
        @Override
        public Host host() {
            return to.host;
        }

        @Override
        public void happen() {
            Endpoint machine = Objects.requireNonNull(to.host.endpoint);
            if (frame == null) {
                to.closed = true;
                machine.closed(to, null);
            } else if (!to.closed) {
                machine.received(to, frame);
            }
        }
    }

    private static final class Host implements Dialer {
        final List<Host> all;
        final List<Event> inbox = new ArrayList<>(1);
        final List<Event> outbox = new ArrayList<>(1);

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
            for (Event event : inbox) {
                event.happen();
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
        List<Host> hosts = new ArrayList<>();
        for (int host = 0; host <= plan.nodes(); host++) {
            hosts.add(new Host(hosts));
        }
        Coordinator coordinator = plan.isLive()
                ? new Coordinator(
                        RunConfig.of(plan),
                        context.telemetry(),
                        clock(hosts.get(plan.nodes())),
                        pace.timing(plan, false),
                        Journal.NONE)
                : context.faultFreeCoordinator();
        hosts.get(plan.nodes()).endpoint = coordinator;
        coordinator.start();
        String coordinatorAddress = address(plan.nodes());
        for (int node = 0; node < plan.nodes(); node++) {
            Agent agent = agent(context, node, hosts.get(node));
            hosts.get(node).endpoint = agent;
            agent.join(coordinatorAddress, address(node));
        }
        List<Host> active = hosts;
        boolean finishing = false;
        while (!context.completion().isDone()) {
            if (interrupted && !finishing) {
                finishing = true;
                coordinator.finish();
                active = hosts;
            } else {
                active = route(active);
                if (active.isEmpty()) {
                    active = wake();
                }
                step(active, hosts.get(plan.nodes()), plan);
            }
        }
        route(hosts);
        context.setFrames(frames);
    }

    /** Hands the next moment's timers to their hosts, and returns those. */
    private List<Host> wake() {
        long moment = timers.nextTime();
        if (moment == Long.MAX_VALUE) {
            throw new RunFailedException("The run is stuck: every node waits for another.");
        }
        woken = new ArrayList<>();
        while (timers.nextTime() == moment) {
            timers.step();
        }
        return woken;
    }

    private void step(List<Host> receivers, Host coordinator, RunPlan plan) {
        boolean large = (long) receivers.size() * plan.blockLength() >= MIN_PARALLEL_SAMPLES
                || (plan.isLive() && receivers.size() >= MIN_PARALLEL_HOSTS);
        // A live block is scored when the coordinator has it, so what the agents hold by then must not be left to
        // chance.
        Consumer<Host> deliver = host -> {
            if (!plan.isLive() || host != coordinator) {
                host.deliverInbox();
            }
        };
        if (parallel && large) {
            receivers.parallelStream().forEach(deliver);
        } else {
            receivers.forEach(deliver);
        }
        if (!coordinator.inbox.isEmpty()) {
            coordinator.deliverInbox();
        }
    }

    private Agent agent(RunContext context, int node, Host host) {
        if (!context.plan().isLive()) {
            return context.faultFreeAgent(node, host, Environment.DEFAULT_MAX_LINKS);
        }
        return context.agent(
                node,
                context.onDemand(node),
                new Environment(
                        host, clock(host), Environment.DEFAULT_MAX_LINKS, Timing.DEFAULT_TIMEOUT, NOPLogger.NOP_LOGGER),
                0);
    }

    private Clock clock(Host host) {
        return new VirtualClock(
                timers,
                (nanos, task) ->
                        host.outbox.add(new Timer(host, timers.now() + Math.min(EventQueue.END, nanos), task)));
    }

    /** It has as many characters as an address on loopback, so that control bytes come out as they do in a real run. */
    private static String address(int host) {
        return "simulated:" + (FIRST_PORT + host);
    }

    /** Moves frames from senders to receivers, and timers to the queue. Returns the receivers. */
    private List<Host> route(List<Host> senders) {
        List<Host> receivers = new ArrayList<>();
        for (Host sender : senders) {
            for (Event event : sender.outbox) {
                if (event instanceof Timer timer) {
                    timers.at(timer.time(), () -> post(timer, woken));
                } else if (event instanceof Delivery delivery) {
                    post(delivery, receivers);
                    frames += delivery.frame() == null ? 0 : 1;
                }
            }
            sender.outbox.clear();
        }
        return receivers;
    }

    private static void post(Event event, List<Host> receivers) {
        List<Event> inbox = event.host().inbox;
        if (inbox.isEmpty()) {
            receivers.add(event.host());
        }
        inbox.add(event);
    }
}
