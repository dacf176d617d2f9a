package io.meanmesh.coordinator.service;

import io.meanmesh.console.doctor.CheckResult;
import io.meanmesh.console.doctor.Checklist;
import io.meanmesh.console.json.Json;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.transport.tcp.Address;
import io.meanmesh.transport.tcp.Tls;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code meanmesh doctor}, given a coordinator's config. It changes nothing, so the coordinator may be running. */
@Command(
        name = "doctor",
        description = "Check a coordinator's config, keys, folders and port, and say how to mend each.")
public final class CoordinatorDoctor implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Mixin
    CoordinatorOptions options;

    @Override
    public Integer call() {
        Checklist results = new Checklist();
        results.add(CheckResult.of("config", this::config));
        results.add(CheckResult.of("keys", this::keys));
        if (options.radioKey != null) {
            results.add(CheckResult.of("keys", this::radioKey));
        }
        results.add(
                options.state == null
                        ? CheckResult.note("state", "There is no \"state\" folder, so a restart begins a new run.")
                        : Checklist.writable("state", options.state, "state", "The state folder can be written."));
        if (options.output != null) {
            results.add(output(options.output));
        }
        results.add(port(options.listen()));
        return results.print(
                options.common.json ? Json.object() : null, spec.commandLine().getOut());
    }

    private CheckResult config() {
        RunSetup setup = new ServiceRunConfig(options).expectedSetup();
        options.timing();
        options.monitoring.access(true);
        options.monitoring.broker();
        return CheckResult.ok(
                "config",
                "The settings are sound: " + setup.protocol().name() + " for "
                        + NumberFormats.count(setup.nodes(), "node") + ".");
    }

    private CheckResult keys() {
        Tls tls = options.tls();
        options.revocations(tls);
        return tls == null
                ? CheckResult.note("keys", "Plain TCP, with no keys. For a real network, use \"meanmesh init\".")
                : Checklist.privateKey(
                        Objects.requireNonNull(options.keys.key),
                        "The coordinator's key and certificate match, and are of the cluster's authority.");
    }

    private CheckResult radioKey() {
        options.masterKey(options.tls());
        return Checklist.privateKey(Objects.requireNonNull(options.radioKey), "The radio's master key is sound.");
    }

    private static CheckResult output(Path file) {
        Path place = Files.exists(file) ? file : file.toAbsolutePath().resolveSibling("");
        return Files.isWritable(place) && !Files.isDirectory(file)
                ? CheckResult.ok("output", file + " can be written.")
                : CheckResult.failed(
                        "output",
                        "This user cannot write " + file
                                + ". Make its folder, run as the service's user, or change \"output\".");
    }

    private static CheckResult port(Address address) {
        try (ServerSocket socket = new ServerSocket()) {
            socket.bind(address.resolve());
            return CheckResult.ok("listen", address + " is free.");
        } catch (IOException e) {
            return String.valueOf(e.getMessage()).contains("in use")
                    ? CheckResult.note("listen", address + " is in use, as it should be if the coordinator is running.")
                    : CheckResult.failed(
                            "listen", "Cannot listen at " + address + ": " + e.getMessage() + ". Change \"listen\".");
        }
    }
}
