package io.meanmesh.coordinator.service;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Polls a file. A change counts only when two polls in a row agree, so that no half-written file is read. */
final class FileWatcher {
    private final @Nullable Path file;
    private byte[] seen;
    private byte[] reported;

    FileWatcher(@Nullable Path file) {
        this.file = file;
        seen = read();
        reported = seen;
    }

    /** True once for each change. */
    boolean changed() {
        byte[] before = seen;
        seen = read();
        if (Arrays.equals(seen, before) && !Arrays.equals(seen, reported) && seen.length > 0) {
            reported = seen;
            return true;
        }
        return false;
    }

    private byte[] read() {
        try {
            return file == null || !Files.isRegularFile(file) ? new byte[0] : Files.readAllBytes(file);
        } catch (IOException beingReplaced) {
            return new byte[0];
        }
    }
}
