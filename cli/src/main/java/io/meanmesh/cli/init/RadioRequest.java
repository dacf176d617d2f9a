package io.meanmesh.cli.init;

import io.meanmesh.console.option.ModemOptions;
import io.meanmesh.console.option.RadioSpec;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.cipher.NetworkKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code init} is asked about radios, and the checks of that. */
final class RadioRequest {
    @Option(
            names = "--radio",
            paramLabel = "SPEC",
            description = "udp:GROUP:PORT; or kiss:, rnode: or meshcore:, then a modem's serial device or HOST:PORT."
                    + " The nodes of a new cluster reach each other by this radio, and not by TCP.")
    @Nullable
    String text;

    @Option(
            names = "--border",
            paramLabel = "NAME",
            split = ",",
            description = "With a radio: a node that also connects to the coordinator. May be repeated. Default: the"
                    + " first of a new cluster.")
    List<String> borders = new ArrayList<>();

    @Mixin
    ModemOptions modem = new ModemOptions();

    /** For a new cluster; null if none is asked for. */
    @Nullable
    ClusterRadio radio() {
        RadioSpec spec = spec();
        modem.check(spec);
        return spec == null ? null : new ClusterRadio(spec.toString(), modem.given());
    }

    /** The lines of a new coordinator's config that say how it averages. */
    String averaging(int nodes) {
        return spec() instanceof RadioSpec.Modem asked
                ? Templates.byModem(
                        RadioTiming.of(modem.settings(asked.dialect()).traits(), nodes))
                : Templates.LIVE;
    }

    /** For the nodes that are now added, which may have their modems at another device. */
    NodeDefaults applyTo(NodeDefaults defaults) {
        RadioSpec spec = spec();
        return spec == null || defaults.radio() == null
                ? defaults
                : new NodeDefaults(
                        defaults.coordinator(),
                        defaults.sensors(),
                        new ClusterRadio(spec.toString(), defaults.radio().settings()));
    }

    private @Nullable RadioSpec spec() {
        return text == null ? null : RadioSpec.parse(text);
    }

    /** Refuses what no new cluster of these nodes could be. */
    void checkNew(List<NodeSpec> nodes) {
        checkBorders(radio() != null, nodes.stream().map(NodeSpec::name).toList());
    }

    /** Refuses what does not fit this cluster. */
    void check(Path root, ClusterFolder cluster, List<NodeSpec> nodes, List<String> revocations) throws IOException {
        RadioSpec asked = spec();
        ClusterRadio present = cluster.defaults().radio();
        if (asked != null && present == null) {
            throw new BadInputException("The cluster in " + root + " runs over TCP, and cannot take a radio: all nodes"
                    + " must reach each other in one way, and its certificates hold no radio addresses. Make another"
                    + " cluster with --dir.");
        }
        if (present == null) {
            modem.check(null);
        } else if ((asked != null && !present.reaches(asked))
                || !present.settings().entrySet().containsAll(modem.given().entrySet())) {
            throw new BadInputException("The cluster in " + root + " has the radio " + present + ". To change it, edit"
                    + " cluster.yaml and every agent.yaml.");
        }
        List<String> staying = new ArrayList<>(cluster.members());
        staying.removeAll(revocations);
        checkBorders(
                present != null,
                Stream.concat(staying.stream(), nodes.stream().map(NodeSpec::name))
                        .distinct()
                        .toList());
        for (String name : borders) {
            if (staying.contains(name) && Files.exists(cluster.nodeConfig(name)) && !cluster.isBorder(name)) {
                throw new BadInputException(name + " keeps its settings. To make it a border node, add \"coordinator: "
                        + cluster.defaults().coordinator() + "\" to " + cluster.nodeConfig(name) + ".");
            }
        }
        long more = cluster.members().stream().filter(revocations::contains).count();
        if (present != null && cluster.revokedCount() + more > NetworkKey.MAX_GENERATION) {
            throw new BadInputException("A radio's key can be replaced only " + NetworkKey.MAX_GENERATION
                    + " times. Make another cluster with --dir.");
        }
    }

    /** Those of these nodes that are to be border nodes. Ask before revoking: one that gets a new key stays one. */
    Set<String> borders(ClusterFolder cluster, List<NodeSpec> nodes, boolean isNew) throws IOException {
        Set<String> names = new HashSet<>(borders);
        if (isNew && names.isEmpty()) {
            names.add(nodes.get(0).name());
        }
        names.addAll(cluster.borders());
        return names;
    }

    private void checkBorders(boolean hasRadio, List<String> names) {
        if (!hasRadio && !borders.isEmpty()) {
            throw new BadInputException(
                    "--border is for a cluster made with --radio. Over TCP, every node connects to the coordinator.");
        }
        for (String name : borders) {
            if (!names.contains(name)) {
                throw new BadInputException(
                        "--border: there is no node \"" + name + "\". The nodes: " + String.join(", ", names) + ".");
            }
        }
    }
}
