package io.meanmesh.console.option;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.console.OptionValues;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleFunction;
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
            names = "--quantities",
            paramLabel = "NAME",
            split = ",",
            description = "Average each of these. Also NAME.spread, .min, .max, .sum and .direction. NAME/ZONE is"
                    + " over one zone, and NAME/* over each. Targets are as in --rmse temperature=0.05,humidity=0.5.")
    List<String> names = new ArrayList<>();

    @Option(
            names = "--rmse",
            converter = PerQuantity.Numbers.class,
            paramLabel = "E",
            description = "The accuracy to reach, in the readings' unit. Default: 0.01.")
    @Nullable
    PerQuantity rmse;

    @Option(
            names = "--distortion",
            converter = PerQuantity.Numbers.class,
            paramLabel = "D",
            description = "The same, as a mean square error.")
    @Nullable
    PerQuantity distortion;

    @Option(
            names = "--max-error",
            converter = PerQuantity.Numbers.class,
            paramLabel = "E",
            description = "Or, for live-tree and live-hub: a bound on every error.")
    @Nullable
    PerQuantity maxError;

    @Option(
            names = "--budget",
            converter = PerQuantity.Numbers.class,
            paramLabel = "BITS",
            description = "Or: a cap on each block's bits a node and sample.")
    @Nullable
    PerQuantity budget;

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

    /** The quantities, each with its target. */
    public Quantities quantities() {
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
            return quantities(
                    "--rounds",
                    new PerQuantity("0", Map.of()),
                    unused -> new Target.FixedPlan(
                            Objects.requireNonNull(rounds), Objects.requireNonNull(localDistortion)));
        }
        if (maxError != null) {
            return quantities("--max-error", maxError, Target.MaxError::new);
        }
        if (budget != null) {
            return quantities("--budget", budget, Target.Budget::new);
        }
        return distortion != null
                ? quantities("--distortion", distortion, Target.Distortion::new)
                : quantities(
                        "--rmse",
                        rmse == null ? new PerQuantity("" + DEFAULT_RMSE, Map.of()) : rmse,
                        TargetOptions::ofRmse);
    }

    /** A quantity with no target of its own has that of all zones, or else that of the site, or of its readings. */
    private Quantities quantities(String option, PerQuantity values, DoubleFunction<Target> kind) {
        Quantities listed =
                Quantities.withoutTargets(names.stream().map(String::strip).toList());
        List<String> ofOneZone =
                values.named().keySet().stream().filter(listed::standsFor).toList();
        values.check(
                option,
                Stream.concat(listed.listed().stream().flatMap(TargetOptions::keys), ofOneZone.stream())
                        .toList());
        Quantities targeted = new Quantities(listed.listed().stream()
                .map(quantity -> quantity.with(kind.apply(OptionValues.number(keys(quantity)
                        .flatMap(key -> values.get(key, false).stream())
                        .findFirst()
                        .or(() -> Optional.ofNullable(values.plain()))
                        .orElseThrow(() -> new BadSettingException(option + " has no value for " + quantity.name()
                                + ". Add " + quantity.name() + "=VALUE."))))))
                .toList());
        for (String name : ofOneZone) {
            targeted = targeted.with(
                    name, kind.apply(OptionValues.number(values.get(name, false).orElseThrow())));
        }
        return targeted;
    }

    /** The names that may give a quantity its target, the nearest first. */
    private static Stream<String> keys(Quantity quantity) {
        String zone = quantity.zone().isEmpty() ? "" : "/" + quantity.zone();
        return Stream.of(
                quantity.name(), Quantity.withoutZone(quantity.name()), quantity.stem() + zone, quantity.stem());
    }

    /** The one target of a command with no quantities. Each value is null if it is not given. */
    public static Target single(@Nullable Double rmse, @Nullable Double distortion, @Nullable Double maxError) {
        if (maxError != null) {
            return new Target.MaxError(maxError);
        }
        return distortion != null ? new Target.Distortion(distortion) : ofRmse(rmse == null ? DEFAULT_RMSE : rmse);
    }

    /** Squares in decimal, so that 0.05 gives exactly 0.0025. The sign is kept, so that a negative RMSE is refused. */
    public static Target.Distortion ofRmse(double rmse) {
        return new Target.Distortion(
                Math.signum(rmse) * BigDecimal.valueOf(rmse).pow(2).doubleValue());
    }
}
