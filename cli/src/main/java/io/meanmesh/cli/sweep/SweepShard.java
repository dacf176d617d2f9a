package io.meanmesh.cli.sweep;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import picocli.CommandLine;

/** One of several shares of a sweep's runs, numbered from 1. */
record SweepShard(int number, int of) {
    static final SweepShard WHOLE = new SweepShard(1, 1);

    private static final Pattern FORM = Pattern.compile("(\\d{1,6})/(\\d{1,6})");

    /** Reads K/N. */
    static final class Converter implements CommandLine.ITypeConverter<SweepShard> {
        @Override
        public SweepShard convert(String text) {
            Matcher parts = FORM.matcher(text.strip());
            if (parts.matches()) {
                SweepShard shard = new SweepShard(Integer.parseInt(parts.group(1)), Integer.parseInt(parts.group(2)));
                if (shard.number >= 1 && shard.number <= shard.of) {
                    return shard;
                }
            }
            throw new CommandLine.TypeConversionException(
                    "\"" + text + "\" is not a shard. Write K/N with K from 1 to N, as in 2/8.");
        }
    }

    /** Runs are dealt like cards. */
    <T> List<T> share(List<T> runs) {
        return IntStream.iterate(number - 1, run -> run < runs.size(), run -> run + of)
                .mapToObj(runs::get)
                .toList();
    }

    String journalName() {
        return of == 1 ? "journal.jsonl" : "journal-" + number + "-of-" + of + ".jsonl";
    }

    String label() {
        return number + "/" + of;
    }
}
