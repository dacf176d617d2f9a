package io.meanmesh.datasets.table;

import java.util.Locale;

/** Patterns in which {@code *} matches anything, and all else stands for itself. */
public final class Wildcards {
    private Wildcards() {}

    public static boolean matches(String pattern, String text) {
        String[] parts = pattern.split("\\*", -1);
        if (parts.length == 1 || !text.startsWith(parts[0])) {
            return pattern.equals(text);
        }
        int at = parts[0].length();
        for (int i = 1; i < parts.length - 1 && at >= 0; i++) {
            at = text.indexOf(parts[i], at);
            at += at < 0 ? 0 : parts[i].length();
        }
        String last = parts[parts.length - 1];
        return at >= 0 && text.length() - at >= last.length() && text.endsWith(last);
    }

    public static boolean matchesInAnyCase(String pattern, String text) {
        return matches(pattern.toLowerCase(Locale.ROOT), text.toLowerCase(Locale.ROOT));
    }
}
