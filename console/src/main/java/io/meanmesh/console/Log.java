package io.meanmesh.console;

import java.io.PrintWriter;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.function.Consumer;

/** Sentences for an operator, one a line, from any thread. */
public record Log(PrintWriter err) implements Consumer<String> {
    /** systemd's journal adds the time itself. */
    private static final boolean STAMPED = System.getenv("JOURNAL_STREAM") == null;

    @Override
    public void accept(String sentence) {
        String line = sentence.replaceAll("\\p{Cc}", " ");
        err.println(STAMPED ? Instant.now().truncatedTo(ChronoUnit.SECONDS) + " " + line : line);
        err.flush();
    }
}
