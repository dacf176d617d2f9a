package io.meanmesh.transport.cipher;

import com.google.protobuf.ByteString;
import io.meanmesh.transport.host.FileErrors;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Properties;
import java.util.function.Function;
import java.util.zip.CRC32C;

/**
 * The text of a radio key file: lines of {@code name: value}, with a version, the kind of holder, and a checksum of the
 * values. Without that a damaged key would only show as a node that hears no one. No message quotes a key.
 */
final class KeyText {
    private static final int VERSION = 1;
    private static final int MAX_BYTES = 4096;
    private static final String REMEDY = " Copy it again from the folder that \"meanmesh init\" made.";

    /** Whose keys a file holds, and the names of its values, in order. */
    enum Holder {
        NODE("a node's radio key", "certificate", "address", "own-key", "generation", "network-key", "coordinator"),
        COORDINATOR("the coordinator's radio key", "master-key", "coordinator");

        private final String description;

        @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
        private final List<String> names;

        Holder(String description, String... names) {
            this.description = description;
            this.names = List.of(names);
        }

        private String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private KeyText() {}

    static String write(Holder holder, List<String> values) {
        StringBuilder text =
                new StringBuilder("# This is " + holder.description + ". Keep it secret, and unchanged.\n");
        text.append("version: " + VERSION + "\nholder: " + holder.word() + "\n");
        for (int i = 0; i < values.size(); i++) {
            text.append(holder.names.get(i) + ": " + values.get(i) + "\n");
        }
        return text + "checksum: " + checksum(values) + "\n";
    }

    /** @param parser takes the values in order, and throws IllegalArgumentException if they are malformed */
    static <T> T read(Path file, Holder holder, Function<List<String>, T> parser) throws IOException {
        try {
            Properties lines = load(file);
            checkKind(file, holder, value(lines, "version"), value(lines, "holder"));
            List<String> values =
                    holder.names.stream().map(name -> value(lines, name)).toList();
            if (holder.word().equals(value(lines, "holder")) && checksum(values).equals(value(lines, "checksum"))) {
                return parser.apply(values);
            }
        } catch (IllegalArgumentException malformed) {
            throw damaged(file);
        }
        throw damaged(file);
    }

    static String hex(ByteString bytes) {
        return HexFormat.of().formatHex(bytes.toByteArray());
    }

    static ByteString bytes(String hex) {
        return ByteString.copyFrom(HexFormat.of().parseHex(hex));
    }

    private static void checkKind(Path file, Holder wanted, String version, String holder) throws IOException {
        if (!version.matches("[1-9]\\d{0,8}")) {
            throw new IOException(file + " is not a radio key." + REMEDY);
        }
        if (Integer.parseInt(version) != VERSION) {
            throw new IOException(file + " has version " + version + ", and this meanmesh reads version " + VERSION
                    + ". Upgrade meanmesh.");
        }
        for (Holder other : Holder.values()) {
            if (other != wanted && other.word().equals(holder)) {
                throw new IOException(file + " is " + other.description + ", not " + wanted.description + "." + REMEDY);
            }
        }
    }

    private static Properties load(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            Properties lines = new Properties();
            lines.load(new ByteArrayInputStream(in.readNBytes(MAX_BYTES)));
            return lines;
        } catch (IOException e) {
            throw new IOException("Cannot read " + file + ": " + FileErrors.describe(e) + REMEDY, e);
        }
    }

    private static String value(Properties lines, String name) {
        return lines.getProperty(name, "").strip();
    }

    private static String checksum(List<String> values) {
        CRC32C sum = new CRC32C();
        sum.update(String.join("\n", values).getBytes(StandardCharsets.UTF_8));
        return HexFormat.of().toHexDigits((int) sum.getValue());
    }

    private static IOException damaged(Path file) {
        return new IOException(file + " is damaged." + REMEDY);
    }
}
