package io.meanmesh.coordinator.screening;

import io.meanmesh.averaging.screening.Level;
import io.meanmesh.averaging.screening.LevelComparison;
import io.meanmesh.coordinator.run.Suspicion;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The usable levels of one window of samples. It takes three to accuse a node, but fewer can clear one. */
final class LevelWindow {
    private final boolean canAccuse;

    /** Of all levels if there are enough, and else of the trusted ones; null if there is none of those. */
    private final @Nullable LevelComparison comparison;

    /** @param trusted those of nodes that are no outliers so far */
    LevelWindow(List<Level> all, List<Level> trusted, double accuracy) {
        canAccuse = all.size() >= LevelComparison.MIN_NODES;
        List<Level> levels = canAccuse ? all : trusted;
        comparison = levels.isEmpty() ? null : new LevelComparison(levels, accuracy);
    }

    /**
     * What one node's level shows; empty if there is nothing to compare it with.
     *
     * @param before what its earlier levels showed; null if they were sound
     * @param heldOut whether it counts as an outlier all the same
     */
    Optional<Suspicion> judge(Level level, @Nullable Suspicion before, boolean heldOut) {
        boolean wasOutlier = heldOut || (before != null && before.outlier());
        boolean wasStuck = before != null && before.stuck();
        return Optional.ofNullable(canAccuse ? comparison : forRecovery(before))
                .map(others -> new Suspicion(
                        (canAccuse || wasOutlier) && others.isOutlier(level, wasOutlier),
                        (canAccuse || wasStuck) && others.isStuck(level, wasStuck),
                        level.value(),
                        others.median(),
                        others.limit()));
    }

    /** One or two levels do not show how far sound ones differ, so the limit from before still holds. */
    private @Nullable LevelComparison forRecovery(@Nullable Suspicion before) {
        if (before == null) {
            return comparison;
        }
        return comparison == null
                ? new LevelComparison(before.median(), before.limit())
                : new LevelComparison(comparison.median(), Math.max(comparison.limit(), before.limit()));
    }
}
