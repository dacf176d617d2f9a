package io.meanmesh.datasets.table;

import java.time.Month;
import java.time.format.TextStyle;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Rewrites the rarer ways of writing a time into those that {@link Timestamp} parses. */
final class TimestampNormalizer {
    private record Rule(Pattern from, String to) {
        Rule(String from, String to) {
            this(Pattern.compile(from, Pattern.CASE_INSENSITIVE), to);
        }
    }

    private static final String DATE = "(\\d{1,4}[-./]\\d\\d?[-./]\\d{1,4})";
    private static final List<Rule> RULES = List.of(
            new Rule("\\h+", " "),
            new Rule("(?<=[\\dZ])\\[[\\w/+-]+]$| Uhr$", ""),
            new Rule("^((?:19|20)\\d\\d)(\\d\\d)(\\d\\d)[T_ ]?(\\d\\d)(\\d\\d)(\\d\\d)", "$1-$2-$3T$4:$5:$6"),
            new Rule("^((?:19|20)\\d\\d)(\\d\\d)(\\d\\d)[T_ ]?(\\d\\d)(\\d\\d)", "$1-$2-$3T$4:$5"),
            new Rule("^((?:19|20)\\d\\d)(\\d\\d)(\\d\\d)(\\d\\d)$", "$1-$2-$3T$4:00"),
            new Rule("^((?:19|20)\\d\\d)(\\d\\d)(\\d\\d)", "$1-$2-$3"),
            new Rule("^(\\d{4})[年년] ?(\\d\\d?)[月월] ?(\\d\\d?)[日일] ?(?=\\d)", "$1-$2-$3 "),
            new Rule("^(\\d{4})[年년] ?(\\d\\d?)[月월] ?(\\d\\d?)[日일]", "$1-$2-$3"),
            new Rule("^(\\d{1,4})\\. ?(\\d\\d?)\\. ?(\\d{1,4})\\.?(?= |$)", "$1.$2.$3"),
            new Rule("^" + DATE + "[T_ ](\\d\\d?)[-.](\\d\\d)[-.](\\d\\d)", "$1 $2:$3:$4"),
            new Rule("^" + DATE + "[T_ ](\\d\\d?)[-.h](\\d\\d)$", "$1 $2:$3"),
            // As date(1) and C's ctime write it, and as web servers do.
            new Rule("^[a-z]{3} ([a-z]{3} \\d\\d?) ([\\d:]+(?: \\S+)?) (\\d{4})$", "$1 $3 $2"),
            new Rule("^(\\d\\d/[a-z]{3}/\\d{4}):", "$1 "),
            new Rule(" \\([^()]*\\)$", ""),
            new Rule(" de ", " "));

    /** Hours from UTC. BST, CST and IST each name several zones, and are left out. */
    private static final Map<String, Integer> ZONES = Map.ofEntries(
            Map.entry("wet", 0),
            Map.entry("west", 1),
            Map.entry("cet", 1),
            Map.entry("cest", 2),
            Map.entry("mez", 1),
            Map.entry("mesz", 2),
            Map.entry("eet", 2),
            Map.entry("eest", 3),
            Map.entry("jst", 9),
            Map.entry("edt", -4),
            Map.entry("est", -5),
            Map.entry("mdt", -6),
            Map.entry("mst", -7),
            Map.entry("pdt", -7),
            Map.entry("pst", -8));

    private static final Pattern WORD = Pattern.compile("\\p{L}{3,}");

    private TimestampNormalizer() {}

    static String normalize(String cell) {
        String text = cell;
        for (Rule rule : RULES) {
            text = rule.from.matcher(text).replaceAll(rule.to);
        }
        return WORD.matcher(text).replaceAll(word -> Matcher.quoteReplacement(translate(word.group())));
    }

    private static String translate(String word) {
        String lower = word.toLowerCase(Locale.ROOT);
        Integer hours = ZONES.get(lower);
        return hours != null ? String.format(Locale.ROOT, "%+03d", hours) : Months.ENGLISH.getOrDefault(lower, word);
    }

    /** English names for foreign months. A holder class, so that the slow locales are loaded only if needed. */
    private static final class Months {
        static final Map<String, String> ENGLISH = new HashMap<>();

        static {
            for (String language : List.of("de", "fr", "es", "it", "pt", "nl", "sv", "da", "pl", "ru", "tr")) {
                for (Month month : Month.values()) {
                    for (TextStyle style : List.of(TextStyle.FULL, TextStyle.SHORT)) {
                        String name = month.getDisplayName(style, Locale.forLanguageTag(language));
                        ENGLISH.putIfAbsent(name.replace(".", "").toLowerCase(Locale.ROOT), month.name());
                    }
                }
            }
            ENGLISH.put("mär", "March"); // as Windows shortens it
            ENGLISH.put("mrz", "March");
        }
    }
}
