package io.meanmesh.datasets.table;

import io.meanmesh.hal.BadInputException;
import java.io.IOException;
import java.io.LineNumberReader;
import java.io.Reader;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * InfluxDB's line protocol, as in {@code climate,room=hall temp=20.5,rh=40i 1773482400}. Each tag and each field is a
 * column, beside {@code _measurement} and {@code time}.
 */
record LineProtocol(String name, Supplier<Reader> text) implements KeyedRows {
    private static final String MEASUREMENT = "(?:\\\\.|[^\\s,\\\\])++";
    private static final String KEY = "(?:\\\\.|[^\\s,=\\\\])++";
    private static final String VALUE = "\"(?:\\\\.|[^\"\\\\])*+\"|" + MEASUREMENT;
    private static final String ASSIGNMENT = KEY + "=(?:" + VALUE + ")";
    private static final String TAGS = "(?:," + ASSIGNMENT + ")*+";

    private static final Pattern PAIR = Pattern.compile("(" + KEY + ")=(" + VALUE + ")");
    private static final Pattern LINE =
            Pattern.compile("(" + MEASUREMENT + ")(" + TAGS + " +" + ASSIGNMENT + TAGS + ")(?: +(-?\\d+))?");

    /** An export begins with comments, and with a statement that makes its database. */
    private static final Pattern SKIPPED = Pattern.compile("|#.*|CREATE DATABASE .*");

    private static final Pattern WHOLE_NUMBER = Pattern.compile("-?\\d+[iu]");
    private static final Pattern ESCAPE = Pattern.compile("\\\\([ ,=\"\\\\])");

    /** The first two lines must fit, since a table's title may look like one. */
    static boolean startsLike(String start) {
        List<String> lines = start.lines()
                .map(String::strip)
                .filter(SKIPPED.asMatchPredicate().negate())
                .limit(2)
                .toList();
        return !lines.isEmpty() && lines.stream().allMatch(LINE.asMatchPredicate());
    }

    @Override
    public void read(Handler rows) throws IOException {
        try (LineNumberReader lines = new LineNumberReader(text.get())) {
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                if (!SKIPPED.matcher(line.strip()).matches()) {
                    rows.take(lines.getLineNumber(), cells(line.strip(), lines.getLineNumber()));
                }
            }
        }
    }

    private Map<String, String> cells(String line, int number) {
        Matcher parts = LINE.matcher(line);
        if (!parts.matches()) {
            throw new BadInputException(name + ", line " + number
                    + ": this is not InfluxDB's line protocol, as the first line is. Mend or remove the line.");
        }
        Map<String, String> cells = new LinkedHashMap<>();
        if (parts.group(3) != null) {
            cells.put("time", parts.group(3));
        }
        cells.put("_measurement", unescape(parts.group(1)));
        PAIR.matcher(parts.group(2))
                .results()
                .forEach(pair -> cells.putIfAbsent(unescape(pair.group(1)), plain(pair.group(2))));
        return cells;
    }

    /** Without a string's quotes, or the letter after a whole number. */
    private static String plain(String value) {
        if (WHOLE_NUMBER.matcher(value).matches()) {
            return value.substring(0, value.length() - 1);
        }
        boolean quoted = value.length() > 1 && value.startsWith("\"") && value.endsWith("\"");
        return unescape(quoted ? value.substring(1, value.length() - 1) : value);
    }

    private static String unescape(String text) {
        return ESCAPE.matcher(text).replaceAll("$1");
    }
}
