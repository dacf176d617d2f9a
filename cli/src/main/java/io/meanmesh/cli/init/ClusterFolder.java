package io.meanmesh.cli.init;

import io.meanmesh.hal.BadInputException;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The folder that describes a cluster. The Ansible role relies on this layout.
 *
 * <pre>
 * cluster.yaml    defaults for nodes that are added later
 * ca/             the certificate authority, and a radio's master key; never leaves this folder
 * coordinator/    goes to the coordinator
 * nodes/NAME/     goes to that node
 * inventory/      a file for each host
 * revoked/NAME.1/ a revoked node's files
 * </pre>
 */
final class ClusterFolder {
    /** The port of the first agent on a host. Further agents on that host take the next free ones. */
    private static final int AGENT_PORT = 7401;

    private static final String ARCHIVED_INVENTORY = "inventory.yaml";

    private static final Pattern LISTEN = Pattern.compile("(?m)^listen:.*:(\\d{1,5})");

    private static final Pattern HTTP = Pattern.compile("(?m)^http:.*:(\\d{1,5})");
    private static final Pattern OF_ZONES = Pattern.compile("(?m)^quantities:(.*\\R\\h*-)*.*/");
    private static final Pattern COORDINATOR = Pattern.compile("(?m)^coordinator:");

    private final Path root;
    private final CertificateStore certificates;
    private final NodeDefaults defaults;
    private final NodeDefaults forNewNodes;
    private final Consumer<String> warnings;

    /** Null unless the nodes have radios. */
    private final @Nullable RadioKeys radioKeys;

    /** @param edit changes what new nodes get, this once */
    ClusterFolder(Path root, UnaryOperator<NodeDefaults> edit, Consumer<String> warnings) throws IOException {
        this.root = root;
        this.warnings = warnings;
        certificates = new CertificateStore(root.resolve("ca"));
        defaults = NodeDefaults.read(root.resolve("cluster.yaml"));
        forNewNodes = edit.apply(defaults);
        if (defaults.radio() == null && RadioKeys.existIn(root.resolve("ca"))) {
            throw new BadInputException(root.resolve("cluster.yaml")
                    + " needs the line \"radio: SPEC\", as the cluster was made with a radio.");
        }
        radioKeys = defaults.radio() == null ? null : new RadioKeys(root.resolve("ca"));
    }

    static boolean existsAt(Path root) {
        return Files.exists(root.resolve("ca")) || Files.exists(root.resolve("cluster.yaml"));
    }

    /** Creates the folder of a cluster that has a coordinator and no nodes yet. */
    static void create(Path root, SshHost coordinator, int port, NodeDefaults defaults, String averaging)
            throws IOException {
        Path coordinatorFolder = root.resolve("coordinator");
        SafeFiles.createIfAbsent(root.resolve(".gitignore"), Templates.GITIGNORE);
        CertificateStore.create(root.resolve("ca"))
                .issue("coordinator", "coordinator", CertificateAuthority.newSerial(), coordinatorFolder);
        if (defaults.radio() != null) {
            RadioKeys.create(root.resolve("ca"), coordinatorFolder);
        }
        Files.createDirectories(coordinatorFolder.resolve("data"));
        SafeFiles.createIfAbsent(
                coordinatorFolder.resolve("coordinator.yaml"),
                Templates.coordinator(port, 1, averaging, defaults.radio() != null));
        SafeFiles.createIfAbsent(
                root.resolve("inventory/coordinator.yaml"),
                Templates.inventory(Templates.COORDINATORS, "coordinator", coordinator));
        SafeFiles.createIfAbsent(root.resolve("cluster.yaml"), Templates.cluster(defaults));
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

    Path nodeConfig(String name) {
        return nodeFolder(name).resolve("agent.yaml");
    }

    /** Whether a node has both a radio and a connection to the coordinator. */
    boolean isBorder(String name) throws IOException {
        return radioKeys != null
                && COORDINATOR.matcher(readOrEmpty(nodeConfig(name))).find();
    }

    List<String> borders() throws IOException {
        List<String> borders = new ArrayList<>();
        for (String name : members()) {
            if (isBorder(name)) {
                borders.add(name);
            }
        }
        return borders;
    }

    int revokedCount() {
        return certificates.revokedCount();
    }

    Path coordinatorConfig() {
        return root.resolve("coordinator/coordinator.yaml");
    }

    /** Whether the coordinator's config asks for any zone's quantity. */
    boolean averagesZones() throws IOException {
        return OF_ZONES.matcher(readOrEmpty(coordinatorConfig())).find();
    }

    Path inventory() {
        return root.resolve("inventory");
    }

    boolean hasKey(String name) {
        return Files.exists(nodeFolder(name).resolve("node.key"))
                && Files.exists(nodeFolder(name).resolve("node.crt"));
    }

    /** @param isBorder matters only with a radio */
    void add(NodeSpec node, boolean isBorder) throws IOException {
        archive(node.name());
        BigInteger serial = radioKeys == null
                ? CertificateAuthority.newSerial()
                : CertificateAuthority.newSerial(certificates.nextRadioAddress());
        certificates.issue(node.name(), "node", serial, nodeFolder(node.name()));
        Optional<Path> earlier = lastArchive(node.name());
        if (earlier.isPresent()) {
            keepSettings(node, isBorder, earlier.get());
        }
        writeMissingFiles(node, isBorder);
    }

    /** A node that gets a new key keeps its config and the files beside it, but for what the request names. */
    private void keepSettings(NodeSpec node, boolean isBorder, Path earlier) throws IOException {
        Path folder = nodeFolder(node.name());
        for (Path file : SafeFiles.list(earlier)) {
            String name = String.valueOf(file.getFileName());
            if (name.equals(ARCHIVED_INVENTORY)) {
                SafeFiles.createIfAbsent(inventoryFile(node.name()), Templates.moved(readOrEmpty(file), node.host()));
            } else if (Files.isRegularFile(file) && !name.contains(".key") && !Files.exists(folder.resolve(name))) {
                Files.copy(file, folder.resolve(name), StandardCopyOption.COPY_ATTRIBUTES);
            }
        }
        Path config = nodeConfig(node.name());
        if (Files.exists(config)) {
            String text = readOrEmpty(config);
            text = node.sensors() == null
                    ? text
                    : ConfigText.with(text, "sensor", node.sensors().yaml());
            text = radioKeys != null && isBorder ? ConfigText.with(text, "coordinator", "") : text;
            ClusterRadio radio = forNewNodes.radio();
            text = radio == null || radio.equals(defaults.radio())
                    ? text
                    : ConfigText.with(text, "radio", ConfigText.quote(radio.spec()));
            SafeFiles.replace(config, ConfigText.withCoordinator(text, defaults.coordinator()));
            warnings.accept(node.name() + " keeps the settings that it had with its old key, in " + config + ".");
        }
    }

    /** Puts a member in a zone. */
    void setZone(String name, String zone) throws IOException {
        SafeFiles.replace(
                nodeConfig(name), ConfigText.with(readOrEmpty(nodeConfig(name)), "zone", ConfigText.quote(zone)));
    }

    /** Points every file at the coordinator's new host and port. Its certificate names no host, and stays. */
    void moveCoordinator(@Nullable SshHost host, @Nullable Integer port) throws IOException {
        String before = defaults.coordinator();
        int newPort = port != null ? port : Integer.parseInt(before.replaceFirst(".*:", ""));
        String address = host != null ? host.withPort(newPort) : before.replaceFirst("\\d+$", "" + newPort);
        for (String name : members()) {
            if (Files.exists(nodeConfig(name))) {
                edit(nodeConfig(name), text -> ConfigText.withCoordinator(text, address));
            }
        }
        if (port != null) {
            edit(coordinatorConfig(), text -> text.replaceFirst("(?m)^(listen:.*:)\\d+", "$1" + port));
        }
        if (host != null) {
            edit(inventory().resolve("coordinator.yaml"), text -> Templates.moved(text, host));
        }
        // Last, so that a move which fails half way can be asked for again.
        edit(root.resolve("cluster.yaml"), text -> ConfigText.withCoordinator(text, address));
    }

    private static void edit(Path file, UnaryOperator<String> change) throws IOException {
        SafeFiles.replace(file, change.apply(new String(Files.readAllBytes(file), StandardCharsets.UTF_8)));
    }

    /** Writes whichever of a node's radio key, config and inventory entry is missing. */
    void writeMissingFiles(NodeSpec node, boolean isBorder) throws IOException {
        if (radioKeys != null) {
            radioKeys.writeMissing(nodeFolder(node.name()), revokedCount());
        }
        Path config = nodeConfig(node.name());
        if (!Files.exists(config)) {
            Sensing sensors = Objects.requireNonNullElse(node.sensors(), defaults.sensors());
            int port = freePort(node);
            String links = forNewNodes.radio() == null
                    ? Templates.tcpLinks(defaults.coordinator(), port)
                    : Templates.radioLinks(defaults.coordinator(), isBorder, forNewNodes.radio());
            SafeFiles.createIfAbsent(config, Templates.agent(node.name(), links, port, sensors));
        } else if (!readOrEmpty(inventoryFile(node.name())).contains(Templates.address(node.host()))
                || (node.sensors() != null
                        && !node.sensors().specs().stream().allMatch(readOrEmpty(config)::contains))) {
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

    /**
     * Gives the coordinator the revocation list, any master key and, unless its config was edited, the number of nodes.
     */
    void updateCoordinator(int oldCount) throws IOException {
        Path config = coordinatorConfig();
        certificates.copyRevocationList(root.resolve("coordinator"));
        if (radioKeys != null) {
            radioKeys.writeMissingMaster(root.resolve("coordinator"));
        }
        int newCount = members().size();
        if (newCount == oldCount) {
            return;
        }
        String text = readOrEmpty(config);
        int port = port(LISTEN, text);
        String averaging = Templates.averagingOf(text);
        if (text.equals(Templates.coordinator(port, Math.max(1, oldCount), averaging, radioKeys != null))) {
            SafeFiles.replace(config, Templates.coordinator(port, Math.max(1, newCount), averaging, radioKeys != null));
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
        Files.createDirectories(root.resolve("revoked"));
        Path destination = archiveFolder(name, archiveCount(name) + 1);
        if (Files.exists(nodeFolder(name))) {
            Files.move(nodeFolder(name), destination);
        }
        if (Files.exists(inventoryFile(name))) {
            Files.move(inventoryFile(name), Files.createDirectories(destination).resolve(ARCHIVED_INVENTORY));
        }
    }

    private Optional<Path> lastArchive(String name) {
        return Optional.of(archiveFolder(name, archiveCount(name))).filter(Files::isDirectory);
    }

    private int archiveCount(String name) {
        int count = 0;
        while (Files.exists(archiveFolder(name, count + 1))) {
            count++;
        }
        return count;
    }

    private Path archiveFolder(String name, int number) {
        return root.resolve("revoked").resolve(name + "." + number);
    }

    /** Nodes that share a machine, as in a trial on one laptop, each need a port. */
    private int freePort(NodeSpec node) throws IOException {
        List<Integer> taken = new ArrayList<>();
        for (String other : allNames()) {
            Path config = nodeConfig(other);
            if (Files.exists(config) && readOrEmpty(inventoryFile(other)).contains(Templates.address(node.host()))) {
                String text = readOrEmpty(config);
                taken.add(radioKeys == null ? port(LISTEN, text) : port(HTTP, text) - Templates.API_PORT_OFFSET);
            }
        }
        int port = AGENT_PORT;
        while (taken.contains(port) || node.host().withPort(port).equals(defaults.coordinator())) {
            port++;
        }
        if (!taken.isEmpty()) {
            warnings.accept(node.name() + " shares its host, and "
                    + (radioKeys == null
                            ? "listens on port " + port
                            : "has its API on port " + (port + Templates.API_PORT_OFFSET))
                    + ". Start it by hand: the package runs one agent on a host.");
        }
        return port;
    }

    private Path inventoryFile(String name) {
        return inventory().resolve("node-" + name + ".yaml");
    }

    /** The port on such a line of a config, or 0 if it has none. */
    private static int port(Pattern line, String config) {
        Matcher found = line.matcher(config);
        return found.find() ? Integer.parseInt(found.group(1)) : 0;
    }

    private static String readOrEmpty(Path file) throws IOException {
        return Files.exists(file) ? new String(Files.readAllBytes(file), StandardCharsets.UTF_8) : "";
    }
}
