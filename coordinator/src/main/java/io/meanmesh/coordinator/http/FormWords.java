package io.meanmesh.coordinator.http;

import java.util.Map;
import java.util.regex.Pattern;

/** Puts a refusal that names options in the words of the dashboard's form. */
final class FormWords {
    private static final Pattern OPTION = Pattern.compile("(?<![\\w\"-])--(?!live\\b)([a-z][a-z-]*)");

    private static final Map<String, String> WORDS = Map.of(
            "protocol", "the protocol",
            "rmse", "an RMSE",
            "max-error", "a bound on the error",
            "budget", "a budget",
            "verify", "verifying");

    private FormWords() {}

    static String of(String message) {
        return OPTION.matcher(message).replaceAll(option -> {
            String words = WORDS.getOrDefault(option.group(1), "the setting \"" + option.group(1) + '"');
            return option.start() == 0 || message.startsWith(". ", option.start() - 2)
                    ? Character.toUpperCase(words.charAt(0)) + words.substring(1)
                    : words;
        });
    }
}
