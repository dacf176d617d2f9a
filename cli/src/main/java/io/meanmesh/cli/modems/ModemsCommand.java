package io.meanmesh.cli.modems;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.CommandFailedException;
import io.meanmesh.console.ShutdownHook;
import io.meanmesh.console.json.Json;
import io.meanmesh.console.option.CommonOptions;
import io.meanmesh.console.option.NetworkOptions;
import io.meanmesh.console.option.SignalOptions;
import io.meanmesh.console.output.OutputFile;
import io.meanmesh.datasets.Signals;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.simulator.modem.ModemField;
import io.meanmesh.simulator.modem.ModemServer;
import io.meanmesh.simulator.modem.Transmission;
import io.meanmesh.transport.host.FileErrors;
import io.meanmesh.transport.kiss.Dialect;
import io.meanmesh.transport.kiss.ModemSettings;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code meanmesh modems}. */
@Command(
        name = "modems",
        description = "Simulate modems on one channel, so that real agents can be tried with no radio.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  meanmesh modems --dialect meshcore --nodes 5 --topology line --loss 0.1",
            "  meanmesh modems --dialect rnode --nodes 2 --pty modems --packets air.csv",
            "",
            "It prints each node's --radio, and takes lines on its standard input:",
            "  " + ModemControls.USAGE
        })
public final class ModemsCommand implements Callable<Integer> {
    /** Each takes a port, or a process and two threads. */
    private static final int MAX_MODEMS = 200;

    @Spec
    CommandSpec spec;

    @Option(names = "--dialect", paramLabel = "NAME", description = "kiss, rnode or meshcore.")
    @Nullable
    String dialectName;

    @Mixin
    NetworkOptions network;

    @Option(names = "--loss", paramLabel = "P", description = "The chance that a packet is lost.")
    double loss;

    @Option(names = "--bit-rate", paramLabel = "N", description = "For kiss: bits a second on the air. Default: 1200.")
    @Nullable
    Integer bitRate;

    @Option(names = "--seed", paramLabel = "S", description = "For the topology, losses and backoffs. Default: 1.")
    long seed = 1;

    @Option(names = "--port", paramLabel = "N", description = "The first modem's TCP port on loopback. Default: any.")
    @Nullable
    Integer port;

    @Option(
            names = "--pty",
            paramLabel = "FOLDER",
            description = "Serial devices in place of ports, with a link here for each node. It needs socat.")
    @Nullable
    Path ptys;

    @Option(names = "--packets", paramLabel = "FILE", description = "Write each transmission as it ends, as CSV.")
    @Nullable
    Path packets;

    @Mixin
    CommonOptions common;

    private final CompletableFuture<Boolean> stopped = new CompletableFuture<>();

    @Override
    public Integer call() {
        Dialect dialect = Dialect.named(Objects.requireNonNullElse(dialectName, ""))
                .orElseThrow(() -> new BadSettingException("Give --dialect kiss, rnode or meshcore."));
        int rate = bitRate(dialect);
        ModemField.Layout layout = layout();
        List<String> names = layout.names();
        ModemServer.Place place = place();
        Consumer<Transmission> log = log(dialect, names);
        try (ShutdownHook shutdown = new ShutdownHook(() -> stopped.complete(true));
                ModemServer server = new ModemServer(
                        names,
                        place,
                        clock -> new ModemField(dialect, rate, layout, seed, clock, log),
                        stopped::completeExceptionally)) {
            for (int node = 0; node < names.size() && !shutdown.requested(); node++) {
                server.plug(node);
            }
            print(dialect, names, server);
            takeOrders(server, names);
            stopped.join();
            return 0;
        } catch (IOException e) {
            throw new CommandFailedException(String.valueOf(e.getMessage()), e);
        } catch (CompletionException e) {
            throw e.getCause() instanceof CommandFailedException failure ? failure : e;
        }
    }

    private int bitRate(Dialect dialect) {
        if (bitRate == null) {
            return ModemSettings.HdlcTnc.DEFAULT_BIT_RATE;
        }
        if (dialect != Dialect.KISS) {
            throw new BadSettingException("--bit-rate is for --dialect kiss. The other modems are set up by agents.");
        }
        return new ModemSettings.HdlcTnc(bitRate, ModemSettings.HdlcTnc.DEFAULT_TX_DELAY, 1).bitRate();
    }

    private ModemField.Layout layout() {
        List<String> names = network.names(Signals::numbered, SignalOptions.DEFAULT_NODES);
        if (names.size() > MAX_MODEMS) {
            throw new BadSettingException(
                    "--nodes is at most " + MAX_MODEMS + " for modems, not " + names.size() + ".");
        }
        return new ModemField.Layout(
                names,
                network.graph(names, List.of(), seed, spec.commandLine().getErr()::println),
                network.nodePositions(names, List.of()),
                network.deliveries(names),
                loss);
    }

    private ModemServer.Place place() {
        if (ptys == null) {
            return new ModemServer.Ports(Objects.requireNonNullElse(port, 0));
        }
        if (port != null) {
            throw new BadSettingException("Give only one of --port and --pty.");
        }
        try {
            return new ModemServer.Ptys(Files.isDirectory(ptys) ? ptys : Files.createDirectories(ptys));
        } catch (IOException e) {
            throw new BadInputException("--pty: cannot make the folder " + ptys + ": " + FileErrors.describe(e), e);
        }
    }

    private Consumer<Transmission> log(Dialect dialect, List<String> names) {
        if (packets == null) {
            return sent -> {};
        }
        OutputFile.checkDistinct(
                List.of(packets),
                Stream.of(network.edges, network.positions, common.config)
                        .filter(Objects::nonNull)
                        .toList());
        return new TransmissionFile(packets, dialect, names);
    }

    private void print(Dialect dialect, List<String> names, ModemServer server) {
        PrintWriter out = spec.commandLine().getOut();
        ObjectNode json = Json.document();
        ArrayNode modems = json.putArray("modems");
        for (int node = 0; node < names.size(); node++) {
            String radio = dialect + ":" + server.address(node);
            modems.addObject().put("node", names.get(node)).put("radio", radio);
            if (!common.json) {
                out.println(names.get(node) + " --radio " + radio);
            }
        }
        if (common.json) {
            out.println(json);
        }
        out.flush();
    }

    private void takeOrders(ModemServer server, List<String> names) {
        PrintWriter err = spec.commandLine().getErr();
        // With --json, the standard output holds nothing else.
        ModemControls controls = new ModemControls(
                server, names, common.json ? err : spec.commandLine().getOut(), err);
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        Thread reader = new Thread(
                () -> {
                    if (controls.follow(in)) {
                        stopped.complete(true);
                    }
                },
                "orders");
        reader.setDaemon(true);
        reader.start();
    }
}
