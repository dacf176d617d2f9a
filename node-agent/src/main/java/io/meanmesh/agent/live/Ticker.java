package io.meanmesh.agent.live;

import io.meanmesh.agent.node.LocalNode;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.averaging.view.MeshGroup;
import io.meanmesh.proto.message.LiveTiming;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.message.ViewPart;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.TimeSource;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Takes a node through the blocks of a live plan by the clock, as {@link LiveTiming} lays out, in whatever view it has.
 */
final class Ticker {
    /** Estimates that have not come to rest in so many blocks are given out anyway: the network is never quiet. */
    private static final int MAX_STARTING_BLOCKS = 32;

    /** Neighbours count as quiet after this fraction of a window. */
    private static final int QUIET_DIVISOR = 10;

    /** How often in a block an unsettled estimate is looked at again. */
    private static final int MAX_SETTLE_TRIES = 40;

    /** A node that is further behind than this, as after its clock has jumped, needs a new view. */
    private static final int MAX_SKIPPED_BLOCKS = 4096;

    /** A node looks so many blocks ahead as it goes to sleep. A frame would mostly wake it before any more. */
    private static final int MAX_SLEEP = 48;

    private final SharedPlan plan;
    private final Clock clock;
    private final TimeSource time;
    private final SampleSource samples;
    private final LevelReporter levels;
    private final HeldReporter held;
    private final VerifyReporter verify;

    /** For each quantity that the node learns. */
    private final BlockOutput[] outputs;

    private final boolean spools;

    /** Stands for the readings of a block until it is read: all are NaN. */
    private final double[][] unread;

    private final AnswerPause pause;
    private final Runnable onFarBehind;

    /** Null between views. */
    private @Nullable MeshGroup view;

    /** The view's first block. */
    private long firstBlock;

    /** Whether nodes speak level by level, and if so, how long after a sample's coming this one does. */
    private boolean takesTurns;

    private long readDelay;

    /** Whether there is anything to do between a block's last update and its end. */
    private boolean publishes;

    /** While the node sleeps, the first block in which it may have something to say; else 0. See {@link #sleep}. */
    private long sleepsUntil;

    private LiveTiming timing;

    /** The block under way, from the plan's first; −1 before that. */
    private long block = -1;

    private Phase phase = Phase.CLOSED;

    /** Rises with each block and view, and so cancels the timers of the one before. */
    private long turn;

    private long wakeUps;
    private boolean ended;

    /** Whether the block under way has begun under a guessed time. */
    private boolean isGuessed;

    /** Of the present block, for each sensed quantity; none if the block is skipped. */
    private double[][] readings = {};

    private boolean updatePending;
    private long updates;
    private long heardAt;

    /** Those that tell the coordinator of what the node has read. */
    record Reporters(LevelReporter levels, HeldReporter held, VerifyReporter verify) {}

    private enum Phase {
        /** The view, if there is one, has no block under way. */
        CLOSED,
        /** The node waits for its sample, or for its turn. */
        WAITING,
        /** It has read the block, and answers its neighbours. */
        AVERAGING,
        /** Its estimate is out, and any change to it follows at once. */
        PUBLISHED
    }

    Ticker(SharedPlan plan, int number, LocalNode node, TimeSource time, Reporters reporters, Runnable onFarBehind) {
        this.plan = plan;
        clock = node.clock();
        this.time = time;
        levels = reporters.levels();
        held = reporters.held();
        verify = reporters.verify();
        this.onFarBehind = onFarBehind;
        samples = node.samples();
        outputs = Arrays.stream(plan.quantities().learntIn(node.identity().zone()))
                .mapToObj(quantity -> new BlockOutput(plan, quantity, node, time))
                .toArray(BlockOutput[]::new);
        spools = Arrays.stream(outputs).anyMatch(BlockOutput::spools);
        unread = new double[plan.quantities().sensed().size()][];
        Arrays.fill(unread, Vectors.filled(plan.length(), Double.NaN));
        timing = plan.timing(0);
        pause = new AnswerPause(SplitMix.derive(plan.wire().getSeed(), 'j', number));
    }

    LiveTiming timing() {
        return timing;
    }

    /** The block under way, counted from the run's first sample. */
    long blockOfRun() {
        return plan.wire().getFirstTick() / plan.length() + Math.max(0, block);
    }

    boolean isOver() {
        return block == plan.blocks();
    }

    /** Call it once the time is known, and whenever that has been corrected. */
    void wake() {
        catchUp();
        wakeUps++;
        if (ended || !time.isKnown() || isOver()) {
            return;
        }
        long due = plan.blockDueAt(time.tick());
        if (due - block > (view == null ? 1 : MAX_SKIPPED_BLOCKS)
                && (view == null || due - firstBlock > MAX_SKIPPED_BLOCKS)) {
            if (view != null) {
                onFarBehind.run();
            }
            closeBlock();
            readings = new double[0][];
            block = due - 1;
        }
        while (!isOver() && untilEnd() <= 0) {
            nextBlock();
        }
        if (!isOver()) {
            wakeIn(untilEnd());
        }
    }

    /** Call it before anything that bears on what the node reads or says. */
    void rouse() {
        if (sleepsUntil > 0) {
            wake();
        }
    }

    private void wakeIn(long nanos) {
        long wakeUp = ++wakeUps;
        clock.after(nanos, () -> {
            if (wakeUps == wakeUp) {
                wake();
            }
        });
    }

    /** Goes on in a new view, from the present block. The old one's answer for it stands until there is a new one. */
    void start(MeshGroup node, ViewPart part, LiveTiming times) {
        stop();
        int height = part.settings().size().height();
        timing = times;
        view = node;
        held.viewStarted(part.settings());
        firstBlock = part.firstBlock();
        takesTurns = node.hasCommonEstimate();
        readDelay = timing.turn() * (height - part.layout().depth()) + timing.turn() / 2;
        publishes = node.needsSettling() || Arrays.stream(outputs).anyMatch(BlockOutput::isFollowed);
        heardAt = clock.nanos();
        if (block - firstBlock > MAX_SKIPPED_BLOCKS) {
            onFarBehind.run();
            return;
        }
        for (long past = firstBlock; past < block; past++) {
            node.begin(past - firstBlock);
            node.close();
        }
        if (!isOver()) {
            beginBlock();
        }
    }

    void stop() {
        rouse();
        offer();
        held.viewEnded();
        view = null;
        phase = Phase.CLOSED;
        turn++;
    }

    /** The view has thrown. It is asked for no last answer, as it could throw again. */
    void abandonView() {
        view = null;
        sleepsUntil = 0;
    }

    /** The node has learnt that its answers may be wrong. */
    void withdraw() {
        for (BlockOutput output : outputs) {
            output.withdraw();
        }
    }

    /** See {@link BlockOutput#inherit}. Both plans must have the same quantities. */
    void inherit(Ticker before) {
        for (int quantity = 0; quantity < outputs.length; quantity++) {
            outputs[quantity].inherit(before.outputs[quantity]);
        }
    }

    /** The tick after the last of which any average is spooled; 0 if none is. */
    long spooledUpTo() {
        return Arrays.stream(outputs).mapToLong(BlockOutput::spooledUpTo).max().orElse(0);
    }

    /** The plan ends here. */
    void end() {
        ended = true;
        turn++;
        stop();
        closeBlock();
    }

    /** Gives the view a neighbour's frame. Throws {@link MalformedCodeException}. */
    void received(int link, byte[] frame) {
        rouse();
        MeshGroup.News news = node().received(link, frame);
        if (news == MeshGroup.News.SETTLING) {
            heardOfSettling();
        } else if (news != MeshGroup.News.NONE) {
            heardOfChange(news == MeshGroup.News.LATE_CHANGE);
        }
    }

    /** @param late whether it is a correction for an earlier block */
    private void heardOfChange(boolean late) {
        // Skewed clocks and latency explain less than a quarter of a window.
        if (late && !node().hasCommonEstimate() && -until(block) > timing.window() / 4) {
            pause.congested(block);
        }

        heardAt = clock.nanos();
        planUpdate();
    }

    private void planUpdate() {
        if (updatePending || phase == Phase.WAITING || phase == Phase.CLOSED) {
            return;
        }
        updatePending = true;
        clock.after(pause(), () -> {
            updatePending = false;
            if (ended) {
                return;
            }
            if (view != null) {
                view.setSlowdown(pause.slowdown());
                view.update();
                verify.observe(view);
                awaitAnswer();
                sleep();
            }
            if (phase == Phase.PUBLISHED) {
                publish();
            }
        });
    }

    /** A node with work left goes on when a neighbour answers, or else by itself. */
    private void awaitAnswer() {
        long update = ++updates;
        if (node().isUnfinished()) {
            inTurn(pause.forAnswer(timing), () -> {
                if (updates == update) {
                    planUpdate();
                }
            });
        }
    }

    /** A neighbour has said how far the view has settled. */
    private void heardOfSettling() {
        if (phase == Phase.PUBLISHED) {
            settle(MAX_SETTLE_TRIES);
        }
    }

    private void nextBlock() {
        closeBlock();
        if (++block < plan.blocks()) {
            readings = unread;
            beginBlock();
        }
    }

    /**
     * Sets no timers for the blocks in which the node will have nothing to say, if no one waits for its estimates and
     * its readings can be foreseen. That is so in a simulation, which is much faster if it takes one node through many
     * blocks at a time.
     */
    private void sleep() {
        if (publishes || spools || updatePending || phase != Phase.AVERAGING) {
            return;
        }

        long next = plan.tick(block + 1);
        int quiet = node().quietBlocks(samples.foresee(next, Math.min(MAX_SLEEP, levels.samplesBeforeNext(next))));
        if (quiet > 0) {
            sleepsUntil = block + 1 + quiet;
            wakeIn(sleepsUntil < plan.blocks() ? until(sleepsUntil) : until(sleepsUntil - 1));
        }
    }

    /** Goes through the blocks that have begun while the node slept. */
    private void catchUp() {
        long end = sleepsUntil;
        sleepsUntil = 0;
        while (block + 1 < end && untilEnd() <= 0) {
            closeBlock();
            readings = unread;
            node().begin(++block - firstBlock);
            phase = Phase.WAITING;
            if (until(block) + readDelay <= 0) {
                read();
            } else {
                inTurn(until(block) + readDelay, this::takeTurn);
            }
        }
    }

    private void closeBlock() {
        if (view != null && phase != Phase.CLOSED) {
            // Its late news must be in the estimate, and go on to the others, before the block ends.
            if (updatePending) {
                view.update();
            }
            verify.observe(view);
            offer();
            view.close();
        }
        if (readings.length > 0 && !isOver()) {
            for (BlockOutput output : outputs) {
                if (isGuessed) {
                    output.discard();
                } else {
                    output.close(block, readings);
                }
            }
            if (!isGuessed) {
                verify.close(block, readings, phase != Phase.WAITING, outputs);
            }
        }
        isGuessed = time.isGuessed();
        phase = Phase.CLOSED;
        turn++;
    }

    private void beginBlock() {
        if (view == null || block < firstBlock) {
            return;
        }
        view.begin(block - firstBlock);
        phase = Phase.WAITING;
        if (untilEnd() > 0) {
            time.alignSampler();
            awaitSample();
            if (publishes) {
                inTurn(until(block) + timing.publishAt(), () -> settle(0));
            }
        }
    }

    private void awaitSample() {
        if (!samples.hasSampledUpTo(plan.tick(block + 1)) && until(block) + timing.sampleDeadline() > 0) {
            inTurn(timing.turn() / 4 + 1, this::awaitSample);
        } else if (takesTurns) {
            inTurn(readDelay, this::takeTurn);
        } else {
            inTurn(timing.turn() / 2 + pause(), this::read);
        }
    }

    private void takeTurn() {
        read();
        sleep();
    }

    private void read() {
        long end = plan.tick(block + 1);
        int length = (int) (end - plan.tick(block));
        double[][] read = new double[readings.length][];
        for (int sensed = 0; sensed < read.length; sensed++) {
            read[sensed] = samples.read(sensed, end - length, length);
            held.read(sensed, end - length, length);
            if (length < plan.length()) {
                read[sensed] = Arrays.copyOf(read[sensed], plan.length());
                Arrays.fill(read[sensed], length, plan.length(), read[sensed][length - 1]);
            }
        }
        readings = read;
        held.blockRead(block - firstBlock);
        samples.release(end - length);
        node().read(levels.screen(end - length, readings, length));
        verify.observe(node());
        phase = Phase.AVERAGING;
        awaitAnswer();
        if (publishes && until(block) + timing.publishAt() <= 0) {
            settle(0);
        }
    }

    private void settle(int tries) {
        if (phase == Phase.WAITING) {
            return;
        }
        long quiet = timing.window() / QUIET_DIVISOR;
        node().settle(clock.nanos() - heardAt > quiet, block - firstBlock >= MAX_STARTING_BLOCKS);
        phase = Phase.PUBLISHED;
        publish();
        if (!node().isSound() && tries < MAX_SETTLE_TRIES) {
            inTurn(quiet + 1, () -> settle(tries + 1));
        }
    }

    private void publish() {
        offer();
        for (BlockOutput output : outputs) {
            output.publish(block, readings, timing);
        }
    }

    private void offer() {
        if (view != null && phase != Phase.CLOSED) {
            for (BlockOutput output : outputs) {
                output.offer(block, node());
            }
        }
    }

    private MeshGroup node() {
        return Objects.requireNonNull(view);
    }

    private long pause() {
        return pause.next(block, timing);
    }

    /** Nanoseconds until a block's last sample is due. */
    private long until(long index) {
        return time.timeOf(plan.tick(index + 1) - 1) - clock.nanos();
    }

    /** Nanoseconds until the present block ends. */
    private long untilEnd() {
        return block + 1 < plan.blocks() ? until(block + 1) : until(block) + timing.lastBlockEnd(plan.interval());
    }

    private void inTurn(long nanos, Runnable task) {
        long present = turn;
        clock.after(Math.max(0, nanos), () -> {
            if (turn == present) {
                task.run();
            }
        });
    }
}
