package io.meanmesh.agent;

import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.mesh.LinkTraffic;
import io.meanmesh.averaging.mesh.MeshNode;
import io.meanmesh.averaging.mesh.PlanSettings;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.proto.Clock;
import io.meanmesh.proto.Link;
import io.meanmesh.proto.message.EpochStart;
import io.meanmesh.proto.message.LiveStart;
import io.meanmesh.proto.message.LiveTiming;
import io.meanmesh.proto.message.SamplingHealth;
import io.meanmesh.proto.wire.Wire;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An agent's part in a live plan. It drives a {@link MeshNode} by the clock, as {@link LiveTiming} lays out, and needs
 * no word from the coordinator to do so.
 */
final class LiveSession implements CoordinatorClient.LiveHeartbeats {
    /** Estimates that have not come to rest in so many blocks are given out anyway: the network is never quiet. */
    private static final int MAX_STARTING_BLOCKS = 64;

    /** The clock is checked at least once in so many samples. */
    private static final int MAX_UNSYNCED_SAMPLES = 4096;

    private final EpochStart epoch;
    private final LiveStart start;
    private final PlanSettings settings;
    private final Context context;
    private final Clock clock;
    private final long interval;
    private final LiveTiming timing;
    private final LiveLinks links;
    private final MeshNode node;
    private final SplitMix jitter;

    /** The block under way, from 0; −1 before the first. */
    private long block = -1;

    private Phase phase = Phase.CLOSED;

    /** Of the present block; NaN until it is read. */
    private double[] readings = {};

    private boolean updatePending;
    private long heardAt;
    private SamplingHealth lastHealthSent = SamplingHealth.OK;
    private long healthSentAt;

    private enum Phase {
        /** No block is under way. */
        CLOSED,
        /** The node waits for its sample, or for its turn. */
        WAITING,
        /** It has read the block, and answers its neighbours. */
        AVERAGING,
        /** Its estimate is out, and any change to it follows at once. */
        PUBLISHED,
        /** The plan is over. There is no way out of this state. */
        ENDED
    }

    /**
     * What a session needs of its agent.
     *
     * @param guard runs a timer's work, and deals with whatever it throws
     */
    record Context(
            Environment environment,
            CoordinatorClient coordinator,
            SampleSource samples,
            EstimateListener listener,
            Consumer<Runnable> guard) {}

    LiveSession(EpochStart epoch, LiveStart start, Context context) {
        this.epoch = epoch;
        this.start = start;
        this.context = context;
        settings = start.settings();
        clock = context.environment().clock();
        interval = context.coordinator().interval();
        if (interval <= 0) {
            throw new IllegalArgumentException("a live plan needs a sampling grid");
        }
        timing = LiveTiming.of(settings, interval, context.coordinator().timeout());
        jitter = new SplitMix(SplitMix.derive(epoch.seed(), 'j', epoch.node()));
        links = new LiveLinks(epoch.epoch(), start, context.environment(), context.coordinator(), context.listener());
        node = new MeshNode(settings, start.plan(), links);
        heardAt = clock.nanos();
        healthSentAt = clock.nanos() - start.heartbeat();
    }

    void start() {
        context.listener().planned(epoch.node());
        context.coordinator().setLive(this);
        after(0, this::awaitNextBlock);
        after(start.heartbeat() / LiveLinks.CHECKS_PER_HEARTBEAT, this::checkLinks);
    }

    int epoch() {
        return epoch.epoch();
    }

    void accept(Link link, Wire.PeerHello hello) {
        links.accept(link, hello);
    }

    /** Takes a neighbour's frame. Returns false if the link is not one of the plan's. */
    boolean received(Link link, byte[] frame) {
        int index = links.indexOf(link);
        if (index < 0) {
            return false;
        }
        links.heard(index, frame);
        try {
            if (node.received(index, frame)) {
                heardAt = clock.nanos();
                scheduleUpdate();
            }
        } catch (MalformedCodeException e) {
            linkFailed(index, "it sent a malformed frame: " + e.getMessage());
        }
        return true;
    }

    void fromCoordinator(byte[] frame) {
        node.received(MeshNode.COORDINATOR, frame);
    }

    void closed(Link link, @Nullable String problem) {
        int index = links.indexOf(link);
        if (index >= 0) {
            linkFailed(index, Objects.requireNonNullElse(problem, "it closed the connection"));
        }
    }

    /** Ends the plan. Returns the traffic that its audits have not reported. */
    LinkTraffic leave() {
        if (phase == Phase.AVERAGING || phase == Phase.PUBLISHED) {
            hold(node.estimate());
        }
        phase = Phase.ENDED;
        context.coordinator().setLive(null);
        context.listener().current(CurrentAverage.NONE);
        links.dropAll();
        return links.takeTraffic().plus(node.heldTraffic());
    }

    @Override
    public boolean isDue(ClockModel model) {
        return model.isDue(
                clock.nanos(),
                timing.turn() / 4,
                Math.min(interval, Long.MAX_VALUE / MAX_UNSYNCED_SAMPLES) * MAX_UNSYNCED_SAMPLES);
    }

    @Override
    public void fill(Wire.Heartbeat.Builder heartbeat) {
        heartbeat.setSentBytes(links.sentBytes()).setHeardBytes(links.heardBytes());
        SamplingHealth health = context.samples().health();
        if (!health.equals(lastHealthSent)) {
            heartbeat.setHealth(health.toWire());
            lastHealthSent = health;
            healthSentAt = clock.nanos();
        }
    }

    /** Closes the present block once the next is due, and begins that. A block whose time has passed stays unread. */
    private void awaitNextBlock() {
        if (!context.coordinator().clockModel().known()) {
            after(timing.turn() + 1, this::awaitNextBlock);
            return;
        }
        while (untilEnd() <= 0) {
            if (block >= 0) {
                hold(node.close());
            }
            phase = Phase.CLOSED;
            if (++block == settings.blocks()) {
                return;
            }
            node.begin(block);
            phase = Phase.WAITING;
            readings = new double[settings.length()];
            Arrays.fill(readings, Double.NaN);
            if (untilEnd() > 0) {
                context.samples().setOrigin(context.coordinator().clockModel().origin(clock.nanos()));
                awaitSample();
                inBlock(until(block) + timing.publishAt(), this::settle);
            }
        }
        after(untilEnd(), this::awaitNextBlock);
    }

    private void awaitSample() {
        if (!context.samples().hasSampledUpTo(endTick(block)) && until(block) + timing.sampleDeadline() > 0) {
            inBlock(timing.turn() / 4 + 1, this::awaitSample);
        } else if (node.hasCommonEstimate()) {
            inBlock(timing.turn() * (settings.height() - start.plan().depth()) + timing.turn() / 2, this::read);
        } else {
            inBlock(timing.turn() / 2 + pause(), this::read);
        }
    }

    private void read() {
        SampleSource samples = context.samples();
        int length = settings.samplesIn(block, block + 1);
        long end = endTick(block);
        boolean late = !samples.hasSampledUpTo(end);
        System.arraycopy(samples.read(end - length, length), 0, readings, 0, length);
        if (late && end > 1) {
            readings[length - 1] = samples.read(end - 2, 1)[0];
        }
        Arrays.fill(readings, length, readings.length, readings[length - 1]);
        samples.release(end - length);
        node.read(readings);
        phase = Phase.AVERAGING;
        if (until(block) + timing.publishAt() <= 0) {
            settle();
        }
    }

    private void scheduleUpdate() {
        if (updatePending || phase == Phase.WAITING || phase == Phase.CLOSED) {
            return;
        }
        updatePending = true;
        after(pause(), () -> {
            updatePending = false;
            node.update();
            if (phase == Phase.PUBLISHED) {
                publish();
            }
        });
    }

    private void settle() {
        if (phase == Phase.AVERAGING) {
            node.settle(clock.nanos() - heardAt > timing.window() / 10 || block >= MAX_STARTING_BLOCKS);
            phase = Phase.PUBLISHED;
            publish();
        }
    }

    private void publish() {
        int last = settings.samplesIn(block, block + 1) - 1;
        context.listener()
                .current(new CurrentAverage(
                        node.estimate()[last],
                        node.attendance().at(last).nodes().size(),
                        readings[last],
                        clock.nanos() + until(block),
                        timing.period()
                                + timing.window()
                                + context.coordinator().timeout() / 10));
    }

    private void hold(double[] estimate) {
        int length = settings.samplesIn(block, block + 1);
        context.listener()
                .held(endTick(block) - length, Arrays.copyOf(readings, length), Arrays.copyOf(estimate, length));
    }

    private void checkLinks() {
        if (block == settings.blocks()) {
            return;
        }
        links.check().forEach(index -> linkFailed(index, "it has fallen silent"));
        if (clock.nanos() - healthSentAt >= start.heartbeat()
                && !context.samples().health().problem().equals(lastHealthSent.problem())) {
            context.coordinator().sendHeartbeat();
        }
        after(start.heartbeat() / LiveLinks.CHECKS_PER_HEARTBEAT, this::checkLinks);
    }

    private void linkFailed(int index, String problem) {
        links.drop(index);
        node.linkLost(index);
        scheduleUpdate();
        if (block < settings.blocks()) {
            context.coordinator()
                    .send(Wire.ToCoordinator.newBuilder()
                            .setLinkFailure(Wire.LinkFailure.newBuilder()
                                    .setPeer(start.plan().neighbours().get(index))
                                    .setProblem(problem)));
            // Its answer shows whether the coordinator is still there to make a new plan.
            context.coordinator().sendHeartbeat();
        }
    }

    /** A random length, so that the two ends of an edge seldom speak at once. */
    private long pause() {
        return (long) (timing.pause() * (0.5 + jitter.nextDouble()));
    }

    private long endTick(long index) {
        return epoch.firstTick() + Math.min(settings.samples(), (index + 1) * settings.length());
    }

    /** Nanoseconds until a block's last sample is due. */
    private long until(long index) {
        long now = clock.nanos();
        return context.coordinator().clockModel().origin(now) + (endTick(index) - 1) * interval - now;
    }

    /** Nanoseconds until the present block ends. */
    private long untilEnd() {
        return block + 1 < settings.blocks() ? until(block + 1) : until(block) + Math.max(interval, timing.window());
    }

    private void inBlock(long nanos, Runnable task) {
        long present = block;
        after(nanos, () -> {
            if (block == present) {
                task.run();
            }
        });
    }

    private void after(long nanos, Runnable task) {
        clock.after(Math.max(0, nanos), () -> {
            if (phase != Phase.ENDED) {
                context.guard().accept(task);
            }
        });
    }
}
