package io.meanmesh.console;

import io.meanmesh.hal.BadInputException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Sets up the log. meanmesh and its libraries log through SLF4J, whose back end is {@code java.util.logging}. By
 * default the log has meanmesh's own information, and everyone's warnings and errors.
 */
public final class Logging {
    private static final String LEVEL_VARIABLE = "MEANMESH_LOG";
    private static final Map<String, Level> LEVELS =
            Map.of("error", Level.SEVERE, "warn", Level.WARNING, "info", Level.INFO, "debug", Level.FINE);

    static {
        System.getProperties().putIfAbsent("java.util.logging.manager", LastingLogManager.class.getName());
    }

    /** Held here, as a logger that nobody refers to forgets its level. */
    private static final Logger OWN = Logger.getLogger("io.meanmesh");

    private Logging() {}

    /** The usual manager drops its handlers as soon as a shutdown begins, and with them a service's last lines. */
    public static final class LastingLogManager extends LogManager {
        @Override
        public void reset() {}
    }

    /** For a command that someone is watching: lines with no times. */
    static void forCommand(PrintWriter err) {
        install(new LogHandler(err, LogHandler.Style.PLAIN), System.getenv(LEVEL_VARIABLE));
    }

    /** For a service: lines with times, or with priorities if they go to systemd's journal, which adds the times. */
    public static void forService(PrintWriter err) {
        LogHandler.Style style = writesToJournal() ? LogHandler.Style.JOURNAL : LogHandler.Style.TIMED;
        install(new LogHandler(err, style), System.getenv(LEVEL_VARIABLE));
    }

    static void install(Handler handler, @Nullable String levelName) {
        Level level =
                LEVELS.get(levelName == null || levelName.isEmpty() ? "info" : levelName.toLowerCase(Locale.ROOT));
        if (level == null) {
            throw new BadInputException(LEVEL_VARIABLE + " is \"" + levelName + "\". Give error, warn, info or debug.");
        }
        Logger root = Logger.getLogger("");
        Arrays.stream(root.getHandlers()).forEach(root::removeHandler);
        root.addHandler(handler);
        root.setLevel(level.equals(Level.INFO) ? Level.WARNING : level);
        OWN.setLevel(level);
    }

    /** JOURNAL_STREAM is the stream's device and inode. A terminal may have inherited it, so they are compared. */
    private static boolean writesToJournal() {
        String stream = System.getenv("JOURNAL_STREAM");
        if (stream == null) {
            return false;
        }
        try {
            Map<String, Object> stderr = Files.readAttributes(Path.of("/proc/self/fd/2"), "unix:dev,ino");
            return stream.equals(stderr.get("dev") + ":" + stderr.get("ino"));
        } catch (IOException | UnsupportedOperationException notLinux) {
            return false;
        }
    }
}
