package io.meanmesh.coordinator.steering;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.proto.wire.Wire;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a restarted coordinator finishes before its edited settings apply. Agents have spooled samples or averages on
 * the earlier grid, and only a protocol of the earlier kind, live or in lock step, can put those in the record.
 */
final class Handover {
    private final SamplingGrid grid;
    private final RunProgress progress;
    private final RunSettings settings;
    private final Notices notices;

    /** The last block from before the restart; null if there is none, and once the handover has been decided on. */
    private @Nullable BlockResult last;

    private boolean agentsRunLive;

    /** In lock step: the tick after the last that the earlier settings are to average; −1 until that is chosen. */
    private long endTick = -1;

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

    boolean isUnderWay() {
        return grid.hasEarlierInterval() || settings.isDeferred();
    }

    /** Call it when the first agents are here. Returns whether it has put the earlier protocol in force. */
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

    /** The present settings, with a block's protocol, targets and delay. */
    private RunConfig settingsOf(BlockResult block) {
        Quantities present = settings.example().quantities();
        if (!present.names().equals(block.quantities())) {
            throw new BadSettingException("They have other quantities.");
        }
        Quantities targets = new Quantities(IntStream.range(0, present.shown().size())
                .mapToObj(index -> present.get(index)
                        .with(block.parts().get(index).settings().target()))
                .toList());
        return settings.config()
                .with(plan -> plan.with(Protocols.named(block.settings().protocol()), targets, block.delay()));
    }

    /** In lock step: whether all that was sampled before the agents came back has been averaged. */
    boolean hasCaughtUp() {
        endTick = endTick < 0 ? grid.spooledUpTo() : endTick;
        return progress.firstTick() >= endTick;
    }

    /** The length of the next block in lock step, which is the earlier one, and is cut short at the end. */
    int shorten(int length) {
        int full = settings.isDeferred() ? settings.example().blockLength() : length;
        return isUnderWay() ? (int) Math.min(full, endTick - progress.firstTick()) : length;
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
