package io.meanmesh.simulator;

import io.meanmesh.agent.Agent;
import io.meanmesh.agent.node.Environment;
import io.meanmesh.coordinator.Coordinator;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.proto.Framing;
import io.meanmesh.simulator.packets.PacketLog;
import io.meanmesh.simulator.time.EventQueue;
import io.meanmesh.transport.Credentials;
import io.meanmesh.transport.Dialer;
import io.meanmesh.transport.Endpoint;
import io.meanmesh.transport.Link;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.helpers.NOPLogger;

/**
 * Virtual time, in which every frame takes one step. The frames of one step go to fixed groups of hosts on all cores at
 * once; what the hosts send is then queued in the order of the groups, so that the bytes are the same on any number of
 * cores. A live plan also needs timers. Those of the next moment make up a step whenever no frame is under way.
 */
public final class VirtualWorld implements World {
    /** Below this many samples in a step, sharing the work costs more than it saves. */
    private static final int MIN_PARALLEL_SAMPLES = 8192;

    /** The same in frames and timers, under a live plan, where little of the work depends on the samples in a block. */
    private static final int MIN_PARALLEL_EVENTS = 128;

    /** The agents form up to so many groups, whatever the number of cores. The coordinator is alone in one more. */
    private static final int MAX_GROUPS = 64;

    /** A group's timers of one moment are one event, so each group is to have so many samples in a block. */
    private static final int MIN_GROUP_SAMPLES = 64;

    private static final int FIRST_PORT = 10_000;

    private final boolean parallel;
    private final LivePace pace;
    private final EventQueue timers = new EventQueue();

    /** The groups that have work in the next step. */
    private final List<HostGroup> busy = new ArrayList<>();

    private volatile boolean interrupted;

    /** @param parallel whether to use all cores; the results are the same either way */
    public VirtualWorld(boolean parallel) {
        this(parallel, LivePace.DEFAULT);
    }

    public VirtualWorld(boolean parallel, LivePace pace) {
        this.parallel = parallel;
        this.pace = pace;
    }

    /** A frame on its way to one end of a link; with no frame, the news that the link has closed. */
    private record Delivery(LinkEnd to, byte @Nullable [] frame) implements HostGroup.Delivery {
        @Override
        public HostGroup receiver() {
            return to.host.group;
        }

        @Override
        public void run() {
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
        final int number;
        final List<Host> all;
        final HostGroup group;

        @Nullable
        Endpoint endpoint;

        Host(List<Host> all, HostGroup group) {
            number = all.size();
            this.all = all;
            this.group = group;
        }

        @Override
        public Link dial(String address, Predicate<Credentials> expected) {
            return new LinkEnd(
                    this,
                    all.get(Integer.parseInt(address, address.indexOf(':') + 1, address.length(), 10) - FIRST_PORT));
        }
    }

    private static final class LinkEnd implements Link {
        final Host host;
        final LinkEnd other;
        boolean closed;

        /** Whether the packet log has had a frame that was sent to this end. */
        boolean logged;

        /** Of those frames. */
        final Framing framing = new Framing();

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
                host.group.send(new Delivery(other, frame), true);
            }
        }

        @Override
        public void close() {
            if (!closed) {
                closed = true;
                host.group.send(new Delivery(other, null), false);
            }
        }
    }

    @Override
    public void interrupt() {
        interrupted = true;
    }

    @Override
    public void run(RunContext context) {
        RunSetup setup = context.setup();
        context.expectNoFaults();
        int agentGroups =
                (int) Math.min(MAX_GROUPS, 1 + (long) setup.nodes() * setup.blockLength() / MIN_GROUP_SAMPLES);
        List<HostGroup> groups = Stream.generate(() -> new HostGroup(timers, busy))
                .limit(agentGroups + 1)
                .toList();
        List<Host> hosts = new ArrayList<>();
        for (int host = 0; host <= setup.nodes(); host++) {
            hosts.add(new Host(hosts, groups.get((int) ((long) host * agentGroups / setup.nodes()))));
        }
        Coordinator coordinator = setup.isLive()
                ? new Coordinator(
                        RunConfig.of(setup),
                        context.telemetry(),
                        groups.get(agentGroups),
                        pace.timing(setup, false),
                        Journal.NONE)
                : context.faultFreeCoordinator();
        hosts.get(setup.nodes()).endpoint = coordinator;
        coordinator.start();
        String coordinatorAddress = address(setup.nodes());
        for (int node = 0; node < setup.nodes(); node++) {
            Agent agent = agent(context, node, hosts.get(node));
            hosts.get(node).endpoint = agent;
            agent.join(coordinatorAddress, address(node));
        }
        List<HostGroup> active = groups;
        boolean finishing = false;
        while (!context.completion().isDone()) {
            if (interrupted && !finishing) {
                finishing = true;
                coordinator.finish();
                active = groups;
            } else {
                log(active, context);
                active = next(active);
                step(active, groups.get(agentGroups), setup);
            }
        }
        log(groups, context);
        context.setFrames(groups.stream().mapToLong(HostGroup::framesSent).sum());
    }

    /** Tells of the last step's frames. In lock step no time passes, and a block's are sent once it is sampled. */
    private void log(List<HostGroup> senders, RunContext context) {
        PacketLog log = context.packets();
        if (!log.isListening()) {
            return;
        }
        double seconds = context.setup().isLive() ? timers.now() / 1e9 : context.begunUpTo() * (pace.interval() / 1e9);
        for (HostGroup group : senders) {
            for (HostGroup.Delivery sent : group.sent()) {
                if (sent instanceof Delivery delivery && delivery.frame() != null) {
                    LinkEnd to = delivery.to();
                    byte[] frame = delivery.frame();
                    log.delivered(
                            seconds, to.other.host.number, to.host.number, !to.logged, frame, to.framing.count(frame));
                    to.logged = true;
                }
            }
        }
    }

    /** Returns the groups that get what the senders have sent, or if that is nothing, the next moment's timers. */
    private List<HostGroup> next(List<HostGroup> senders) {
        busy.clear();
        for (HostGroup group : senders) {
            group.route();
        }
        if (busy.isEmpty() && !timers.runMoment()) {
            throw new RunFailedException("The run is stuck: every node waits for another.");
        }
        return new ArrayList<>(busy);
    }

    private void step(List<HostGroup> active, HostGroup coordinator, RunSetup setup) {
        long events = 0;
        for (HostGroup group : active) {
            events += group.dueCount();
        }
        boolean large = events * setup.blockLength() >= MIN_PARALLEL_SAMPLES
                || (setup.isLive() && events >= MIN_PARALLEL_EVENTS);
        // A live block is scored when the coordinator has it, so what the agents hold by then must not be left to
        // chance.
        List<HostGroup> agents = active;
        if (setup.isLive() && coordinator.dueCount() > 0) {
            agents = new ArrayList<>(active);
            agents.remove(coordinator);
        }
        if (parallel && large) {
            agents.parallelStream().forEach(HostGroup::runDue);
        } else {
            for (HostGroup group : agents) {
                group.runDue();
            }
        }
        coordinator.runDue();
    }

    private Agent agent(RunContext context, int node, Host host) {
        if (!context.setup().isLive()) {
            return context.faultFreeAgent(node, host, Environment.DEFAULT_MAX_LINKS);
        }
        return context.agent(
                node,
                context.onDemand(node),
                new Environment(
                        host, host.group, Environment.DEFAULT_MAX_LINKS, Timing.DEFAULT_TIMEOUT, NOPLogger.NOP_LOGGER),
                0);
    }

    /** It has as many characters as an address on loopback, so that control bytes come out as they do in a real run. */
    private static String address(int host) {
        return "simulated:" + (FIRST_PORT + host);
    }
}
