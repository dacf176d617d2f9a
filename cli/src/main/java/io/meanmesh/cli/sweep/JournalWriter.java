package io.meanmesh.cli.sweep;

import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Appends to a sweep's journal, which it locks, and looks up results in all the journals of its folder. */
final class JournalWriter implements AutoCloseable {
    private final Path file;
    private final RandomAccessFile out;

    /** The results from this journal and the folder's others. A finished run is never replaced. */
    private final Map<RunResult.Key, RunResult> runs = new HashMap<>();

    private final Set<String> versions = new TreeSet<>();

    /** The last request in this journal's file, or null if it has none. */
    private JournalContents.@Nullable Request request;

    private JournalWriter(Path file, RandomAccessFile out) {
        this.file = file;
        this.out = out;
    }

    /**
     * Opens or creates a shard's journal. If the folder has a journal with other settings, it refuses and writes
     * nothing.
     */
    static JournalWriter open(Path folder, Shard shard, Map<String, String> settings) {
        Path file = folder.resolve(shard.journalName());
        if (Files.exists(folder) && !Files.isDirectory(folder)) {
            throw new BadInputException("--output is a folder for a sweep, but " + folder + " is a file.");
        }
        try {
            Files.createDirectories(folder);
            var others = JournalContents.files(folder).stream()
                    .filter(other -> !other.equals(file))
                    .map(JournalContents::read)
                    .toList();
            others.forEach(other -> other.checkSettings(settings, "this one"));
            JournalWriter journal = new JournalWriter(file, new RandomAccessFile(file.toFile(), "rw"));
            try {
                others.forEach(journal::takeUp);
                journal.resume(settings);
                return journal;
            } catch (IOException | RuntimeException e) {
                journal.close();
                throw e;
            }
        } catch (IOException e) {
            throw new BadInputException("Cannot write " + file + ": " + FileErrors.describe(e), e);
        }
    }

    private void resume(Map<String, String> settings) throws IOException {
        if (inUse()) {
            throw new BadInputException(
                    "Another sweep is writing " + file + ". Wait for it, or give each its own --shard or --output.");
        }
        // Read through the locked handle: on POSIX, closing any other handle of the file would drop the lock.
        byte[] bytes = new byte[Math.toIntExact(out.length())];
        out.readFully(bytes);
        JournalContents history = JournalContents.parse(file, bytes);
        history.checkSettings(settings, "this one");
        takeUp(history);
        request = history.request();
        out.setLength(history.length());
        if (history.length() == 0) {
            append(new JournalContents.Header(settings));
        }
    }

    private void takeUp(JournalContents history) {
        history.runs().forEach(this::remember);
        if (!history.runs().isEmpty()) {
            versions.add(history.version());
        }
    }

    /** The other versions of meanmesh that began a journal with results. */
    List<String> otherVersions(String own) {
        return versions.stream().filter(version -> !version.equals(own)).toList();
    }

    private boolean inUse() {
        try {
            return out.getChannel().tryLock() == null;
        } catch (OverlappingFileLockException e) {
            return true;
        } catch (IOException e) {
            return false; // Some network file systems have no locks.
        }
    }

    Optional<RunResult> find(RunResult.Key key) {
        return Optional.ofNullable(runs.get(key));
    }

    void recordRequest(JournalContents.Request newRequest) {
        if (!newRequest.equals(request)) {
            request = newRequest;
            append(newRequest);
        }
    }

    void add(RunResult run) {
        if (remember(run)) {
            append(run);
        }
    }

    /** Keeps a result unless the run is already finished, and returns whether that changed anything. */
    private boolean remember(RunResult run) {
        RunResult known = runs.get(run.key());
        boolean changed = known == null || (!known.finished() && !known.equals(run));
        if (changed) {
            runs.put(run.key(), run);
        }
        return changed;
    }

    private void append(Record entry) {
        try {
            out.write(JournalContents.encode(entry));
        } catch (IOException e) {
            throw failure(e);
        }
    }

    @Override
    public void close() {
        try {
            out.close();
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private UncheckedIOException failure(IOException e) {
        return new UncheckedIOException("Cannot write " + file + ": " + FileErrors.describe(e), e);
    }
}
