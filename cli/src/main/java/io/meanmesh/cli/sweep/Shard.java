package io.meanmesh.cli.sweep;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import picocli.CommandLine;

/** One of {@code count} equal shares of a sweep's runs, numbered from 1. */
record Shard(int number, @JsonProperty("of") int count) {
    static final Shard WHOLE = new Shard(1, 1);

    private static final Pattern SYNTAX = Pattern.compile("(\\d{1,6})/(\\d{1,6})");

    /** Reads K/N. */
    static final class Converter implements CommandLine.ITypeConverter<Shard> {
        @Override
        public Shard convert(String text) {
            Matcher parts = SYNTAX.matcher(text.strip());
            if (parts.matches()) {
                Shard shard = new Shard(Integer.parseInt(parts.group(1)), Integer.parseInt(parts.group(2)));
                if (shard.number >= 1 && shard.number <= shard.count) {
                    return shard;
                }
            }
            throw new CommandLine.TypeConversionException(
                    "\"" + text + "\" is not a shard. Write K/N with K from 1 to N, as in 2/8.");
        }
    }

    /** This shard's runs. They are assigned to the shards round-robin. */
    <T> List<T> select(List<T> runs) {
        return IntStream.iterate(number - 1, run -> run < runs.size(), run -> run + count)
                .mapToObj(runs::get)
                .toList();
    }

    String journalName() {
        return count == 1 ? "journal.jsonl" : "journal-" + number + "-of-" + count + ".jsonl";
    }

    String label() {
        return number + "/" + count;
    }
}
