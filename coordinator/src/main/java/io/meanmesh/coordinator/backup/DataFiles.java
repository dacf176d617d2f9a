package io.meanmesh.coordinator.backup;

import io.meanmesh.coordinator.journal.DiskJournal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where a coordinator keeps its data, and the names of the same in a backup, which is a ZIP file.
 *
 * @param output null if it writes none
 */
public record DataFiles(Path state, Path store, @Nullable Path output) {
    static final int FORMAT = 1;
    static final String MANIFEST = "meanmesh-backup.json";
    static final String STORE = "runs.db";
    static final String OUTPUT = "average.csv";

    /** Before the name of each of the journal's files. */
    static final String JOURNAL = "state/";

    /** The files of the journal that are in the state folder now, sorted by name. */
    List<Path> journal() throws IOException {
        try (Stream<Path> files = Files.list(state)) {
            return files.filter(file -> DiskJournal.isOwnFile(file.getFileName().toString()))
                    .sorted()
                    .toList();
        }
    }
}
