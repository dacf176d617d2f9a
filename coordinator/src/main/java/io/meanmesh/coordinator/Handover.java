package io.meanmesh.coordinator;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.frame.Timeline;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.coordinator.mode.Notices;
import io.meanmesh.coordinator.mode.RunProgress;
import io.meanmesh.coordinator.mode.SamplingGrid;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Blocking;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.proto.wire.Wire;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * What is finished under the old settings before new ones apply. Agents have spooled samples or averages, and only a
 * protocol of the earlier kind, live or in lock step, on the earlier grid can put those in the record. That matters
 * when the settings were edited while the coordinator was down, and when a live protocol takes over from lock step.
 */
final class Handover {
    private final SamplingGrid grid;
    private final RunProgress progress;
    private final RunSettings settings;
    private final Notices notices;

    /** The last block from before the restart; null if there is none, and once the handover has been decided on. */
    private @Nullable BlockResult last;

    private boolean agentsRunLive;

    /** In lock step: the passes over what the agents have sampled, and the tick after the present one's last. */
    private int passes;

    private long endTick;

    /** Before a live protocol takes over, a last short block averages what is spooled. This is its end, once known. */
    private OptionalLong lockStepEnd = OptionalLong.empty();

    Handover(
            SamplingGrid grid,
            RunProgress progress,
            RunSettings settings,
            Notices notices,
            Optional<BlockResult> last) {
        this.grid = grid;
        this.progress = progress;
        this.settings = settings;
        this.notices = notices;
        this.last = last.orElse(null);
    }

    void joined(Wire.Hello hello) {
        agentsRunLive |= hello.getLivePlan() > 0
                && hello.getGrid().getRun() == grid.wire().getRun();
    }

    /**
     * Applies the operator's change if it may apply now, and returns whether it did. A live protocol waits until all
     * agents can run it, and have no backlog.
     */
    boolean applyChange() {
        if (!settings.isChanging() || (settings.isGoingLive() && (settings.awaitsUpgrade() || hasBacklog()))) {
            return false;
        }
        lockStepEnd = OptionalLong.empty();
        settings.applyChange(progress.block());
        return true;
    }

    private boolean hasBacklog() {
        if (lockStepEnd.isEmpty() && grid.started()) {
            lockStepEnd = OptionalLong.of(grid.firstTickAfter(0));
        }
        return progress.firstTick() < lockStepEnd.orElse(0);
    }

    /** Whether work from before a restart is being finished. */
    boolean isUnderWay() {
        return grid.hasEarlierInterval() || settings.isDeferred();
    }

    /**
     * Call it before each block or plan, once agents are here. It drops an earlier grid on which they have spooled
     * nothing, and the first call returns whether it has put the earlier protocol in force.
     */
    boolean begin() {
        BlockResult block = last;
        last = null;
        if (grid.hasEarlierInterval()
                && !grid.started()
                && !agentsRunLive
                && grid.spooledUpTo() <= progress.firstTick()) {
            grid.beginAnew();
        }
        if (block == null || block.settings().isLive() == settings.isLive() || agentsRunLive == settings.isLive()) {
            return false;
        }
        // The settings may have changed kind before the restart, too lately for a block to show it.
        if (progress.roster()
                .filter(roster ->
                        settings.isLive() && roster.firstTick() >= block.slot().endTick())
                .isPresent()) {
            return false;
        }
        try {
            settings.defer(settingsOf(block));
            return true;
        } catch (BadSettingException e) {
            notices.report(
                    Event.Kind.CONFIG,
                    "What the agents have spooled since block " + block.index() + " is left out of the record, as "
                            + block.settings().protocol() + " cannot run with the new settings: " + e.getMessage());
            return false;
        }
    }

    /** The present settings, with a block's protocol, targets and delay, and with no end. */
    private RunConfig settingsOf(BlockResult block) {
        Quantities present = settings.example().quantities();
        if (!present.names().equals(block.names())) {
            throw new BadSettingException("They have other quantities.");
        }
        Quantities targets = present.withTargets(
                index -> block.quantities().get(index).settings().target());
        Protocol protocol = Protocols.named(block.settings().protocol());
        Blocking endless = new Blocking(block.delay(), Timeline.ENDLESS, List.of());
        return settings.config().with((index, tick) -> block.delay(), setup -> setup.with(protocol, targets, endless));
    }

    /**
     * In lock step: whether what the agents had sampled has been averaged. What they sample meanwhile, as during a
     * pause, gets one more pass. There is no third, as a run that cannot keep up would never reach its new interval.
     */
    boolean hasCaughtUp() {
        long behind = grid.spooledUpTo() - progress.firstTick();
        if (passes == 0
                || (passes == 1
                        && progress.firstTick() >= endTick
                        && behind >= settings.example().blockLength())) {
            endTick = grid.spooledUpTo();
            passes++;
        }
        return progress.firstTick() >= endTick;
    }

    /** Cuts a block in lock step short at the end of the pass, or where a live protocol is to take over. */
    int shorten(int length) {
        long ofPass = isUnderWay() ? Math.min(length, endTick - progress.firstTick()) : length;
        long backlog = lockStepEnd.orElse(0) - progress.firstTick();
        return (int) (backlog > 0 ? Math.min(ofPass, backlog) : ofPass);
    }

    /** Lets the edited settings apply. */
    void end() {
        if (grid.hasEarlierInterval()) {
            grid.beginAnew();
            notices.report(
                    Event.Kind.PLAN, "The new interval applies from block " + progress.block() + ", as a new run.");
        }
        settings.release();
    }
}
