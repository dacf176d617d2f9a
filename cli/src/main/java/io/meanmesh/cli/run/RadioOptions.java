package io.meanmesh.cli.run;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.option.LoraOptions;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.simulator.LivePace;
import io.meanmesh.simulator.field.ChannelFit;
import io.meanmesh.simulator.field.Conditions;
import io.meanmesh.simulator.field.Datagrams;
import io.meanmesh.simulator.field.Fault;
import io.meanmesh.simulator.field.PowerSupply;
import io.meanmesh.simulator.field.RadioModel;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of {@code simulate} and {@code run} that choose a radio, and the links that run over it. */
final class RadioOptions {
    @Option(
            names = "--transport",
            paramLabel = "tcp|datagram",
            description = "datagram: the radio link layer, for live protocols. With --radio, on one shared channel."
                    + " Default: tcp.")
    @Nullable
    String transport;

    @Option(
            names = "--radio",
            paramLabel = "NAME",
            description = "802.15.4, lora or wifi: adds headers, airtime, energy, and loss by distance.")
    @Nullable
    String radio;

    @Mixin
    LoraOptions lora = new LoraOptions();

    @Option(names = "--loss", paramLabel = "P", description = "The chance that a packet is lost, and sent again.")
    @Nullable
    Double loss;

    @Option(names = "--latency", paramLabel = "TIME", description = "Of each frame, as in 20ms, with a jitter of 25%%.")
    @Nullable
    Duration latency;

    @Option(
            names = "--interference",
            paramLabel = "METRES",
            description = "On a shared channel: a packet disturbs nodes this near, even if it does not reach them.")
    @Nullable
    Double interference;

    @Option(
            names = "--coordinator-at",
            paramLabel = "NODE",
            description = "Control frames travel through the mesh from this node, and each hop counts."
                    + " Under datagram it is the border node, by default the first.")
    @Nullable
    String coordinatorAt;

    @Option(
            names = "--idle-listening",
            paramLabel = "SHARE",
            description = "With --radio: the share of its idle time for which a radio listens. Default: 1.")
    double idleListening = PowerSupply.DEFAULT.listeningShare();

    @Option(
            names = "--battery-mah",
            paramLabel = "N",
            description = "With --radio: each node's battery. Default: 2500.")
    double batteryMilliampHours = PowerSupply.DEFAULT.milliampHours();

    boolean isDatagram() {
        if (transport != null && !List.of("tcp", "datagram").contains(transport.toLowerCase(Locale.ROOT))) {
            throw new BadSettingException("--transport is tcp or datagram, not \"" + transport + "\".");
        }
        return "datagram".equalsIgnoreCase(transport);
    }

    /** Whether any option asks for more than links that deliver at once. */
    boolean needsField() {
        return isDatagram() || hasModel() || coordinatorAt != null;
    }

    /** Whether any option describes packets' fate. */
    boolean hasModel() {
        return radio != null || loss != null || latency != null || interference != null || lora.isGiven();
    }

    /** Refuses a value that no run could take. */
    void check() {
        isDatagram();
        Conditions.checkLoss(loss == null ? 0 : loss);
        Datagrams.checkInterference(interference == null ? 0 : interference);
        lora.settings();
        power();
    }

    /** Refuses a run that the radio link layer cannot serve. */
    Conditions conditions(
            RunSetup setup, Site site, LivePace pace, boolean onGrid, List<Fault> faults, Conditions.Drawn drawn) {
        RadioModel chosen = model();
        Conditions conditions = new Conditions(
                latency == null ? chosen : chosen.withLatency(latency),
                loss == null ? 0 : loss,
                site.positions(),
                onGrid || setup.isLive() ? Duration.ofNanos(pace.interval()) : null,
                pace.heartbeat(),
                site.isRecorded(),
                faults,
                gateway(setup),
                power(),
                drawn,
                datagrams(setup, site));
        if (isDatagram()) {
            ChannelFit.check(setup, conditions);
        }
        return conditions;
    }

    private RadioModel model() {
        RadioModel named = radio == null ? RadioModel.PLAIN : RadioModel.named(radio);
        if (lora.isGiven() && !named.isLora()) {
            throw new BadSettingException("--region, --spreading-factor and LoRa's other settings need --radio lora.");
        }
        return lora.isGiven() ? RadioModel.lora(lora.settings()) : named;
    }

    private @Nullable Datagrams datagrams(RunSetup setup, Site site) {
        if (interference != null
                && (!isDatagram() || radio == null || site.positions().isEmpty())) {
            throw new BadSettingException(
                    "--interference needs --transport datagram, --radio and the nodes' positions.");
        }
        return isDatagram()
                ? new Datagrams(site.network().deliveries(setup.names()), interference == null ? 0 : interference)
                : null;
    }

    private PowerSupply power() {
        return new PowerSupply(idleListening, batteryMilliampHours);
    }

    private OptionalInt gateway(RunSetup setup) {
        if (coordinatorAt == null) {
            return isDatagram() ? OptionalInt.of(0) : OptionalInt.empty();
        }
        if (!setup.names().contains(coordinatorAt)) {
            throw new BadSettingException("--coordinator-at: there is no node \"" + coordinatorAt + "\". The first is "
                    + setup.names().get(0) + ".");
        }
        return OptionalInt.of(setup.names().indexOf(coordinatorAt));
    }
}
