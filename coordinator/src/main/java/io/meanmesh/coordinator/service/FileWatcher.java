package io.meanmesh.coordinator.service;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A file that is looked at now and again. A change counts once it has stood still, so no half-written file is read. */
final class FileWatcher {
    private final @Nullable Path file;
    private byte[] seen;
    private byte[] taken;

    FileWatcher(@Nullable Path file) {
        this.file = file;
        seen = read();
        taken = seen;
    }

    /** True once for each change. */
    boolean changed() {
        byte[] before = seen;
        seen = read();
        if (Arrays.equals(seen, before) && !Arrays.equals(seen, taken) && seen.length > 0) {
            taken = seen;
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
