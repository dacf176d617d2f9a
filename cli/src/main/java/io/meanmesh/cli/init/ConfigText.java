package io.meanmesh.cli.init;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Edits single settings in a config's text, and leaves all else as its owner wrote it. */
final class ConfigText {
    private ConfigText() {}

    /** Sets a key in its place, or in that of a comment that shows it, or else at the end. */
    static String with(String config, String key, String value) {
        String line = key + ": " + value;
        Matcher set = Pattern.compile("(?m)^" + key + ":.*(\\R(\\h+\\S|- ).*)*").matcher(config);
        Matcher shown = Pattern.compile("(?m)^# " + key + ":.*").matcher(config);
        Matcher place = set.find() ? set : shown.find() ? shown : null;
        return place != null
                ? place.replaceFirst(Matcher.quoteReplacement(line))
                : config.stripTrailing() + "\n" + line + "\n";
    }

    /** Points a config that names a coordinator at another, even if only in a comment. */
    static String withCoordinator(String config, String address) {
        return config.replaceAll("(?m)^((# )?coordinator:).*", "$1 " + Matcher.quoteReplacement(quote(address)));
    }

    /** Quotes a value so that YAML reads it as text, even if it looks like {@code no}, {@code 1e3} or {@code 12:30}. */
    static String quote(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        text.codePoints().forEach(c -> {
            if (c == '"' || c == '\\') {
                quoted.append('\\').appendCodePoint(c);
            } else if (c < ' ' || (c > '~' && !Character.isLetterOrDigit(c))) {
                quoted.append("\\U%08x".formatted(c));
            } else {
                quoted.appendCodePoint(c);
            }
        });
        return quoted.append('"').toString();
    }
}
