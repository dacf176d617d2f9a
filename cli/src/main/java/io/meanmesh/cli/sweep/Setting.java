package io.meanmesh.cli.sweep;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.OptionSpec;

/**
 * An option that a sweep can vary.
 *
 * @param name the option's, without the dashes
 * @param title of a plot's axis
 * @param text a point's value; empty where the option does not apply to it
 * @param number the same as a number; null if its values are words
 */
record Setting(
        String name,
        String title,
        Function<GridPoint, String> text,
        @Nullable ToDoubleFunction<GridPoint> number) {
    private static final Map<String, String> FIELD_TITLES = Map.ofEntries(
            Map.entry("loss", "Packet loss (chance)"),
            Map.entry("latency", "Latency (ms)"),
            Map.entry("radio", "Radio"),
            Map.entry("faults", "Faults"),
            Map.entry("coordinator-at", "The coordinator's node"),
            Map.entry("idle-listening", "Idle listening (share of the time)"),
            Map.entry("battery-mah", "Battery (mAh)"),
            Map.entry("transport", "Transport"),
            Map.entry("interference", "Range of interference (m)"),
            Map.entry("region", "Region"),
            Map.entry("spreading-factor", "Spreading factor"),
            Map.entry("frequency", "Frequency (MHz)"),
            Map.entry("bandwidth", "Bandwidth (kHz)"),
            Map.entry("power", "Power (dBm)"),
            Map.entry("duty-cycle", "Duty cycle allowed (share of an hour)"));

    static final Setting PROTOCOL = new Setting("protocol", "Protocol", GridPoint::protocol, null);
    static final Setting NODES = new Setting("nodes", "Nodes", point -> "" + point.nodes(), GridPoint::nodes);
    static final Setting BLOCK =
            new Setting("block", "Delay (samples in a block)", point -> "" + point.block(), GridPoint::block);
    static final Setting CODEC = new Setting("codec", "Codec", GridPoint::codec, null);
    static final Setting SCHEDULE = new Setting("schedule", "Schedule", GridPoint::schedule, null);
    static final Setting SIDE_INFO = new Setting("side-info", "Side information", GridPoint::sideInfoWord, null);

    /** The same option as {@code rmse}, on another scale, and so not in {@link #ALL}. */
    static final Setting DISTORTION = target(
            "distortion", "Target distortion (mean square error)", GridPoint::hasTargetDistortion, GridPoint::target);

    static final List<Setting> FIELD =
            FieldSettings.OPTIONS.stream().map(Setting::field).toList();

    static final List<Setting> ALL = Stream.concat(
                    Stream.of(
                            PROTOCOL,
                            CODEC,
                            SCHEDULE,
                            SIDE_INFO,
                            BLOCK,
                            target(
                                    "rmse",
                                    "Target RMSE",
                                    GridPoint::hasTargetDistortion,
                                    point -> Math.sqrt(point.target())),
                            target("max-error", "Bound on the error", GridPoint::maxError, GridPoint::target),
                            target("budget", "Budget (bits per node and sample)", GridPoint::budget, GridPoint::target),
                            NODES),
                    FIELD.stream())
            .toList();

    private static Setting target(
            String name, String title, Predicate<GridPoint> applies, ToDoubleFunction<GridPoint> value) {
        return new Setting(
                name,
                title,
                point -> applies.test(point)
                        ? new BigDecimal(value.applyAsDouble(point), new MathContext(4))
                                .stripTrailingZeros()
                                .toPlainString()
                        : "",
                value);
    }

    private static Setting field(OptionSpec option) {
        String name = FieldSettings.name(option);
        String title = FIELD_TITLES.getOrDefault(name, option.longestName());
        String absent = FieldSettings.hasOwnNone(option) ? "" : FieldSettings.ABSENT;
        return FieldSettings.takesNumbers(option)
                ? new Setting(
                        name,
                        title,
                        point -> point.field().text(option),
                        point -> point.field().number(option))
                : new Setting(name, title, point -> point.field().options().getOrDefault(name, absent), null);
    }

    String text(GridPoint point) {
        return text.apply(point);
    }

    /** False if the option does not apply to the point, or the point is a run without it. */
    boolean isGiven(GridPoint point) {
        return point.field().options().containsKey(name)
                || !List.of("", FieldSettings.ABSENT).contains(text(point));
    }

    /** As in a legend; empty where the option does not apply. */
    String label(GridPoint point) {
        return equals(PROTOCOL) || text(point).isEmpty() ? text(point) : name + " " + text(point);
    }

    /** The values that these points have, in their order. */
    List<String> values(List<GridPoint> points) {
        return points.stream()
                .map(text)
                .filter(value -> !value.isEmpty())
                .distinct()
                .toList();
    }

    /** Whether it was given several values. That protocols differ in their default block does not count. */
    boolean isVaried(List<GridPoint> points) {
        return points.stream()
                .collect(Collectors.groupingBy(point -> equals(PROTOCOL) ? "" : point.protocol()))
                .values()
                .stream()
                .anyMatch(same -> values(same).size() > 1);
    }
}
