package io.meanmesh.coordinator.backup;

import io.meanmesh.console.Version;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.journal.DiskJournal;
import io.meanmesh.coordinator.store.StoreCopy;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;

/**
 * Writes a backup, whether the coordinator runs or not.
 *
 * <p>The files are copied one after another, in an order that leaves what a power cut could have left: the output and
 * the store, which catch up from the journal, then the checkpoint, and last the blocks, which move that on. A last line
 * may be torn, and is cut off when the coordinator starts.
 */
public final class Backup {
    /** The blocks' file is renamed about once in 64 MB, and a copy that saw that is begun again. */
    private static final int TRIES = 3;

    private Backup() {}

    /** Replaces an older file only with a whole backup. */
    public static void write(DataFiles data, Path file) throws IOException {
        if (!Files.exists(data.state().resolve(DiskJournal.STATE))) {
            throw new IOException(data.state() + " has no " + DiskJournal.STATE + ", or cannot be read by this user");
        }
        if (Files.exists(file) && !isBackup(file)) {
            throw new IOException("it exists, and is not an earlier backup. Give another name");
        }
        Path folder = Objects.requireNonNull(file.toAbsolutePath().getParent());
        Path part = Files.createTempFile(folder, ".backup", ".part");
        try {
            for (int tries = 1; !copyAll(data, part); tries++) {
                if (tries == TRIES) {
                    throw new IOException("the files in " + data.state() + " keep changing their names");
                }
            }
            Files.move(part, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(part);
        }
    }

    /** An empty file counts, as {@code mktemp} makes one. */
    private static boolean isBackup(Path file) throws IOException {
        if (!Files.isRegularFile(file)) {
            return false;
        }
        try (ZipInputStream zip = new ZipInputStream(Files.newInputStream(file))) {
            ZipEntry first = zip.getNextEntry();
            return first == null ? Files.size(file) == 0 : first.getName().equals(DataFiles.MANIFEST);
        }
    }

    /** False if the journal's files changed their names meanwhile. */
    private static boolean copyAll(DataFiles data, Path part) throws IOException {
        try (FileChannel channel =
                        FileChannel.open(part, StandardOpenOption.WRITE, StandardOpenOption.TRUNCATE_EXISTING);
                ZipOutputStream zip =
                        new ZipOutputStream(new BufferedOutputStream(Channels.newOutputStream(channel)))) {
            zip.putNextEntry(new ZipEntry(DataFiles.MANIFEST));
            zip.write(Json.line(Json.object()
                            .put("format", DataFiles.FORMAT)
                            .put("version", Version.number())
                            .put("time", Instant.now().toString()))
                    .getBytes(StandardCharsets.UTF_8));
            if (data.output() != null && Files.isRegularFile(data.output())) {
                add(zip, DataFiles.OUTPUT, data.output());
            }
            if (Files.exists(data.store())) {
                addStore(zip, data.store(), part.resolveSibling(part.getFileName() + ".db"));
            }
            boolean isWhole = addJournal(zip, data);
            zip.finish();
            zip.flush();
            channel.force(true);
            return isWhole;
        }
    }

    private static void addStore(ZipOutputStream zip, Path store, Path copy) throws IOException {
        try {
            StoreCopy.write(store, copy);
            add(zip, DataFiles.STORE, copy);
        } finally {
            Files.deleteIfExists(copy);
        }
    }

    private static boolean addJournal(ZipOutputStream zip, DataFiles data) throws IOException {
        List<Path> files = data.journal();
        try {
            for (Path file : files.stream()
                    .sorted(Comparator.comparing(each -> each.toString().endsWith(".jsonl")))
                    .toList()) {
                add(zip, DataFiles.JOURNAL + file.getFileName(), file);
            }
        } catch (NoSuchFileException renamed) {
            return false;
        }
        return files.equals(data.journal());
    }

    private static void add(ZipOutputStream zip, String name, Path file) throws IOException {
        zip.putNextEntry(new ZipEntry(name));
        Files.copy(file, zip);
    }
}
