package io.meanmesh.agent.service;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.hal.device.Instrument;
import io.meanmesh.hal.device.Instruments;
import io.meanmesh.hal.device.Measurement;
import io.meanmesh.proto.tcp.Tls;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code meanmesh doctor}. */
@Command(
        name = "doctor",
        description = "Check Java, buses, sensor, config, keys, clock and reach, and say how to mend each.",
        footerHeading = "%nExamples:%n",
        footer = {"  meanmesh doctor --config agent.yaml", "  meanmesh doctor --sensor bme280:1:0x76 --json"})
public final class DoctorCommand implements Callable<Integer> {
    /** No release of meanmesh is older. */
    private static final Instant EARLIEST_PLAUSIBLE_TIME = Instant.parse("2026-01-01T00:00:00Z");

    private static final long CLOCK_TOLERANCE_MILLIS = 2000;

    @Spec
    CommandSpec spec;

    @Mixin
    AgentOptions options;

    private final List<CheckResult> results = new ArrayList<>();
    private double value = Double.NaN;
    private @Nullable String unit;

    @Override
    public Integer call() {
        results.add(CheckResult.ok("java", Runtime.version() + " on " + System.getProperty("os.arch")));
        Instruments.describeBuses().forEach(line -> results.add(CheckResult.note("buses", line)));
        boolean node = options.common.config != null || options.coordinator != null || options.keys.allowsRemoteHosts();
        results.add(
                options.sensor == null && !node
                        ? CheckResult.note("sensor", "Not checked. Give --sensor SPEC, or --config agent.yaml.")
                        : CheckResult.of("sensor", this::sensor));
        AdmissionCheck.Answer answer = null;
        if (node) {
            results.add(CheckResult.of("config", this::config));
            CheckResult keys = CheckResult.of("keys", this::keys);
            results.add(keys);
            answer = keys.state() == CheckResult.State.FAILED ? null : checkCoordinator();
        }
        results.add(clock(answer));
        Optional<CheckResult> failure = results.stream()
                .filter(result -> result.state() == CheckResult.State.FAILED)
                .findFirst();
        print(failure, spec.commandLine().getOut());
        return failure.isEmpty() ? 0 : 1;
    }

    private CheckResult sensor() {
        try (Instrument instrument = options.instrument()) {
            Measurement measurement = instrument.measure(0);
            if (measurement instanceof Measurement.Missing missing) {
                return CheckResult.failed("sensor", missing.problem());
            }
            value = ((Measurement.Value) measurement).value();
            unit = instrument.unit();
            return CheckResult.ok("sensor", (options.sensor + " reads " + value + " " + unit).strip());
        }
    }

    private CheckResult config() {
        options.spoolBytes();
        options.http();
        if (options.spool == null) {
            return CheckResult.note(
                    "config", "There is no spool, so a power cut loses all waiting samples. Set \"spool\".");
        }
        Path folder = options.spool.toAbsolutePath();
        while (!Files.exists(folder) && folder.getParent() != null) {
            folder = folder.getParent();
        }
        return Files.isDirectory(folder) && Files.isWritable(folder)
                ? CheckResult.ok("config", "The settings are sound, and the spool can be written.")
                : CheckResult.failed(
                        "config",
                        "This user cannot write in " + folder + ". Run as the agent's user, or change \"spool\".");
    }

    private CheckResult keys() {
        Tls tls = options.tls();
        String name = options.name(tls);
        if (tls == null) {
            return CheckResult.note("keys", "Plain TCP, with no keys. For a real network, use \"meanmesh init\".");
        }
        if (tls.credentials().coordinator() || !name.equals(tls.credentials().name())) {
            return CheckResult.failed(
                    "keys",
                    "The certificate is that of \"" + tls.credentials().name()
                            + "\". Use this node's own, and leave \"name\" out.");
        }
        Path key = Objects.requireNonNull(options.keys.key);
        return readableByAll(key)
                ? CheckResult.note("keys", "Every user can read " + key + ". Mend that with chmod o-r.")
                : CheckResult.ok(
                        "keys", "Key and certificate of \"" + name + "\" match, and are of the cluster's authority.");
    }

    private static boolean readableByAll(Path file) {
        try {
            return Files.getPosixFilePermissions(file).contains(PosixFilePermission.OTHERS_READ);
        } catch (IOException | UnsupportedOperationException unknown) {
            return false;
        }
    }

    private AdmissionCheck.@Nullable Answer checkCoordinator() {
        Tls tls = options.tls();
        AdmissionCheck.Answer answer = AdmissionCheck.run(options.coordinator(), tls, options.name(tls));
        String who = "The coordinator at " + options.coordinator();
        results.add(
                answer.problem() == null
                        ? CheckResult.ok("reach", who + " answers, and would admit this node.")
                        : CheckResult.failed(
                                "reach",
                                who + ": " + answer.problem() + " Check that it runs, that \"coordinator\" names it,"
                                        + " that no firewall blocks the port, and that the keys are of its cluster."));
        return answer.problem() == null ? answer : null;
    }

    private static CheckResult clock(AdmissionCheck.@Nullable Answer answer) {
        String harmless = " Sampling does not depend on it, but logs do. Try \"timedatectl set-ntp true\".";
        if (answer != null && Math.abs(answer.aheadMillis()) > CLOCK_TOLERANCE_MILLIS) {
            return CheckResult.note(
                    "clock",
                    "It is " + Math.abs(answer.aheadMillis()) / 1000 + " s "
                            + (answer.aheadMillis() > 0 ? "ahead of" : "behind") + " the coordinator's." + harmless);
        }
        if (Instant.now().isBefore(EARLIEST_PLAUSIBLE_TIME)) {
            return CheckResult.note("clock", "It says " + Instant.now() + ", so it has not been set." + harmless);
        }
        return CheckResult.ok("clock", answer == null ? "It is set." : "It agrees with the coordinator's.");
    }

    private void print(Optional<CheckResult> failure, PrintWriter out) {
        if (!options.common.json) {
            results.forEach(result -> out.printf("%-7s %-7s %s%n", stateName(result), result.check(), result.text()));
            return;
        }
        ObjectNode json = Json.document().put("ok", failure.isEmpty());
        failure.ifPresent(result -> json.put("problem", result.text()));
        if (unit != null) {
            json.put("value", value).put("unit", unit);
        }
        ArrayNode checks = json.putArray("checks");
        results.forEach(result -> checks.addObject()
                .put("check", result.check())
                .put("state", stateName(result))
                .put("text", result.text()));
        Json.print(json, out);
    }

    private static String stateName(CheckResult result) {
        return result.state().name().toLowerCase(Locale.ROOT);
    }
}
