package io.meanmesh.cli.sweep;

import io.meanmesh.averaging.BadSettingException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** The options that ask for plots of a figure against an option that was varied. */
final class PlotOptions {
    private static final List<Metric> DEFAULT_METRICS =
            List.of(Metric.BYTES, Metric.ERROR, Metric.AIRTIME, Metric.ENERGY, Metric.DUTY_CYCLE);

    @Option(
            names = "--plot",
            paramLabel = "WHAT",
            split = ",",
            description = "Also plot these: bytes, error, airtime, energy, duty-cycle, collisions, battery, payload,"
                    + " startup or steady." + " Default, with --against, a radio or faults: the first five.")
    List<String> metrics = new ArrayList<>();

    @Option(
            names = "--against",
            paramLabel = "OPTION",
            split = ",",
            description = "Plot against these options, such as block or loss. Default: each that was varied.")
    List<String> against = new ArrayList<>();

    boolean any() {
        return !metrics.isEmpty() || !against.isEmpty();
    }

    /** Refuses what this grid cannot show, so that no simulation is run in vain. */
    List<Plot> plots(ParameterGrid grid) {
        if (!any() && !grid.hasField()) {
            return List.of();
        }
        List<Metric> wanted = metrics.isEmpty()
                ? DEFAULT_METRICS.stream()
                        .filter(metric -> metric.isMeasured(grid))
                        .toList()
                : metrics.stream().map(name -> metric(name, grid)).toList();
        return axes(grid).stream()
                .flatMap(axis -> wanted.stream().map(metric -> new Plot(metric, axis)))
                .distinct()
                .toList();
    }

    private List<Setting> axes(ParameterGrid grid) {
        List<Setting> varied = grid.varied();
        if (!against.isEmpty()) {
            return against.stream().map(name -> axis(name, grid)).toList();
        }
        if (varied.isEmpty() && any()) {
            throw new BadSettingException(
                    "--plot needs an option with several values to plot against, as in --block 1,16,60.");
        }
        return varied.size() == 1
                ? varied
                : varied.stream()
                        .filter(setting -> !setting.equals(Setting.PROTOCOL))
                        .toList();
    }

    private static Metric metric(String given, ParameterGrid grid) {
        Metric metric = Stream.of(Metric.values())
                .filter(known ->
                        known.word().replace("-", "").equals(normalized(given).replace("-", "")))
                .findFirst()
                .orElseThrow(() -> new BadSettingException("--plot has no \"" + given + "\". Choose from "
                        + Stream.of(Metric.values()).map(Metric::word).collect(Collectors.joining(", ")) + "."));
        if (!metric.isMeasured(grid)) {
            throw new BadSettingException(
                    "--plot " + metric.word() + " needs " + metric.needs() + ", such as 802.15.4.");
        }
        return metric;
    }

    private static Setting axis(String given, ParameterGrid grid) {
        String name = normalized(given).equals("delay") ? Setting.BLOCK.name() : normalized(given);
        List<Setting> varied = grid.varied();
        return Stream.concat(varied.stream(), Stream.of(Setting.DISTORTION))
                .filter(setting -> setting.name().equals(name) && setting.isVaried(grid.points()))
                .findFirst()
                .orElseThrow(() ->
                        new BadSettingException("--against " + given + ": no such option has several values here. "
                                + (varied.isEmpty()
                                        ? "Give it a list, as in --block 1,16,60."
                                        : varied.stream()
                                                .map(Setting::name)
                                                .collect(Collectors.joining(", ", "These have: ", ".")))));
    }

    private static String normalized(String name) {
        return name.strip().toLowerCase(Locale.ROOT).replace('_', '-').replaceFirst("^--", "");
    }
}
