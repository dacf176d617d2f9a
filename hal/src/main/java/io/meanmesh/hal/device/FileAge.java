package io.meanmesh.hal.device;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** How long ago a file was written. The wall clock is asked only once for each write, as a board's may jump. */
final class FileAge {
    private @Nullable FileTime written;
    private long ageMillisWhenSeen;
    private long seenAtNanos;

    /** Zero for a kernel's file, which measures as it is read. */
    Duration of(Path file) throws SensorException {
        BasicFileAttributes attributes;
        try {
            attributes = Files.readAttributes(file, BasicFileAttributes.class);
        } catch (IOException e) {
            throw KernelFile.toSensorException(file, e);
        }
        // Whatever such a file holds, its size is a page in sysfs, and 0 in procfs. Its time means nothing.
        if (attributes.size() == 0 || attributes.size() >= KernelFile.MAX_BYTES) {
            return Duration.ZERO;
        }
        if (!attributes.lastModifiedTime().equals(written)) {
            written = attributes.lastModifiedTime();
            ageMillisWhenSeen = Math.max(0, System.currentTimeMillis() - written.toMillis());
            seenAtNanos = System.nanoTime();
        }
        return Duration.ofMillis(ageMillisWhenSeen).plusNanos(System.nanoTime() - seenAtNanos);
    }
}
