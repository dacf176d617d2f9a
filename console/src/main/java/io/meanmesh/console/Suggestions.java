package io.meanmesh.console;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.UnmatchedArgumentException;

/** Suggests what a mistyped option or command was meant to be. picocli's own hints go by the first two letters. */
final class Suggestions {
    private Suggestions() {}

    static Optional<String> of(UnmatchedArgumentException error) {
        if (error.getUnmatched().isEmpty()) {
            return Optional.empty();
        }
        CommandSpec command = error.getCommandLine().getCommandSpec();
        String typed = error.getUnmatched().get(0).split("=", 2)[0];
        List<String> near = nearest(
                typed,
                typed.startsWith("-") || command.subcommands().isEmpty()
                        ? command.options().stream()
                                .filter(option -> !option.hidden())
                                .map(option -> option.longestName())
                                .toList()
                        : command.subcommands().keySet());
        return near.isEmpty() ? Optional.empty() : Optional.of("Did you mean " + String.join(" or ", near) + "?");
    }

    /** The names that are one or two edits away, or else those that start with what was typed. */
    private static List<String> nearest(String typed, Collection<String> names) {
        String word = normalized(typed);
        for (int edits = 0; edits <= Math.min(2, word.length() / 3); edits++) {
            int maxEdits = edits;
            List<String> near = names.stream()
                    .filter(name -> distance(word, normalized(name)) <= maxEdits)
                    .toList();
            if (!near.isEmpty()) {
                return near;
            }
        }
        return names.stream()
                .filter(name -> word.length() > 1 && normalized(name).startsWith(word))
                .toList();
    }

    private static String normalized(String name) {
        return name.replaceFirst("^-+", "").toLowerCase(Locale.ROOT);
    }

    /** The edit distance: letters added, dropped, changed, or swapped with the next. */
    private static int distance(String a, String b) {
        int[][] cost = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    cost[i][j] = i + j;
                    continue;
                }
                int change = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                cost[i][j] = Math.min(change, 1 + Math.min(cost[i - 1][j], cost[i][j - 1]));
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
                }
            }
        }
        return cost[a.length()][b.length()];
    }
}
