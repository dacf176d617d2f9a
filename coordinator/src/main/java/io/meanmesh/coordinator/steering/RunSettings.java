package io.meanmesh.coordinator.steering;

import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunPlan;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The configuration in force, and the operator's requests to change or pause it, which wait for a fitting moment. */
public final class RunSettings {
    private final Notices notices;
    private final LiveSupport support;
    private final SamplingGrid grid;
    private RunConfig config;
    private RunPlan example;
    private boolean live;
    private @Nullable RunConfig next;
    private boolean nextIsLive;
    private boolean paused;

    /** Whether the next configuration waits for a {@link Handover} to end. */
    private boolean deferred;

    /** Whether it is the one that the coordinator started with. That waits for no agent to be upgraded. */
    private boolean nextIsFromStart;

    /** The agents that the operator has last been told to upgrade. */
    private List<String> outdated = List.of();

    /** Before a live protocol takes over, a last short block averages what is spooled. This is its end; else −1. */
    private long lockStepEnd = -1;

    RunSettings(RunConfig config, Notices notices, LiveSupport support, SamplingGrid grid) {
        this.support = support;
        this.grid = grid;
        this.config = config;
        this.notices = notices;
        example = config.example();
        live = example.isLive();
    }

    public RunConfig config() {
        return config;
    }

    /** See {@link RunConfig#example}. */
    public RunPlan example() {
        return example;
    }

    boolean isLive() {
        return live;
    }

    /** Whether the first release's agents must be left out. */
    boolean needsSupport() {
        return live || example.quantities().isNamed();
    }

    boolean isPaused() {
        return paused;
    }

    boolean isDeferred() {
        return deferred;
    }

    boolean isChanging() {
        return next != null && !deferred;
    }

    boolean isStayingLive() {
        return isChanging() && nextIsLive && live;
    }

    boolean isGoingLive() {
        return isChanging() && nextIsLive && !live;
    }

    /**
     * Puts an earlier configuration in force, until {@link #release}. Throws, and changes nothing, if it is unsound.
     */
    void defer(RunConfig earlier) {
        RunPlan plan = earlier.example();
        plan.requireFeasible();
        change(Objects.requireNonNullElse(next, config));
        config = earlier;
        example = plan;
        live = plan.isLive();
        deferred = true;
        nextIsFromStart = true;
    }

    void release() {
        deferred = false;
    }

    public void change(RunConfig requested) {
        next = requested;
        nextIsFromStart = false;
        nextIsLive = requested.example().isLive();
        outdated = List.of();
    }

    /**
     * Whether a change can apply from this tick. A live protocol waits until all agents can run it, and have no
     * backlog.
     */
    boolean mayChange(long firstTick) {
        if (!isGoingLive()) {
            return isChanging();
        }
        if (!support.ask() || (!nextIsFromStart && !support.outdated().isEmpty())) {
            return false;
        }
        lockStepEnd = lockStepEnd < 0 && grid.started() ? grid.firstTickAfter(0) : lockStepEnd;
        return firstTick >= lockStepEnd;
    }

    /** The length of the block at this tick, which is cut short if a live protocol is about to take over. */
    int shorten(int length, long firstTick) {
        return lockStepEnd > firstTick ? (int) Math.min(length, lockStepEnd - firstTick) : length;
    }

    void applyChange(long block) {
        lockStepEnd = -1;
        config = Objects.requireNonNull(next);
        example = config.example();
        live = nextIsLive;
        next = null;
        notices.report(Event.Kind.PLAN, "New settings apply from block " + block + ".");
    }

    public void pause(boolean pause) {
        if (pause != paused) {
            paused = pause;
            notices.report(
                    Event.Kind.PLAN,
                    !pause
                            ? "Resumed."
                            : live
                                    ? "Paused. The samples until the run is resumed will have no average."
                                    : "Paused after this block. Agents go on sampling.");
        }
    }

    /** Names the agents that cannot run a live protocol, whenever those change. */
    void reportOutdated() {
        List<String> names = (needsSupport() || (isGoingLive() && !nextIsFromStart)) && support.hasAllAnswers()
                ? support.outdated()
                : outdated;
        if (!names.isEmpty() && !names.equals(outdated)) {
            notices.report(
                    Event.Kind.REFUSED,
                    (live || isGoingLive() ? "To run a live protocol" : "To average named quantities")
                            + ", upgrade these agents first: " + String.join(", ", names)
                            + (needsSupport()
                                    ? ". Until then they are left out."
                                    : ". Until then the old settings stay."));
        }
        outdated = names;
    }
}
