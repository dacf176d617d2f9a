package io.meanmesh.coordinator.backup;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.journal.DiskJournal;
import io.meanmesh.transport.host.FileDisk;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * Puts a backup's files in their places. All are unpacked and checked before any is replaced, and those that are in the
 * way are renamed, never deleted.
 */
public final class Restore {
    private static final int MAX_MANIFEST_BYTES = 4096;

    private final DataFiles data;

    /** For each place, the unpacked file that waits beside it. */
    private final Map<Path, Path> unpacked = new LinkedHashMap<>();

    /**
     * What was done.
     *
     * @param time when the backup was made
     * @param setAside the new names of the files that were in the way
     */
    public record Result(String time, List<Path> restored, List<Path> setAside) {}

    private Restore(DataFiles data) {
        this.data = data;
    }

    /** Fails if a coordinator is using the state folder. */
    public static Result from(Path file, DataFiles data) throws IOException {
        try (ZipFile zip = new ZipFile(file.toFile())) {
            String time = manifest(zip).path("time").asText();
            makeFolder(data.state());
            FileDisk lock = lock(data.state());
            try (lock) {
                return new Restore(data).restore(zip, time);
            }
        } catch (ZipException | EOFException | JacksonException | IllegalArgumentException e) {
            throw new IOException("it is damaged, or no backup of meanmesh's", e);
        }
    }

    private static FileDisk lock(Path state) throws IOException {
        try {
            return new FileDisk(state);
        } catch (FileSystemException e) {
            throw e;
        } catch (IOException inUse) {
            throw new IOException("a coordinator is using that folder. Stop it first", inUse);
        }
    }

    private static JsonNode manifest(ZipFile zip) throws IOException {
        ZipEntry entry = zip.getEntry(DataFiles.MANIFEST);
        if (entry == null || zip.getEntry(DataFiles.JOURNAL + DiskJournal.STATE) == null) {
            throw new ZipException();
        }
        try (InputStream in = zip.getInputStream(entry)) {
            JsonNode manifest = Json.parse(new String(in.readNBytes(MAX_MANIFEST_BYTES), StandardCharsets.UTF_8));
            if (manifest.path("format").asInt() > DataFiles.FORMAT) {
                throw new IOException(
                        "it has format " + manifest.path("format") + ", from a later meanmesh. Upgrade this one");
            }
            return manifest;
        }
    }

    private Result restore(ZipFile zip, String time) throws IOException {
        try {
            for (ZipEntry entry : Collections.list(zip.entries())) {
                Path place = placeOf(entry.getName());
                if (place != null) {
                    unpack(zip, entry, place);
                }
            }
            List<Path> setAside = setAside();
            for (Map.Entry<Path, Path> each : unpacked.entrySet()) {
                Files.move(each.getValue(), each.getKey());
            }
            try (Stream<Path> made = Files.list(data.state())) {
                for (Path file : made.filter(
                                file -> file.getFileName().toString().startsWith("."))
                        .toList()) {
                    adoptOwner(file);
                }
            }
            return new Result(time, List.copyOf(unpacked.keySet()), setAside);
        } finally {
            for (Path part : unpacked.values()) {
                Files.deleteIfExists(part);
            }
        }
    }

    /** Null for an entry that needs none. No name in a backup can choose a place of its own. */
    private @Nullable Path placeOf(String entry) throws ZipException {
        String name = entry.substring(entry.indexOf('/') + 1);
        if (entry.startsWith(DataFiles.JOURNAL) && DiskJournal.isOwnFile(name)) {
            return data.state().resolve(name);
        }
        return switch (entry) {
            case DataFiles.STORE -> data.store();
            case DataFiles.OUTPUT -> data.output();
            case DataFiles.MANIFEST, DataFiles.JOURNAL -> null;
            default -> throw new ZipException();
        };
    }

    private void unpack(ZipFile zip, ZipEntry entry, Path place) throws IOException {
        makeFolder(parent(place));
        Path part = withSuffix(place, ".restoring");
        Files.deleteIfExists(part);
        unpacked.put(place, part);
        try (CheckedInputStream in = new CheckedInputStream(zip.getInputStream(entry), new CRC32());
                FileChannel out = FileChannel.open(part, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
            in.transferTo(Channels.newOutputStream(out));
            out.force(true);
            if (in.getChecksum().getValue() != entry.getCrc()) {
                throw new ZipException();
            }
        }
        adoptOwner(part);
    }

    /** SQLite finds a store's log by the store's name, so the log is renamed to go with that. */
    private List<Path> setAside() throws IOException {
        Set<Path> files = new LinkedHashSet<>(data.journal());
        files.addAll(unpacked.keySet());
        int number = 1;
        while (isTaken(files, ".before-restore-" + number)) {
            number++;
        }
        List<Path> moved = new ArrayList<>();
        for (Path file : files) {
            for (String log : file.equals(data.store()) ? List.of("", "-wal", "-shm") : List.of("")) {
                if (Files.exists(withSuffix(file, log))) {
                    moved.add(Files.move(withSuffix(file, log), withSuffix(file, ".before-restore-" + number + log)));
                }
            }
        }
        return moved;
    }

    private static boolean isTaken(Set<Path> files, String suffix) {
        return files.stream().anyMatch(file -> Files.exists(withSuffix(file, suffix)));
    }

    private static void makeFolder(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            makeFolder(parent(folder));
            adoptOwner(Files.createDirectory(folder));
        }
    }

    /** Gives a file that root has made to the owner of its folder, as whom the service runs. */
    private static void adoptOwner(Path file) throws IOException {
        PosixFileAttributeView view =
                Files.getFileAttributeView(file, PosixFileAttributeView.class, LinkOption.NOFOLLOW_LINKS);
        if (view != null && "root".equals(System.getProperty("user.name"))) {
            PosixFileAttributes folder = Files.readAttributes(parent(file), PosixFileAttributes.class);
            view.setOwner(folder.owner());
            view.setGroup(folder.group());
        }
    }

    private static Path parent(Path file) {
        return Objects.requireNonNull(file.toAbsolutePath().getParent());
    }

    private static Path withSuffix(Path file, String suffix) {
        return file.resolveSibling(file.getFileName() + suffix);
    }
}
