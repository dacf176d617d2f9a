package io.meanmesh.agent.service;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.doctor.CheckResult;
import io.meanmesh.console.option.ModemOptions;
import io.meanmesh.console.option.RadioSpec;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.kiss.Dialect;
import io.meanmesh.transport.kiss.ModemLine;
import io.meanmesh.transport.kiss.ModemProbe;
import io.meanmesh.transport.kiss.ModemSettings;
import io.meanmesh.transport.kiss.ModemTuning;
import io.meanmesh.transport.kiss.SerialLine;
import io.meanmesh.transport.lora.Lora;
import io.meanmesh.transport.tcp.TcpNetwork;
import io.meanmesh.transport.tcp.TcpPort;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** {@code doctor}'s checks of a modem. They change none of its settings, and put nothing on the air. */
final class ModemCheck {
    private static final String CHECK = "radio";

    /** A packet with a few corrections. */
    private static final int TYPICAL_BYTES = 20;

    private final SerialDevices devices;

    ModemCheck(SerialDevices devices) {
        this.devices = devices;
    }

    List<CheckResult> run(RadioSpec.Modem spec, ModemOptions options) {
        List<CheckResult> results = new ArrayList<>();
        ModemProbe.Result probed = probe(spec);
        results.add(judge(spec, probed));
        try {
            ModemTuning present = probed instanceof ModemProbe.Found found && found.dialect() == spec.dialect()
                    ? found.tuning()
                    : null;
            results.add(describe(options.settings(spec.dialect()), present));
        } catch (BadSettingException e) {
            results.add(CheckResult.note(CHECK, "Its settings are not checked until the config is sound."));
        }
        if (spec instanceof RadioSpec.SerialModem serial
                && !serial.device().startsWith(devices.folder().resolve("serial"))) {
            devices.lastingName(serial.device())
                    .ifPresent(name -> results.add(CheckResult.note(
                            CHECK,
                            serial.device() + " may get another name when it is plugged in again. Write "
                                    + new RadioSpec.SerialModem(spec.dialect(), name) + ".")));
        }
        return results;
    }

    private static ModemProbe.Result probe(RadioSpec.Modem spec) {
        // Some servers drop their client for a new one. A serial device has a lock instead.
        if (spec instanceof RadioSpec.TcpModem tcp
                && TcpConnections.existsTo(tcp.address().resolve())) {
            return new ModemProbe.Unreachable(ModemLine.IN_USE);
        }
        CompletableFuture<ModemProbe.Result> result = new CompletableFuture<>();
        try (TcpNetwork network = new TcpNetwork(1)) {
            TcpPort port = network.port(null, 0, problem -> {});
            Clock clock = port.clock(result::completeExceptionally);
            ModemProbe.run(spec.line(port.loop(), clock), spec.dialect(), clock, result::complete);
            return result.join();
        }
    }

    private CheckResult judge(RadioSpec.Modem spec, ModemProbe.Result result) {
        if (result instanceof ModemProbe.Found found) {
            return found.dialect() == spec.dialect()
                    ? CheckResult.ok(CHECK, found.firmware() + " answers at " + spec + ".")
                    : CheckResult.failed(
                            CHECK,
                            found.firmware() + " answers at " + spec + ". Write " + found.dialect() + ": in place of "
                                    + spec.dialect() + ":.");
        }
        String others = spec instanceof RadioSpec.SerialModem ? " " + devices.describe() : "";
        if (result instanceof ModemProbe.Silent silent) {
            String prints = silent.noise().isEmpty() ? "" : " It prints \"" + silent.noise() + "\".";
            return spec.dialect() == Dialect.KISS
                    ? CheckResult.note(
                            CHECK, spec + " can be opened. A plain TNC answers nothing, so no more is known." + prints)
                    : CheckResult.failed(
                            CHECK,
                            "Nothing answers at " + spec + ", in any dialect." + prints
                                    + " Check the board's firmware, and that this is its port." + others);
        }
        String problem = ((ModemProbe.Unreachable) result).problem();
        return problem.equals(ModemLine.IN_USE)
                ? CheckResult.note(
                        CHECK,
                        spec + " is not asked, as " + problem + ". If that is the agent, its log names the modem.")
                : CheckResult.failed(
                        CHECK,
                        "Cannot use " + spec + ": " + problem + "."
                                + (problem.equals(SerialLine.ABSENT) ? others : ""));
    }

    private static CheckResult describe(ModemSettings settings, @Nullable ModemTuning present) {
        Radio.Traits traits = settings.traits();
        String cost = "A packet of " + TYPICAL_BYTES + " bytes counts as "
                + TimeUnit.NANOSECONDS.toMillis(traits.airtime(TYPICAL_BYTES)) + " ms, "
                + (traits.dutyCycle() < 1
                        ? "of a duty cycle of "
                                + BigDecimal.valueOf(traits.dutyCycle())
                                        .movePointRight(2)
                                        .toPlainString() + "%."
                        : "and there is no duty cycle.");
        Lora wanted = settings.tuning().orElse(null);
        if (wanted == null) {
            return CheckResult.ok(CHECK, "The TNC's radio is yours to set up. " + cost);
        }
        String state = present != null && present.fits(wanted)
                ? "It is set to " + present + ". "
                : (present == null ? "" : "It has " + present + " now. ") + "The agent sets it to "
                        + ModemTuning.of(wanted) + ". ";
        return CheckResult.ok(CHECK, state + cost);
    }
}
