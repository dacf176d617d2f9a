package io.meanmesh.agent.service;

import io.meanmesh.console.ConfigFile;
import io.meanmesh.console.doctor.CheckResult;
import io.meanmesh.console.doctor.Checklist;
import io.meanmesh.console.option.RadioSpec;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.device.Instruments;
import io.meanmesh.transport.cipher.NodeKeys;
import io.meanmesh.transport.tcp.Tls;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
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
        description = "Check a node's Java, buses, sensor, config, keys, radio, clock and reach, or a coordinator's"
                + " config, and say how to mend each.",
        exitCodeListHeading = "%nExit status:%n",
        exitCodeList = {"0:no check failed", "1:a check failed", "2:bad options"},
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

    private final Checklist results = new Checklist();

    @Override
    public Integer call() {
        if (options.common.config != null && ConfigFile.isCoordinators(options.common.config)) {
            throw new BadInputException(options.common.config
                    + " is a coordinator's config. Check it with \"meanmesh doctor\", of the coordinator's package.");
        }
        Instruments.describeBuses().forEach(line -> results.add(CheckResult.note("buses", line)));
        boolean node = options.common.config != null
                || options.coordinator != null
                || options.keys.allowsRemoteHosts()
                || options.radio.isGiven();
        SensorCheck sensors = new SensorCheck(options);
        if (options.sensors.isEmpty() && !node) {
            results.add(CheckResult.note("sensor", "Not checked. Give --sensor SPEC, or --config agent.yaml."));
        } else {
            sensors.run().forEach(results::add);
        }
        AdmissionCheck.Answer answer = null;
        if (node) {
            results.add(CheckResult.of("config", this::config));
            CheckResult keys = CheckResult.of("keys", this::keys);
            results.add(keys);
            if (options.radio.isGiven() && keys.state() != CheckResult.State.FAILED) {
                results.add(CheckResult.of("keys", this::radioKeys));
            }
            Optional.ofNullable(options.radio.text).ifPresent(this::checkRadio);
            if (options.isRelayed()) {
                results.add(CheckResult.note(
                        "reach",
                        "Not checked: this node reaches the coordinator through the radio,"
                                + " on which doctor sends nothing. \"meanmesh survey\" does."));
            } else if (keys.state() != CheckResult.State.FAILED) {
                answer = checkCoordinator(sensors.units());
            }
        }
        if (!options.radio.isGiven() && !SerialDevices.OF_MACHINE.list().isEmpty()) {
            results.add(CheckResult.note("radio", "None is set. " + SerialDevices.OF_MACHINE.describe()));
        }
        results.add(clock(answer));
        return results.print(
                options.common.json ? sensors.firstReading() : null,
                spec.commandLine().getOut());
    }

    private void checkRadio(String text) {
        RadioSpec radio;
        try {
            radio = RadioSpec.parse(text);
        } catch (BadInputException e) {
            results.add(CheckResult.failed("radio", e.getMessage() + " " + SerialDevices.OF_MACHINE.describe()));
            return;
        }
        RadioDrivers.check(radio, options.radio.modem).forEach(results::add);
    }

    private CheckResult config() {
        options.spoolBytes();
        options.http();
        options.radioSpec();
        if (options.spool == null) {
            return CheckResult.note(
                    "config", "There is no spool, so a power cut loses all waiting samples. Set \"spool\".");
        }
        return Checklist.writable(
                "config", options.spool, "spool", "The settings are sound, and the spool can be written.");
    }

    private CheckResult keys() {
        Tls tls = options.tls();
        String name = options.name(tls);
        if (tls == null && options.isRelayed()) {
            return CheckResult.ok("keys", "This node has no certificate, and needs none: it makes no connections.");
        }
        if (tls == null) {
            return CheckResult.note("keys", "Plain TCP, with no keys. For a real network, use \"meanmesh init\".");
        }
        if (tls.credentials().coordinator() || !name.equals(tls.credentials().name())) {
            return CheckResult.failed(
                    "keys",
                    "The certificate is that of \"" + tls.credentials().name()
                            + "\". Use this node's own, and leave \"name\" out.");
        }
        return Checklist.privateKey(
                Objects.requireNonNull(options.keys.key),
                "Key and certificate of \"" + name + "\" match, and are of the cluster's authority.");
    }

    private CheckResult radioKeys() {
        Tls tls = options.tls();
        NodeKeys keys = options.radioKeys(tls);
        Path file = options.radio.keyFile;
        return file == null
                ? CheckResult.note("keys", RadioOptions.UNPROTECTED)
                : Checklist.privateKey(
                        file,
                        "The radio key is for address " + keys.address()
                                + (tls == null ? "." : ", and goes with the certificate."));
    }

    private AdmissionCheck.@Nullable Answer checkCoordinator(Map<String, String> units) {
        Tls tls = options.tls();
        AdmissionCheck.Answer answer = AdmissionCheck.run(options.coordinator(), tls, options.name(tls), units);
        String who = "The coordinator at " + options.coordinator();
        results.add(
                answer.problem() == null
                        ? CheckResult.ok("reach", who + " answers, and would admit this node.")
                        : CheckResult.failed(
                                "reach",
                                who + ": " + answer.problem() + " Check that it runs, that \"coordinator\" names it,"
                                        + " that no firewall blocks the port, and that the keys are of its cluster."));
        for (Map.Entry<String, String> other : answer.otherUnits().entrySet()) {
            results.add(CheckResult.failed(
                    "unit",
                    "This node reads " + units.getOrDefault(other.getKey(), units.get("")) + ", and the cluster "
                            + other.getValue()
                            + ", so it would have no weight. Change \"sensor\", or convert with"
                            + " \"scale\", \"offset\" and \"unit\"."));
        }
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
}
