package io.meanmesh.simulator.field;

import io.meanmesh.agent.node.EstimateListener;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Traffic;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/**
 * Checks the agents' and the coordinator's promises against what the simulation itself has seen. It checks which
 * readings an average is made of. Whether the estimates are near enough to that average is for the run's outcome to
 * say.
 */
final class Referee {
    private final RunSetup setup;
    private final TrafficMeter meter;
    private final List<NavigableMap<Long, Sample>> samples = new ArrayList<>();
    private final Map<Integer, EstimateListener.Result> closed = new HashMap<>();
    private final Map<Integer, EstimateListener.Result> stored = new HashMap<>();
    private final Set<Integer> unreliableDisks = new HashSet<>();
    private final Set<String> doubted = new HashSet<>();

    /** For each node that has not been told that its estimate of a stored block is final, that block. */
    private final Map<Integer, Long> uncommitted = new HashMap<>();

    /** The nodes that have crashed since they last closed a block. */
    private final Set<Integer> restarted = new HashSet<>();

    /** The first tick of the block that was under way, for each time that the state was restored. */
    private final List<Long> restoredAt = new ArrayList<>();

    private final boolean commits;
    private long blocks;
    private long stretches;
    private long nextTick;
    private boolean crashes;
    private boolean allPresent;

    /** @param durable false if a crash may have lost it, or a hung sensor gave it too late */
    private record Sample(double value, long time, boolean durable) {}

    /** @param commits whether agents are to keep their estimates, as on a sampling grid */
    Referee(RunSetup setup, TrafficMeter meter, boolean commits) {
        this.commits = commits;
        this.setup = setup;
        this.meter = meter;
        setup.names().forEach(name -> samples.add(new TreeMap<>()));
    }

    void sampled(int node, long tick, double value, long time, boolean isOverdue) {
        if (!Double.isNaN(value) && tick >= nextTick) {
            samples.get(node).put(tick, new Sample(value, time, !isOverdue));
        }
    }

    /** The coordinator has warned of this node, and may leave it out. */
    void mayBeExcluded(String node) {
        doubted.add(node);
    }

    /** The coordinator has forgotten what the present block has spent of its budget. */
    void stateRestored() {
        restoredAt.add(nextTick);
    }

    void markDiskUnreliable(int host) {
        unreliableDisks.add(host);
    }

    /** A crash may lose the samples from this time on; or all of them, if the disk has failed. */
    void crashed(int host, long unflushedFrom) {
        crashes = true;
        // A restarted coordinator knows only the last block's members.
        uncommitted
                .entrySet()
                .removeIf(owed -> host == setup.nodes() ? owed.getValue() < blocks - 1 : owed.getKey() == host);
        restarted.add(host);
        if (host < setup.nodes()) {
            samples.get(host)
                    .replaceAll((tick, sample) -> sample.time() >= unflushedFrom || unreliableDisks.contains(host)
                            ? new Sample(sample.value(), sample.time(), false)
                            : sample);
        }
    }

    void closed(int node, EstimateListener.Result result) {
        require(
                !uncommitted.containsKey(node),
                name(node) + " never kept its estimate of block " + uncommitted.get(node) + ", which is stored");
        restarted.remove(node);
        closed.put(node, result);
    }

    void committed(int node, EstimateListener.Result result) {
        uncommitted.remove(node);
        require(
                result.equals(stored.get(node)),
                name(node) + " took for final a result of block " + result.block() + " that is not the one stored");
    }

    /**
     * @param recovered whether faults had long ended when the block began
     * @param reanchored whether the sampling grid has had to be anchored again, which costs samples
     */
    void block(BlockResult block, QuantityResult part, boolean recovered, boolean reanchored) {
        require(block.index() == blocks++, "block " + block.index() + " was stored in place of " + (blocks - 1));
        long first = nextTick;
        nextTick += block.length();
        require(block.length() <= setup.lengthAt(first), "block " + block.index() + " is too long");
        require(block.slot().firstTick() == first, "block " + block.index() + " starts at the wrong sample");
        allPresent = block.members().size() == setup.nodes();
        require(!recovered || allPresent, "block " + block.index() + " lacks nodes, long after the last fault");
        Set<String> members = Set.copyOf(block.members());
        List<String> contributors = new ArrayList<>();
        for (int node = 0; node < setup.nodes(); node++) {
            Map<Long, Sample> taken = samples.get(node).subMap(first, first + block.length());
            if (members.contains(name(node))) {
                long durable = reanchored
                        ? 0
                        : taken.values().stream().filter(Sample::durable).count();
                long given = part.average() == null ? durable : check(node, block, taken, durable);
                if (RunSetup.contributes((int) (block.length() - given), block.length())
                        && (!doubted.contains(name(node)) || part.contributors().contains(name(node)))) {
                    contributors.add(name(node));
                }
            }
            samples.get(node).headMap(first + block.length()).clear();
        }
        if (!setup.weights().isEmpty()
                && contributors.stream()
                        .allMatch(name -> setup.weights().get(setup.names().indexOf(name)) == 0)) {
            require(
                    part.average() == null,
                    "block " + block.index() + " has an average, though no node with a weight had readings");
            contributors.clear();
        }
        require(
                contributors.equals(part.contributors()),
                "block " + block.index() + " names " + part.contributors() + ", but is the average of " + contributors);
    }

    /** The tick after the last stretch. */
    long nextTick() {
        return nextTick;
    }

    long stretches() {
        return stretches;
    }

    /** Under a live plan, the stretches must be stored in order, with every sample in exactly one. */
    void stretch(BlockResult stretch) {
        require(
                stretch.index() == stretches++,
                "stretch " + stretch.index() + " was stored in place of " + (stretches - 1));
        require(stretch.slot().firstTick() == nextTick, "stretch " + stretch.index() + " starts at the wrong sample");
        nextTick = stretch.slot().endTick();
    }

    /** Returns how many readings the node had. */
    private int check(int node, BlockResult block, Map<Long, Sample> taken, long durable) {
        EstimateListener.Result result = closed.get(node);
        if (result == null || result.block() != block.index()) {
            throw new Violation(name(node) + " is a member of block " + block.index() + ", but did not close it");
        }
        stored.put(node, result);
        if (commits && !restarted.contains(node)) {
            uncommitted.put(node, block.index());
        }
        double[] values = result.readings().values();
        int given = block.length() - result.readings().missing();
        long genuine = taken.entrySet().stream()
                .filter(sample -> values[(int) (sample.getKey() - block.slot().firstTick())]
                        == sample.getValue().value())
                .count();
        require(genuine >= given, name(node) + " averaged readings in block " + block.index() + " that it never took");
        require(given >= durable, name(node) + " lost " + (durable - given) + " samples of block " + block.index());
        return given;
    }

    /** @param counted what the coordinator says was sent */
    void finished(Traffic counted) {
        require(
                meter.largestMessageBits <= setup.method().messageBits(),
                "a description took " + meter.largestMessageBits + " bits");
        if (setup.target() instanceof Target.Budget) {
            Target.Budget budget = new Target.Budget(setup.quantities().totalBudget());
            meter.bitsByBlock.forEach((tick, bits) -> {
                long block = tick / setup.blockLength();
                long cap = (1 + Collections.frequency(restoredAt, tick))
                        * budget.bits(setup.nodes(), setup.lengthAt(tick));
                require(bits <= cap, "block " + block + " took " + bits + " bits, with a budget of " + cap);
            });
        }
        // What a process sent just before it died is in no one's counters.
        boolean exact = !crashes && allPresent && nextTick == setup.samples();
        // On a shared channel, the plan may end before the last counters have come, and a packet serves many links.
        exact &= !meter.isWiredOnly();
        agree("description", counted.descriptionBits(), meter.descriptionBits, exact);
        if (!meter.isWiredOnly()) {
            agree("wire", counted.wireBits(), meter.peerFrameBits, exact);
        }
        agree("control", counted.controlBits(), meter.controlFrameBits, exact);
    }

    private static void agree(String what, long counted, long sent, boolean exact) {
        require(
                exact ? counted == sent : counted <= sent,
                counted + " " + what + " bits were counted, and " + sent + " sent");
    }

    private String name(int node) {
        return setup.names().get(node);
    }

    private static void require(boolean condition, String violation) {
        if (!condition) {
            throw new Violation(violation);
        }
    }

    /** An Error, so that the agents' and coordinator's own handling of failures cannot swallow it. */
    static final class Violation extends AssertionError {
        private static final long serialVersionUID = 1L;

        Violation(String violation) {
            super(violation);
        }
    }
}
