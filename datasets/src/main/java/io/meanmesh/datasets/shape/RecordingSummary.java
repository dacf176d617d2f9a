package io.meanmesh.datasets.shape;

import io.meanmesh.datasets.table.Phrases;
import io.meanmesh.datasets.time.TimeAxis;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Describes in one line how a file was read, so that the user can spot a wrong guess. */
final class RecordingSummary {

    private RecordingSummary() {}

    static String of(
            ValidatedReadings validated, @Nullable TimeAxis axis, List<String> timeColumns, List<String> unused) {
        RecordingStats stats = validated.stats();
        List<String> names = validated.names();
        int quantities = validated.quantities();
        List<String> withoutReadings = IntStream.range(0, names.size())
                .filter(node -> Arrays.stream(stats.presentCounts(), node * quantities, (node + 1) * quantities)
                                .sum()
                        == 0)
                .mapToObj(names::get)
                .toList();
        return Phrases.count(names.size(), "node") + " (" + Phrases.abridged(names) + "), "
                + Phrases.count(stats.length(), "sample") + spacing(stats, axis) + ", "
                + (stats.heldCount() == 0 ? "" : Phrases.count(stats.heldCount(), "gap") + " filled by holding, ")
                + (stats.missingCount() == 0
                        ? "no missing readings"
                        : Phrases.count(stats.missingCount(), "missing reading"))
                + sentinels(validated)
                + (withoutReadings.isEmpty() ? "" : "; no readings at all from " + Phrases.abridged(withoutReadings))
                + (timeColumns.isEmpty()
                        ? ""
                        : "; time from column " + String.join(timeColumns.size() > 2 ? ", " : " and ", timeColumns))
                + (unused.isEmpty() ? "" : "; columns set aside: " + Phrases.abridged(unused));
    }

    private static String sentinels(ValidatedReadings validated) {
        Map<Double, Long> counts = new TreeMap<>();
        validated
                .readings()
                .forEach(node -> node.missing().forEach((value, count) -> counts.merge(value, count, Long::sum)));
        return counts.entrySet().stream()
                .map(each -> "; " + Phrases.number(each.getKey()) + " counts as missing ("
                        + Phrases.count(each.getValue(), "time") + ")")
                .collect(Collectors.joining());
    }

    /** A warning if any name has letters outside ASCII, which depend on the guess of Windows-1252; else empty. */
    static String codePageWarning(List<String> names) {
        return names.stream().allMatch(name -> name.chars().allMatch(c -> c < 0x80))
                ? ""
                : "; names read as Windows-1252 (if they look wrong, save as UTF-8)";
    }

    private static String spacing(RecordingStats stats, @Nullable TimeAxis axis) {
        if (axis == null || stats.length() < 2 || !axis.isUnambiguous()) {
            return "";
        }
        boolean even = stats.minStep() == stats.maxStep();
        if (axis.isCounter()) {
            return even ? "" : " at uneven steps";
        }
        String shortest = formatDuration(axis.duration(stats.minStep()));
        return even
                ? " " + shortest + " apart"
                : " " + shortest + " to " + formatDuration(axis.duration(stats.maxStep()))
                        + " apart (--interval evens them)";
    }

    private static String formatDuration(Duration duration) {
        long seconds = duration.getSeconds();
        int nanos = duration.getNano();
        if (nanos != 0 || seconds % 60 != 0) {
            BigDecimal exact = BigDecimal.valueOf(nanos, 9).add(BigDecimal.valueOf(seconds));
            return exact.stripTrailingZeros().toPlainString() + " s";
        }
        if (seconds % 3600 != 0) {
            return seconds / 60 + " min";
        }
        return seconds % 86_400 != 0 ? seconds / 3600 + " h" : seconds / 86_400 + " d";
    }
}
