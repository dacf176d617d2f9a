package io.meanmesh.datasets.shape;

import io.meanmesh.hal.BadInputException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A temporary file for sorted runs that do not fit in memory. It is created on the first write. */
final class SpillFile implements AutoCloseable {
    private @Nullable Path path;
    private @Nullable RandomAccessFile file;

    private RandomAccessFile file() throws IOException {
        if (file == null) {
            path = Files.createTempFile("meanmesh-", ".sorted");
            file = new RandomAccessFile(path.toFile(), "rw");
            // On Unix an open file can be deleted and still used, so even a killed process leaves nothing behind.
            if (!path.toFile().delete()) {
                path.toFile().deleteOnExit();
            }
        }
        return file;
    }

    /** Appends bytes, and returns the offset at which they start. */
    long append(byte[] bytes, int length) {
        try {
            long start = file().length();
            file().seek(start);
            file().write(bytes, 0, length);
            return start;
        } catch (IOException e) {
            throw failed(e);
        }
    }

    void read(long start, byte[] bytes, int length) {
        try {
            file().seek(start);
            file().readFully(bytes, 0, length);
        } catch (IOException e) {
            throw failed(e);
        }
    }

    private static BadInputException failed(IOException e) {
        return new BadInputException(
                "Sorting the readings in " + System.getProperty("java.io.tmpdir") + " failed (" + e.getMessage()
                        + "). Make room there, or name another folder with JAVA_OPTS=-Djava.io.tmpdir=FOLDER.",
                e);
    }

    @Override
    public void close() {
        if (file != null && path != null) {
            try {
                file.close();
            } catch (IOException e) {
                throw failed(e);
            }
            path.toFile().delete();
        }
    }
}
