package io.meanmesh.console.option;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.protocol.Target;
import java.math.BigDecimal;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The options that say when a block is finished: at an accuracy or a bound, at a budget, or after a fixed number of
 * rounds.
 */
public final class TargetOptions {
    private static final double DEFAULT_RMSE = 0.01;

    @Option(
            names = "--rmse",
            paramLabel = "E",
            description = "The accuracy to reach, in the readings' unit. Default: 0.01.")
    public @Nullable Double rmse;

    @Option(names = "--distortion", paramLabel = "D", description = "The same, as a mean square error.")
    public @Nullable Double distortion;

    @Option(names = "--max-error", paramLabel = "E", description = "Or, for live-tree: a bound on every error.")
    public @Nullable Double maxError;

    @Option(names = "--budget", paramLabel = "BITS", description = "Or: a cap on each block's bits a node and sample.")
    @Nullable
    Double budget;

    @Option(
            names = "--rounds",
            paramLabel = "T",
            description = "Or: the paper's fixed plan for gossip, with so many rounds")
    @Nullable
    Integer rounds;

    @Option(
            names = "--local-distortion",
            paramLabel = "d",
            description = "and each description's error this share of its power.")
    @Nullable
    Double localDistortion;

    public Target target() {
        if ((rounds == null) != (localDistortion == null)) {
            throw new BadSettingException("--rounds and --local-distortion go together.");
        }
        if (Stream.of(rmse, distortion, maxError, budget, rounds)
                        .filter(Objects::nonNull)
                        .count()
                > 1) {
            throw new BadSettingException("Give only one of --rmse, --distortion, --max-error, --budget and --rounds.");
        }
        if (rounds != null && localDistortion != null) {
            return new Target.FixedPlan(rounds, localDistortion);
        }
        if (maxError != null) {
            return new Target.MaxError(maxError);
        }
        if (budget != null) {
            return new Target.Budget(budget);
        }
        return distortion != null ? new Target.Distortion(distortion) : ofRmse(rmse == null ? DEFAULT_RMSE : rmse);
    }

    /** Squares in decimal, so that 0.05 gives exactly 0.0025. The sign is kept, so that a negative RMSE is refused. */
    public static Target.Distortion ofRmse(double rmse) {
        return new Target.Distortion(
                Math.signum(rmse) * BigDecimal.valueOf(rmse).pow(2).doubleValue());
    }
}
