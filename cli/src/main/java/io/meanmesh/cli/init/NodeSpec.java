package io.meanmesh.cli.init;

import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A node as the command line or a hosts file gives it. Null sensors stand for the cluster's default. */
record NodeSpec(String name, SshHost host, @Nullable Sensing sensors) {
    /** The coordinator's own name, and the inventory's groups. */
    private static final Set<String> RESERVED =
            Set.of("coordinator", "all", "ungrouped", Templates.AGENTS, Templates.COORDINATORS);

    NodeSpec {
        if (!name.matches("[A-Za-z0-9][\\w.-]{0,62}")) {
            throw new BadInputException("\"" + name + "\" cannot be a node's name. Use 1 to 63 letters, digits, dots,"
                    + " underscores and hyphens, starting with a letter or digit.");
        }
        if (RESERVED.contains(name.toLowerCase(Locale.ROOT))) {
            throw new BadInputException(
                    "The name \"" + name + "\" is reserved. Give the node another: NAME=" + host.address() + ".");
        }
    }

    /** Reads {@code [NAME=][USER@]HOST[:SSH_PORT]}. */
    static NodeSpec parse(String text, @Nullable Sensing sensors) {
        int equals = text.indexOf('=');
        SshHost host = SshHost.parse(text.substring(equals + 1));
        return new NodeSpec(equals < 0 ? host.shortName() : text.substring(0, equals), host, sensors);
    }

    /**
     * Reads a hosts file: on each line a node and optionally its sensors. A # at the start of a word begins a comment.
     */
    static List<NodeSpec> read(Path file, @Nullable Sensing sensors) {
        List<String> lines;
        try {
            lines = new String(Files.readAllBytes(file), StandardCharsets.UTF_8)
                    .replace("\uFEFF", "")
                    .lines()
                    .toList();
        } catch (IOException e) {
            throw new BadInputException("Cannot read " + file + ": " + FileErrors.describe(e), e);
        }
        List<NodeSpec> nodes = new ArrayList<>();
        for (int i = 0; i < lines.size(); i++) {
            String[] words = lines.get(i).replaceFirst("(^|\\s)#.*", "").strip().split("\\s+", 2);
            try {
                if (!words[0].isEmpty()) {
                    nodes.add(parse(words[0], words.length > 1 ? Sensing.parse(words[1]) : sensors));
                }
            } catch (BadInputException e) {
                throw new BadInputException(file + ", line " + (i + 1) + ": " + e.getMessage(), e);
            }
        }
        return nodes;
    }
}
