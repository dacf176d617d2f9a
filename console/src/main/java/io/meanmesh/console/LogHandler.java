package io.meanmesh.console;

import java.io.PrintWriter;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;

/** Writes each log record as one line, whatever its text holds. Stack traces are shown only when debugging. */
final class LogHandler extends Handler {
    /** How many different library messages are counted before the counts start afresh. */
    private static final int MAX_COUNTED = 256;

    /**
     * At its start, SQLite's driver deletes the native libraries that other processes left in the temporary folder. It
     * logs an error if one that is just ending was quicker.
     */
    private static final String HARMLESS_SQLITE_ERROR = "Failed to delete old native lib";

    private final PrintWriter err;
    private final Style style;
    private final Map<String, Long> libraryCounts = new HashMap<>();

    /** What a line starts with. */
    enum Style {
        PLAIN,
        TIMED,
        /** The syslog priority in angle brackets, which systemd's journal reads and removes. */
        JOURNAL
    }

    private enum Severity {
        ERROR(Level.SEVERE, 3, "ERROR "),
        WARN(Level.WARNING, 4, "WARN "),
        INFO(Level.INFO, 6, ""),
        DEBUG(Level.ALL, 7, "DEBUG ");

        final int minLevel;
        final int syslogPriority;
        final String label;

        Severity(Level minLevel, int syslogPriority, String label) {
            this.minLevel = minLevel.intValue();
            this.syslogPriority = syslogPriority;
            this.label = label;
        }

        static Severity of(Level level) {
            return Arrays.stream(values())
                    .filter(each -> level.intValue() >= each.minLevel)
                    .findFirst()
                    .orElseThrow();
        }
    }

    LogHandler(PrintWriter err, Style style) {
        this.err = err;
        this.style = style;
    }

    @Override
    public synchronized void publish(LogRecord record) {
        String text = new SimpleFormatter().formatMessage(record)
                + (record.getThrown() == null ? "" : " (" + record.getThrown() + ")");
        String source = String.valueOf(record.getLoggerName());
        if (!source.startsWith("io.meanmesh")) {
            if (text.startsWith(HARMLESS_SQLITE_ERROR)) {
                return;
            }
            text = source + ": " + text;
            if (libraryCounts.size() >= MAX_COUNTED) {
                libraryCounts.clear();
            }
            // A library may say the same at every sample, so only the 1st, 2nd, 4th, 8th... time is shown.
            long count = libraryCounts.merge(text, 1L, Long::sum);
            if (Long.bitCount(count) > 1) {
                return;
            }
            text += count > 1 ? " (" + count + " times so far)" : "";
        }
        Severity severity = Severity.of(record.getLevel());
        String prefix =
                switch (style) {
                    case PLAIN -> severity.label;
                    case TIMED -> record.getInstant().truncatedTo(ChronoUnit.SECONDS) + " " + severity.label;
                    case JOURNAL -> "<" + severity.syslogPriority + ">";
                };
        err.println(prefix + text.replaceAll("\\p{Cc}", " "));
        if (record.getThrown() != null && Logger.getLogger("").isLoggable(Level.FINE)) {
            record.getThrown().printStackTrace(err);
        }
        flush();
    }

    @Override
    public void flush() {
        err.flush();
    }

    @Override
    public void close() {
        flush();
    }
}
