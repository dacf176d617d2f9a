package io.meanmesh.cli.init;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The folder that describes a cluster. The Ansible role relies on this layout.
 *
 * <pre>
 * cluster.yaml    defaults for nodes that are added later
 * ca/             the certificate authority; never leaves this folder
 * coordinator/    goes to the coordinator
 * nodes/NAME/     goes to that node
 * inventory/      a file for each host
 * revoked/NAME.1/ a revoked node's files
 * </pre>
 */
final class ClusterFolder {
    /** The port of the first agent on a host. Further agents on that host take the next free ones. */
    private static final int AGENT_PORT = 7401;

    private static final Pattern LISTEN = Pattern.compile("(?m)^listen:.*:(\\d{1,5})");

    private final Path root;
    private final CertificateStore certificates;
    private final NodeDefaults defaults;
    private final Consumer<String> warnings;

    ClusterFolder(Path root, Consumer<String> warnings) throws IOException {
        this.root = root;
        this.warnings = warnings;
        certificates = new CertificateStore(root.resolve("ca"));
        defaults = NodeDefaults.read(root.resolve("cluster.yaml"));
    }

    static boolean existsAt(Path root) {
        return Files.exists(root.resolve("ca")) || Files.exists(root.resolve("cluster.yaml"));
    }

    /** Creates the folder of a cluster that has a coordinator and no nodes yet. */
    static void create(Path root, SshHost coordinator, int port, String sensor) throws IOException {
        Path coordinatorFolder = root.resolve("coordinator");
        SafeFiles.createIfAbsent(root.resolve(".gitignore"), Templates.GITIGNORE);
        CertificateStore.create(root.resolve("ca")).issue("coordinator", "coordinator", coordinatorFolder);
        Files.createDirectories(coordinatorFolder.resolve("data"));
        SafeFiles.createIfAbsent(
                coordinatorFolder.resolve("coordinator.yaml"), Templates.coordinator(port, 1, Templates.LIVE));
        SafeFiles.createIfAbsent(
                root.resolve("inventory/coordinator.yaml"),
                Templates.inventory(Templates.COORDINATORS, "coordinator", coordinator));
        SafeFiles.createIfAbsent(
                root.resolve("cluster.yaml"), Templates.cluster(new NodeDefaults(coordinator.withPort(port), sensor)));
    }

    NodeDefaults defaults() {
        return defaults;
    }

    /** The names of all nodes that ever had a certificate, including revoked ones. */
    List<String> allNames() throws IOException {
        return certificates.names();
    }

    /** The names of the nodes that have a valid certificate. */
    List<String> members() throws IOException {
        List<String> members = new ArrayList<>();
        for (String name : allNames()) {
            if (certificates.hasValidCertificate(name)) {
                members.add(name);
            }
        }
        return members;
    }

    Path nodeFolder(String name) {
        return root.resolve("nodes").resolve(name);
    }

    Path coordinatorConfig() {
        return root.resolve("coordinator/coordinator.yaml");
    }

    Path inventory() {
        return root.resolve("inventory");
    }

    boolean hasKey(String name) {
        return Files.exists(nodeFolder(name).resolve("node.key"))
                && Files.exists(nodeFolder(name).resolve("node.crt"));
    }

    void add(NodeSpec node) throws IOException {
        archive(node.name());
        certificates.issue(node.name(), "node", nodeFolder(node.name()));
        writeMissingConfigs(node);
    }

    /** Writes whichever of a node's config and inventory entry is missing. */
    void writeMissingConfigs(NodeSpec node) throws IOException {
        Path config = nodeFolder(node.name()).resolve("agent.yaml");
        if (!Files.exists(config)) {
            String sensor = node.sensor() != null ? node.sensor() : defaults.sensor();
            SafeFiles.createIfAbsent(
                    config, Templates.agent(node.name(), defaults.coordinator(), freePort(node), sensor));
        } else if (!readOrEmpty(inventoryFile(node.name())).contains(Templates.address(node.host()))
                || (node.sensor() != null && !readOrEmpty(config).contains(node.sensor()))) {
            warnings.accept(node.name() + " keeps its settings. To change its host or sensor, edit "
                    + inventoryFile(node.name()) + " or " + config + ".");
        }
        SafeFiles.createIfAbsent(
                inventoryFile(node.name()), Templates.inventory(Templates.AGENTS, node.name(), node.host()));
    }

    void revoke(String name) throws IOException {
        certificates.revoke(name);
        archive(name);
    }

    /** Gives the coordinator the revocation list and, unless its config was edited, the number of nodes. */
    void updateCoordinator(int oldCount) throws IOException {
        Path config = coordinatorConfig();
        certificates.copyRevocationList(root.resolve("coordinator"));
        int newCount = members().size();
        if (newCount == oldCount) {
            return;
        }
        String text = readOrEmpty(config);
        int port = listenPort(text);
        String averaging = text.contains(Templates.LIVE) ? Templates.LIVE : Templates.IN_BLOCKS;
        if (text.equals(Templates.coordinator(port, Math.max(1, oldCount), averaging))) {
            SafeFiles.replace(config, Templates.coordinator(port, Math.max(1, newCount), averaging));
        } else {
            warnings.accept(
                    config + " was edited, so it is left alone. Check its \"nodes\": there are now " + newCount + ".");
        }
    }

    /** Moves a node's folder and inventory file to {@code revoked/NAME.N}, so that no key is ever overwritten. */
    private void archive(String name) throws IOException {
        if (!Files.exists(nodeFolder(name)) && !Files.exists(inventoryFile(name))) {
            return;
        }
        Path revokedFolder = Files.createDirectories(root.resolve("revoked"));
        int number = 1;
        while (Files.exists(revokedFolder.resolve(name + "." + number))) {
            number++;
        }
        Path destination = revokedFolder.resolve(name + "." + number);
        if (Files.exists(nodeFolder(name))) {
            Files.move(nodeFolder(name), destination);
        }
        if (Files.exists(inventoryFile(name))) {
            Files.move(inventoryFile(name), Files.createDirectories(destination).resolve("inventory.yaml"));
        }
    }

    /** Nodes that share a machine, as in a trial on one laptop, each need a port. */
    private int freePort(NodeSpec node) throws IOException {
        List<Integer> taken = new ArrayList<>();
        for (String other : allNames()) {
            Path config = nodeFolder(other).resolve("agent.yaml");
            if (Files.exists(config) && readOrEmpty(inventoryFile(other)).contains(Templates.address(node.host()))) {
                taken.add(listenPort(readOrEmpty(config)));
            }
        }
        int port = AGENT_PORT;
        while (taken.contains(port) || node.host().withPort(port).equals(defaults.coordinator())) {
            port++;
        }
        if (!taken.isEmpty()) {
            warnings.accept(node.name() + " shares its host, and listens on port " + port
                    + ". Start it by hand: the package runs one agent on a host.");
        }
        return port;
    }

    private Path inventoryFile(String name) {
        return inventory().resolve("node-" + name + ".yaml");
    }

    /** The port on a config's {@code listen} line, or 0 if it has none. */
    private static int listenPort(String config) {
        Matcher listen = LISTEN.matcher(config);
        return listen.find() ? Integer.parseInt(listen.group(1)) : 0;
    }

    private static String readOrEmpty(Path file) throws IOException {
        return Files.exists(file) ? new String(Files.readAllBytes(file), StandardCharsets.UTF_8) : "";
    }
}
