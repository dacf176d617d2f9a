package io.meanmesh.coordinator;

import io.meanmesh.coordinator.membership.AgentVersions;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.mode.Notices;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunSetup;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The configuration in force, and the operator's requests to change or pause it, which wait for a fitting moment. */
final class RunSettings {
    private final Notices notices;
    private final AgentVersions versions;

    /** Any thread may read it. */
    private volatile Settings current;

    private @Nullable Settings next;
    private boolean paused;

    /** Whether the next configuration waits for a {@link Handover} to end. */
    private boolean deferred;

    /** Whether it is the one that the coordinator started with. That waits for no agent to be upgraded. */
    private boolean nextIsFromStart;

    /** The agents that the operator has last been told to upgrade. */
    private List<String> outdated = List.of();

    private record Settings(RunConfig config, RunSetup example) {
        Settings(RunConfig config) {
            this(config, config.example());
        }
    }

    RunSettings(RunConfig config, Notices notices, AgentVersions versions) {
        this.notices = notices;
        this.versions = versions;
        current = new Settings(config);
    }

    RunConfig config() {
        return current.config();
    }

    /** See {@link RunConfig#example}. */
    RunSetup example() {
        return current.example();
    }

    boolean isLive() {
        return example().isLive();
    }

    /** Whether the first release's agents must be left out. */
    private boolean needsNewAgents() {
        return isLive() || example().quantities().isNamed();
    }

    boolean isAble(Member member) {
        return !needsNewAgents() || versions.isAble(member);
    }

    /** Whether it is known which agents can run these settings, and some can. */
    boolean hasAbleAgents() {
        return !needsNewAgents() || (versions.ask() && versions.hasAble());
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
        return isLiveNext() && isLive();
    }

    boolean isGoingLive() {
        return isLiveNext() && !isLive();
    }

    private boolean isLiveNext() {
        return isChanging() && Objects.requireNonNull(next).example().isLive();
    }

    /**
     * Puts an earlier configuration in force, until {@link #release}. Throws, and changes nothing, if it is unsound.
     */
    void defer(RunConfig earlier) {
        Settings restored = new Settings(earlier);
        restored.example().requireFeasible();
        next = Objects.requireNonNullElse(next, current);
        current = restored;
        outdated = List.of();
        deferred = true;
        nextIsFromStart = true;
    }

    void release() {
        deferred = false;
    }

    void change(RunConfig requested) {
        next = new Settings(requested);
        nextIsFromStart = false;
        outdated = List.of();
    }

    /** Whether the next configuration, which is live, must wait for agents to answer or to be upgraded. */
    boolean awaitsUpgrade() {
        return !versions.ask() || (!nextIsFromStart && !versions.outdated().isEmpty());
    }

    void applyChange(long block) {
        current = Objects.requireNonNull(next);
        next = null;
        notices.report(Event.Kind.PLAN, "New settings apply from block " + block + ".");
    }

    void pause(boolean pause) {
        if (pause != paused) {
            paused = pause;
            notices.report(
                    Event.Kind.PLAN,
                    !pause
                            ? "Resumed."
                            : isLive()
                                    ? "Paused. The samples until the run is resumed will have no average."
                                    : "Paused after this block. Agents go on sampling.");
        }
    }

    /** Names the agents that cannot run a live protocol, whenever those change. */
    void reportOutdated() {
        List<String> names = (needsNewAgents() || (isGoingLive() && !nextIsFromStart)) && versions.hasAllAnswers()
                ? versions.outdated()
                : outdated;
        if (!names.isEmpty() && !names.equals(outdated)) {
            notices.report(
                    Event.Kind.REFUSED,
                    (!example().quantities().suitEarlierReleases()
                                    ? "For zones, sums and directions"
                                    : isLive() || isGoingLive()
                                            ? "To run a live protocol"
                                            : "To average named quantities")
                            + ", upgrade these agents first: " + String.join(", ", names)
                            + (needsNewAgents()
                                    ? ". Until then they are left out."
                                    : ". Until then the old settings stay."));
        }
        outdated = names;
    }
}
