package io.meanmesh.cli.init;

import static io.meanmesh.cli.init.ConfigText.quote;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The text of the configs and inventory files that {@code init} writes for users to edit. */
final class Templates {
    static final String AGENTS = "meanmesh_agents";
    static final String COORDINATORS = "meanmesh_coordinator";

    static final String GITIGNORE = """
            # Keys stay out of version control.
            *.key
            data/
            """;

    /** How a new cluster averages. */
    static final String LIVE = """
            # Each node takes a sample every interval. With a block of 1, it always has the current average.
            # Longer blocks cost fewer bits for each sample, and give their results later.
            interval: 1s
            block: 1
            # The accuracy to reach, in the sensors' unit. Or a bound on every error, as in "max-error: 0.1".
            rmse: 0.05
            protocol: live-tree
            """;

    /** What a new cluster's config ends with. The first release wrote nothing in its place. */
    static final String CHECKS = """
            # Each row of the output also says how many nodes are in it, and how many readings were filled in.
            details: true

            # About a node far from all the others: warn, exclude (until it recovers) or off.
            # outliers: warn
            """;

    /** What the first release wrote in its place. Such a config keeps it, and must still count as unedited. */
    static final String IN_BLOCKS = """
            # Each node takes a sample every interval, and a block of samples is averaged at once.
            # Longer blocks cost fewer bits for each sample, and give their results later.
            interval: 1s
            block: 60

            # The accuracy to reach, in the sensors' unit.
            rmse: 0.05
            # protocol: tree
            """;

    private static final String BY_TCP = """
            # codec: trellis
            # Who may talk to whom: a topology, or edges: FILE, or positions: FILE with range: METRES.
            # topology: complete
            """;

    private static final String BY_RADIO = """
            # The nodes have radios, and find out who hears whom. The protocol must be a live one.
            radio-key: radio.key
            """;

    private static final Pattern MODEM_TIMES =
            Pattern.compile("(?ms)^interval: (\\w+)$.*^heartbeat: (\\w+)$.*^patience: (\\w+)$");

    private static final Pattern QUANTITIES = Pattern.compile("(?m)^quantities: .*\\n");

    /** A node's API is so many ports above the one for its neighbours: 7481 for the first agent on a host. */
    static final int API_PORT_OFFSET = 80;

    private Templates() {}

    static String cluster(NodeDefaults defaults) {
        return """
                # What "meanmesh init" gives to nodes that are added later. Nothing else reads this file.
                coordinator: %s
                sensor: %s
                """.formatted(quote(defaults.coordinator()), defaults.sensors().yaml())
                + (defaults.radio() == null ? "" : clusterRadio(defaults.radio()));
    }

    private static String clusterRadio(ClusterRadio radio) {
        return "radio: " + quote(radio.spec()) + "\n"
                + (radio.settings().isEmpty()
                        ? ""
                        : "modem:\n" + settings(radio).indent(2));
    }

    private static String settings(ClusterRadio radio) {
        return radio.settings().entrySet().stream()
                .map(setting -> setting.getKey() + ": " + setting.getValue() + "\n")
                .collect(Collectors.joining());
    }

    /** In place of {@link #LIVE}, for nodes with modems. */
    static String byModem(RadioTiming timing) {
        return """
                # Each node takes a sample every interval. At this one, even a tight target fits the radio's duty cycle.
                # Slow signals allow a shorter one: the coordinator warns when a radio runs short.
                interval: %s
                block: 1
                # A node that has died is dropped within three heartbeats. Each costs every node a packet.
                heartbeat: %s
                # How long an answer may take to cross the mesh.
                patience: %s
                # The accuracy to reach, in the sensors' unit. Or a bound on every error, as in "max-error: 0.1".
                rmse: 0.05
                protocol: live-tree
                """.formatted(timing.interval(), timing.heartbeat(), timing.patience());
    }

    /** The lines on averaging that this coordinator's config would have, if it has not been edited. */
    static String averagingOf(String config) {
        Matcher times = MODEM_TIMES.matcher(config);
        Matcher listed = QUANTITIES.matcher(config);
        return (times.find()
                        ? byModem(new RadioTiming(times.group(1), times.group(2), times.group(3)))
                        : config.contains(LIVE) ? LIVE : IN_BLOCKS)
                + (listed.find() ? listed.group() : "");
    }

    /** The line that follows those, for sensors of these names; none if the cluster needs no names. */
    static String quantities(List<String> names, boolean hasZones) {
        List<String> ofSite = names.isEmpty() && hasZones ? List.of("average") : names;
        return ofSite.isEmpty()
                ? ""
                : Stream.concat(
                                ofSite.stream(),
                                ofSite.stream().filter(name -> hasZones).map(name -> name + "/*"))
                        .map(ConfigText::quote)
                        .collect(Collectors.joining(", ", "quantities: [", "]\n"));
    }

    /** The lines of an agent's config that say how it reaches the others by TCP. */
    static String tcpLinks(String coordinator, int port) {
        return """
                coordinator: %s
                # Where neighbours connect.
                listen: 0.0.0.0:%s
                # What neighbours dial. Default: the address from which this node reaches the coordinator.
                # advertise: HOST:PORT
                """.formatted(quote(coordinator), port);
    }

    /** The same for a radio. */
    static String radioLinks(String coordinator, boolean isBorder, ClusterRadio radio) {
        return """
                # A border node connects to the coordinator. The others reach it through their neighbours.
                %scoordinator: %s
                # How neighbours are reached. All nodes have the same, but for a modem's device or address.
                radio: %s
                %sradio-key: radio.key
                """.formatted(isBorder ? "" : "# ", quote(coordinator), quote(radio.spec()), settings(radio));
    }

    /** @param links {@link #tcpLinks} or {@link #radioLinks} */
    static String agent(String name, String links, int port, Sensing sensors) {
        return """
                # The agent of node %s. Its name comes from its certificate.
                # Paths are relative to this file. Restart the agent after a change.
                version: 1

                %s

                # bme280:BUS:ADDRESS[:QUANTITY], ads1115:BUS:ADDRESS:CHANNEL, mcp3008:BUS:SELECT:CHANNEL,
                # ds18b20:ID, sysfs:FILE[:SCALE], exec:COMMAND[#FIELD], mqtt://HOST/TOPIC[#FIELD],
                # replay:FILE:COLUMN or sim:CHIP. Several are a list, as in [temperature=SPEC, humidity=SPEC].
                sensor: %s
                # A failed read takes the last reading, for up to max-gap. Default: three samples; for a topic, 15m.
                fill: hold
                %smax-gap: 15m
                # For quantities such as temperature/north.
                # zone: north

                # A reading is scale * raw + offset, and is missing outside the valid range.
                # scale: 1
                # offset: 0
                # valid-range: -40..60

                # Where programs on this node get the average. See "meanmesh-agent read".
                http: 127.0.0.1:%s
                key: node.key
                certificate: node.crt
                ca: ca.crt

                # Samples wait here until they are averaged. The package links data to /var/lib/meanmesh-agent.
                spool: data/spool
                # The spool's limit. When it is full, the oldest samples go.
                # spool-mb: 16
                """.formatted(
                name, links.stripTrailing(), sensors.yaml(), sensors.areTopics() ? "" : "# ", port + API_PORT_OFFSET);
    }

    /** @param averaging {@link #LIVE}, {@link #byModem} or {@link #IN_BLOCKS} */
    static String coordinator(int port, int nodes, String averaging, boolean hasRadio) {
        return """
                # The coordinator. Paths are relative to this file.
                # A change of protocol, codec or target applies from the next block, with no restart.
                version: 1

                listen: 0.0.0.0:%s
                # How many nodes to wait for before the first block. Others may join later.
                nodes: %s

                %s
                %s

                key: coordinator.key
                certificate: coordinator.crt
                ca: ca.crt
                revoked: revoked.crl

                # The package links data to /var/lib/meanmesh-coordinator.
                state: data/state
                output: data/average.csv
                """.formatted(port, nodes, averaging.stripTrailing(), (hasRadio ? BY_RADIO : BY_TCP).stripTrailing())
                + (averaging.equals(IN_BLOCKS) ? "" : CHECKS);
    }

    /** One host's inventory file. Ansible merges a folder of these, so adding or removing a host rewrites no other. */
    static String inventory(String group, String name, SshHost host) {
        return "# How Ansible reaches this host. Add its variables here.\n"
                + group + ":\n  hosts:\n    " + quote(name) + ":\n"
                + "      " + address(host) + "\n"
                + (host.user() == null ? "" : "      ansible_user: " + quote(host.user()) + "\n")
                + (host.sshPort() == null ? "" : "      ansible_port: " + host.sshPort() + "\n");
    }

    /** The same file for another host, with the variables that its owner has added. */
    static String moved(String inventory, SshHost host) {
        String lines = inventory("", "", host)
                .replaceFirst("(?s).*?(?=ansible_host)", "")
                .stripTrailing();
        return inventory
                .replaceAll("(?m)^\\h*ansible_(user|port):.*\\R", "")
                .replaceFirst("ansible_host:.*", Matcher.quoteReplacement(lines));
    }

    static String address(SshHost host) {
        return "ansible_host: " + quote(host.address());
    }
}
