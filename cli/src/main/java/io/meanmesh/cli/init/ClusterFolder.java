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
 * cluster.yaml    what later nodes are told
 * ca/             stays here
 * coordinator/    goes to the coordinator
 * nodes/NAME/     goes to that node
 * inventory/      a file for each host
 * revoked/NAME.1/ what a revoked node had
 * </pre>
 */
final class ClusterFolder {
    private static final int AGENT_PORT = 7401;
    private static final Pattern LISTEN = Pattern.compile("(?m)^listen:.*:(\\d{1,5})");

    private final Path root;
    private final Register register;
    private final Defaults defaults;
    private final Consumer<String> warnings;

    ClusterFolder(Path root, Consumer<String> warnings) throws IOException {
        this.root = root;
        this.warnings = warnings;
        register = new Register(root.resolve("ca"));
        defaults = Defaults.read(root.resolve("cluster.yaml"));
    }

    static boolean isAt(Path root) {
        return Files.exists(root.resolve("ca")) || Files.exists(root.resolve("cluster.yaml"));
    }

    /** A cluster with no nodes yet. */
    static void create(Path root, Host coordinator, int port, String sensor) throws IOException {
        Path home = root.resolve("coordinator");
        Disk.offer(root.resolve(".gitignore"), Templates.GITIGNORE);
        Register.create(root.resolve("ca")).issue("coordinator", "coordinator", home);
        Files.createDirectories(home.resolve("data"));
        Disk.offer(home.resolve("coordinator.yaml"), Templates.coordinator(port, 1));
        Disk.offer(
                root.resolve("inventory/coordinator.yaml"),
                Templates.inventory(Templates.COORDINATORS, "coordinator", coordinator));
        Disk.offer(root.resolve("cluster.yaml"), Templates.cluster(new Defaults(coordinator.withPort(port), sensor)));
    }

    Defaults defaults() {
        return defaults;
    }

    /** Members, and those who were. */
    List<String> known() throws IOException {
        return register.names();
    }

    List<String> members() throws IOException {
        List<String> members = new ArrayList<>();
        for (String name : known()) {
            if (register.valid(name)) {
                members.add(name);
            }
        }
        return members;
    }

    Path home(String name) {
        return root.resolve("nodes").resolve(name);
    }

    Path coordinatorConfig() {
        return root.resolve("coordinator/coordinator.yaml");
    }

    Path inventory() {
        return root.resolve("inventory");
    }

    boolean hasKey(String name) {
        return Files.exists(home(name).resolve("node.key"))
                && Files.exists(home(name).resolve("node.crt"));
    }

    void add(Node node) throws IOException {
        setAside(node.name());
        register.issue(node.name(), "node", home(node.name()));
        describe(node);
    }

    /** Writes whichever of a node's config and inventory entry is missing. */
    void describe(Node node) throws IOException {
        Path config = home(node.name()).resolve("agent.yaml");
        if (!Files.exists(config)) {
            String sensor = node.sensor() != null ? node.sensor() : defaults.sensor();
            Disk.offer(config, Templates.agent(node.name(), defaults.coordinator(), freePort(node), sensor));
        } else if (!text(entry(node.name())).contains(Templates.address(node.host()))
                || (node.sensor() != null && !text(config).contains(node.sensor()))) {
            warnings.accept(node.name() + " keeps its settings. To change its host or sensor, edit "
                    + entry(node.name()) + " or " + config + ".");
        }
        Disk.offer(entry(node.name()), Templates.inventory(Templates.AGENTS, node.name(), node.host()));
    }

    void revoke(String name) throws IOException {
        register.revoke(name);
        setAside(name);
    }

    /** Gives the coordinator the revocation list and, unless its config was edited, the number of nodes. */
    void updateCoordinator(int before) throws IOException {
        Path config = coordinatorConfig();
        register.publish(root.resolve("coordinator"));
        int after = members().size();
        if (after == before) {
            return;
        }
        String text = text(config);
        int port = port(text);
        if (text.equals(Templates.coordinator(port, Math.max(1, before)))) {
            Disk.replace(config, Templates.coordinator(port, Math.max(1, after)));
        } else {
            warnings.accept(
                    config + " was edited, so it is left alone. Check its \"nodes\": there are now " + after + ".");
        }
    }

    private void setAside(String name) throws IOException {
        if (!Files.exists(home(name)) && !Files.exists(entry(name))) {
            return;
        }
        Path shelf = Files.createDirectories(root.resolve("revoked"));
        int number = 1;
        while (Files.exists(shelf.resolve(name + "." + number))) {
            number++;
        }
        Path aside = shelf.resolve(name + "." + number);
        if (Files.exists(home(name))) {
            Files.move(home(name), aside);
        }
        if (Files.exists(entry(name))) {
            Files.move(entry(name), Files.createDirectories(aside).resolve("inventory.yaml"));
        }
    }

    /** Nodes that share a machine, as in a trial on one laptop, each need a port. */
    private int freePort(Node node) throws IOException {
        List<Integer> taken = new ArrayList<>();
        for (String other : known()) {
            Path config = home(other).resolve("agent.yaml");
            if (Files.exists(config) && text(entry(other)).contains(Templates.address(node.host()))) {
                taken.add(port(text(config)));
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

    private Path entry(String name) {
        return inventory().resolve("node-" + name + ".yaml");
    }

    private static int port(String config) {
        Matcher listen = LISTEN.matcher(config);
        return listen.find() ? Integer.parseInt(listen.group(1)) : 0;
    }

    private static String text(Path file) throws IOException {
        return Files.exists(file) ? new String(Files.readAllBytes(file), StandardCharsets.UTF_8) : "";
    }
}
