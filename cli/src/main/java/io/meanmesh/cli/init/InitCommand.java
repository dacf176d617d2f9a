package io.meanmesh.cli.init;

import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.quantity.Zones;
import io.meanmesh.console.option.CommonOptions;
import io.meanmesh.console.option.ZonesOption;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code meanmesh init}: creates a cluster's folder, or adds and revokes nodes. It checks the whole request first. */
@Command(
        name = "init",
        description = "Make the keys, configs and Ansible inventory of a cluster of boards; add or revoke a node.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  meanmesh init --coordinator pi@hub.local pi@attic.local pi@cellar.local shed=pi@192.168.1.23",
            "  meanmesh init --coordinator hub.local --hosts hosts.txt --sensor bme280:1:0x76",
            "  meanmesh init --coordinator hub.local --hosts hosts.txt --radio udp:239.255.77.1:7402 --border attic",
            "  meanmesh init --coordinator hub.local --hosts hosts.txt --radio rnode:/dev/ttyUSB0 --region EU868",
            "  meanmesh init --add pi@garage.local",
            "  meanmesh init --revoke shed",
            "  meanmesh init --zones zones.csv",
            "  meanmesh init --coordinator pi@new-hub.local"
        })
public final class InitCommand implements Runnable {
    private static final String CPU_TEMPERATURE = "sysfs:/sys/class/thermal/thermal_zone0/temp";
    private static final int DEFAULT_PORT = 7400;

    @Spec
    CommandSpec spec;

    @Parameters(paramLabel = "NODE", description = "[NAME=][USER@]HOST[:SSH_PORT]. The name defaults to the host's.")
    List<String> nodeArguments = new ArrayList<>();

    @Option(names = "--hosts", paramLabel = "FILE", description = "A NODE on each line, and after it perhaps a SPEC.")
    @Nullable
    Path hostsFile;

    @Option(
            names = "--coordinator",
            paramLabel = "HOST",
            description = "[USER@]HOST[:SSH_PORT], by a name or address that the boards can reach. With"
                    + " no nodes, it moves a cluster's.")
    @Nullable
    String coordinator;

    @Option(names = "--port", paramLabel = "PORT", description = "The coordinator's port. Default: 7400.")
    @Nullable
    Integer port;

    @Option(
            names = "--sensor",
            paramLabel = "SPEC",
            description = "What new nodes read, as [QUANTITY=]SPEC. May be repeated. Default: the CPU temperature.")
    List<String> sensors = new ArrayList<>();

    @Option(names = "--zone", paramLabel = "NAME", description = "The zone of the nodes that are named here.")
    @Nullable
    String zone;

    @Mixin
    ZonesOption zonesFile;

    @Option(names = "--dir", paramLabel = "FOLDER", description = "The cluster's folder. Default: ${DEFAULT-VALUE}.")
    Path root = Path.of("cluster");

    @Option(
            names = "--add",
            paramLabel = "NODE",
            split = ",",
            description = "Add a node, even under a name that was revoked.")
    List<String> additions = new ArrayList<>();

    @Option(
            names = "--revoke",
            paramLabel = "NAME",
            split = ",",
            description = "Shut a node out. With --add of the same name, replace its key.")
    List<String> revocations = new ArrayList<>();

    @Mixin
    RadioRequest radio;

    @Mixin
    CommonOptions common;

    @Override
    public void run() {
        try {
            List<NodeSpec> nodes = requestedNodes();
            boolean created = !ClusterFolder.existsAt(root);
            if (port != null && (port < 1 || port > 65535)) {
                throw new BadInputException("--port is a number from 1 to 65535.");
            }
            Map<String, String> zones = zones(created ? List.of() : open().members(), nodes);
            if (created) {
                create(nodes, !zones.isEmpty());
            }
            ClusterFolder cluster = open();
            boolean moves = check(cluster, nodes);
            radio.check(root, cluster, nodes, revocations);
            if (moves) {
                cluster.moveCoordinator(coordinator == null ? null : SshHost.parse(coordinator), port);
                cluster = open();
                warn("The coordinator is moved. To keep its history, take a backup of the old one and stop it; then"
                        + " restore that on the new one.");
            }
            InitReport report = apply(cluster, nodes, created);
            setZones(cluster, zones);
            if (common.json) {
                report.printJson(spec.commandLine().getOut());
            } else {
                report.print(spec.commandLine().getOut());
            }
        } catch (IOException e) {
            Object where = e instanceof FileSystemException failure ? failure.getFile() : root;
            throw new UncheckedIOException("Cannot use " + where + ": " + FileErrors.describe(e), e);
        }
    }

    private ClusterFolder open() throws IOException {
        return new ClusterFolder(root, radio::applyTo, this::warn);
    }

    /** Null if the request names none. */
    private @Nullable Sensing sensing() {
        return sensors.isEmpty() ? null : new Sensing(sensors);
    }

    /** By node, the zones that the request gives. */
    private Map<String, String> zones(List<String> members, List<NodeSpec> nodes) {
        if (zone != null && nodes.isEmpty()) {
            throw new BadInputException(
                    "--zone is for the nodes that are named with it. For others, give --zones FILE.");
        }
        Map<String, String> zones = new TreeMap<>();
        List<String> names = Stream.concat(members.stream(), nodes.stream().map(NodeSpec::name))
                .distinct()
                .toList();
        if (!names.isEmpty()) {
            zones.putAll(zonesFile.zones(names, Quantities.UNNAMED, this::warn));
        }
        if (zone != null) {
            String checked = Zones.checked(zone);
            nodes.forEach(node -> zones.put(node.name(), checked));
        }
        return zones;
    }

    private void setZones(ClusterFolder cluster, Map<String, String> zones) throws IOException {
        for (String name : cluster.members()) {
            String own = zones.get(name);
            if (own != null) {
                cluster.setZone(name, own);
            }
        }
        if (!zones.isEmpty() && !cluster.averagesZones()) {
            warn("For each zone's average, add \"quantities: [average, average/*]\" to " + cluster.coordinatorConfig()
                    + ", or NAME/* to the quantities that it has.");
        }
    }

    private List<NodeSpec> requestedNodes() {
        Sensing sensor = sensing();
        List<NodeSpec> nodes = new ArrayList<>();
        for (String text :
                Stream.concat(nodeArguments.stream(), additions.stream()).toList()) {
            if (text.endsWith(".txt") || (text.contains("/") && Files.isRegularFile(Path.of(text)))) {
                throw new BadInputException("\"" + text + "\" looks like a file. Give it as --hosts " + text + ".");
            }
            nodes.add(NodeSpec.parse(text, sensor));
        }
        if (hostsFile != null) {
            nodes.addAll(NodeSpec.read(hostsFile, sensor));
        }
        // Names that differ only in case would share a folder on macOS.
        Set<String> seen = new HashSet<>();
        for (NodeSpec node : nodes) {
            if (!seen.add(node.name().toLowerCase(Locale.ROOT))) {
                throw new BadInputException(
                        "Two nodes are named \"" + node.name() + "\". Name one yourself: NAME=HOST.");
            }
        }
        return nodes;
    }

    private void create(List<NodeSpec> nodes, boolean hasZones) throws IOException {
        if (coordinator == null || nodes.isEmpty() || !revocations.isEmpty()) {
            throw new BadInputException("There is no cluster in " + root + ". Name its folder with --dir, or make"
                    + " one: meanmesh init --coordinator HOST NODE...");
        }
        for (String part : List.of("coordinator", "nodes", "inventory")) {
            if (Files.exists(root.resolve(part))) {
                throw new BadInputException(root.resolve(part) + " exists, but " + root.resolve("ca")
                        + " does not. Restore it from a backup, or choose another folder with --dir.");
            }
        }
        radio.checkNew(nodes);
        SshHost host = SshHost.parse(coordinator);
        int listen = Objects.requireNonNullElse(port, DEFAULT_PORT);
        NodeDefaults defaults = new NodeDefaults(
                host.withPort(listen),
                Objects.requireNonNullElse(sensing(), new Sensing(List.of(CPU_TEMPERATURE))),
                radio.radio());
        List<String> names = nodes.stream()
                .flatMap(node -> Stream.ofNullable(node.sensors()))
                .flatMap(own -> own.names().stream())
                .distinct()
                .toList();
        ClusterFolder.create(
                root, host, listen, defaults, radio.averaging(nodes.size()) + Templates.quantities(names, hasZones));
    }

    /** Returns whether the request moves the coordinator. */
    private boolean check(ClusterFolder cluster, List<NodeSpec> nodes) throws IOException {
        String address = cluster.defaults().coordinator();
        boolean moves = (coordinator != null
                        && !address.startsWith(SshHost.parse(coordinator).bracketed() + ":"))
                || (port != null && !address.endsWith(":" + port));
        if (moves && !nodes.isEmpty()) {
            throw new BadInputException("The cluster in " + root + " has its coordinator at " + address
                    + ". To move it, give --coordinator or --port with no nodes. Or make another cluster with --dir.");
        }
        List<String> known = cluster.allNames();
        List<String> members = cluster.members();
        for (String name : revocations) {
            if (!known.contains(name)) {
                throw new BadInputException(
                        "There is no node \"" + name + "\" to revoke. The nodes: " + String.join(", ", members) + ".");
            }
        }
        for (NodeSpec node : nodes) {
            String name = node.name();
            if (!known.contains(name) && known.stream().anyMatch(name::equalsIgnoreCase)) {
                throw new BadInputException("\"" + name + "\" differs only in case from another node's name.");
            }
            if (members.contains(name) && !revocations.contains(name) && !cluster.hasKey(name)) {
                throw new BadInputException(
                        cluster.nodeFolder(name) + " has lost its key or certificate. For new ones, give"
                                + " both --revoke " + name + " and --add " + name + "=HOST.");
            }
        }
        return moves;
    }

    private InitReport apply(ClusterFolder cluster, List<NodeSpec> nodes, boolean created) throws IOException {
        List<String> known = cluster.allNames();
        List<String> before = cluster.members();
        Set<String> borders = radio.borders(cluster, nodes, created);
        List<String> revoked = List.copyOf(new TreeSet<>(revocations));
        for (String name : revoked) {
            cluster.revoke(name);
        }
        List<String> added = new ArrayList<>();
        for (NodeSpec node : nodes) {
            String name = node.name();
            if (before.contains(name) && !revoked.contains(name)) {
                cluster.writeMissingFiles(node, borders.contains(name));
            } else if (known.contains(name)
                    && additions.stream()
                            .noneMatch(text -> NodeSpec.parse(text, sensing()).equals(node))) {
                // Running init again with an old list of hosts must not issue a new key to a stolen board.
                warn(name + " is revoked, and is left out. To give it a new key, name it with --add.");
            } else {
                cluster.add(node, borders.contains(name));
                added.add(name);
            }
        }
        cluster.updateCoordinator(before.size());
        if (cluster.defaults().radio() != null && cluster.borders().isEmpty()) {
            warn("No border node is left, so no node will hear from the coordinator, or of a revocation."
                    + " Add one with --add and --border, or set \"coordinator\" in a node's agent.yaml.");
        }
        return new InitReport(root, cluster, created, cluster.members(), cluster.borders(), added, revoked);
    }

    private void warn(String warning) {
        spec.commandLine().getErr().println(warning);
    }
}
