package io.meanmesh.datasets.replay;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Says in one line how a file was understood, so that a wrong guess shows. */
final class Summary {
    private static final int MOST_LISTED = 4;

    private Summary() {}

    static String of(Contents contents, @Nullable TimeAxis axis, List<String> time, List<String> aside) {
        Census census = contents.census();
        List<String> names = contents.names();
        List<String> silent = IntStream.range(0, names.size())
                .filter(node -> census.present()[node] == 0)
                .mapToObj(names::get)
                .toList();
        return count(names.size(), "node") + " (" + list(names) + "), "
                + count(census.length(), "sample") + spacing(census, axis) + ", "
                + (census.held() == 0 ? "" : count(census.held(), "gap") + " filled by holding, ")
                + (census.missing() == 0 ? "no missing readings" : count(census.missing(), "missing reading"))
                + (silent.isEmpty() ? "" : "; no readings at all from " + list(silent))
                + (time.isEmpty() ? "" : "; time from column " + String.join(time.size() > 2 ? ", " : " and ", time))
                + (aside.isEmpty() ? "" : "; columns set aside: " + list(aside));
    }

    /** A caution for names whose letters rest on the guess of Windows-1252. */
    static String codePage(List<String> names) {
        return names.stream().allMatch(name -> name.chars().allMatch(c -> c < 0x80))
                ? ""
                : "; names read as Windows-1252 (if they look wrong, save as UTF-8)";
    }

    private static String spacing(Census census, @Nullable TimeAxis axis) {
        if (axis == null || census.length() < 2 || !axis.isSure()) {
            return "";
        }
        boolean even = census.shortestStep() == census.longestStep();
        if (axis.isCounter()) {
            return even ? "" : " at uneven steps";
        }
        String shortest = words(axis.duration(census.shortestStep()));
        return even
                ? " " + shortest + " apart"
                : " " + shortest + " to " + words(axis.duration(census.longestStep()))
                        + " apart (--interval evens them)";
    }

    private static String words(Duration duration) {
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

    private static String count(long count, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
    }

    private static String list(List<String> names) {
        return names.size() <= MOST_LISTED
                ? String.join(", ", names)
                : String.join(", ", names.subList(0, MOST_LISTED - 1)) + ", …, " + names.get(names.size() - 1);
    }
}
