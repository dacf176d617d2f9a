package io.meanmesh.simulator.modem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.meanmesh.simulator.field.Datagrams;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.datagram.Station;
import io.meanmesh.transport.host.FileDisk;
import io.meanmesh.transport.kiss.Dialect;
import io.meanmesh.transport.kiss.ModemProbe;
import io.meanmesh.transport.kiss.ModemRadio;
import io.meanmesh.transport.lora.Lora;
import io.meanmesh.transport.lora.Region;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.slf4j.helpers.NOPLogger;

/** The real drivers on the simulated modems, in virtual time. */
class DriversTest {
    private static final Lora EU868 = Region.EU868.settings();

    private final Random random = new Random(1);
    private VirtualModems modems;

    private ModemRadio open(Dialect dialect, Lora lora, int node, Clock process) {
        return ModemRadio.open(
                modems.line(node, process), VirtualModems.settings(dialect, lora), process, NOPLogger.NOP_LOGGER);
    }

    private byte[] packet(int length) {
        byte[] packet = new byte[length];
        random.nextBytes(packet);
        return packet;
    }

    @ParameterizedTest
    @CsvSource({
        "KISS, 125000, 7",
        "RNODE, 125000, 7",
        "RNODE, 500000, 7",
        "RNODE, 125000, 12",
        "MESHCORE, 125000, 7",
        "MESHCORE, 500000, 9",
        "MESHCORE, 62500, 12"
    })
    void packetOfEveryLengthArrivesAndTakesNoMoreThanItsCountedAirtime(Dialect dialect, int bandwidth, int factor) {
        modems = new VirtualModems(dialect, 2, 0);
        Lora lora = new Lora(868_100_000, bandwidth, factor, 14, 1);
        ModemRadio sender = open(dialect, lora, 0, modems.clock);
        ModemRadio receiver = open(dialect, lora, 1, modems.clock);
        List<byte[]> received = new ArrayList<>();
        receiver.listen(received::add);
        modems.run(2);

        for (int length = 1; length <= sender.traits().maxBytes(); length++) {
            byte[] packet = packet(length);
            double counted = sender.traits().airtime(length) / 1e9;
            sender.send(packet, Radio.Purpose.FRAMES);
            modems.run(counted + 10);

            assertThat(received).hasSize(length).last().isEqualTo(packet);
            assertThat(modems.log.get(length - 1).airSeconds())
                    .isBetween((dialect == Dialect.KISS ? 0.85 : 0.9999) * counted, counted + 1e-9);
        }
        assertThat(receiver.signal().map(Radio.Signal::rssi).orElse(0.0)).isEqualTo(dialect == Dialect.KISS ? 0 : -88);
    }

    @ParameterizedTest
    @EnumSource
    void latencyIsTheMeanDelayBeyondTheAirtime(Dialect dialect) {
        modems = new VirtualModems(dialect, 2, 0);
        ModemRadio sender = open(dialect, EU868, 0, modems.clock);
        long[] total = {0};
        open(dialect, EU868, 1, modems.clock).listen(packet -> total[0] += modems.clock.nanos());
        for (int i = 0; i < 200; i++) {
            modems.run(2.1);
            total[0] -= modems.clock.nanos() + sender.traits().airtime(30);
            sender.send(packet(30), Radio.Purpose.FRAMES);
        }
        modems.run(2);

        assertThat(total[0] / 200).isCloseTo(sender.traits().latency(), withinPercentage(30));
    }

    @ParameterizedTest
    @EnumSource(names = {"RNODE", "MESHCORE"})
    void modemThatKeepsRestartingNeverSendsWithOtherSettings(Dialect dialect) {
        modems = new VirtualModems(dialect, 2, 0);
        ModemRadio sender = open(dialect, EU868, 0, modems.clock);
        for (int step = 0; step < 20_000; step++) {
            if (random.nextInt(300) == 0) {
                modems.field.modem(0).reset();
            } else if (random.nextInt(20) == 0 && !sender.isBusy()) {
                sender.send(packet(20), Radio.Purpose.FRAMES);
            }
            modems.run(0.05);
        }

        assertThat(modems.log)
                .hasSizeGreaterThan(200)
                .allMatch(sent -> sent.settings().matches("868(100000|099975)/125000/SF7"));
    }

    @ParameterizedTest
    @EnumSource
    void probeNamesTheModemWhateverIsExpectedAndTransmitsNothing(Dialect dialect) {
        modems = new VirtualModems(dialect, 2, 0);
        ModemRadio earlier = open(dialect, EU868, 0, modems.clock);
        modems.run(2);
        earlier.close();
        List<ModemProbe.Result> results = new ArrayList<>();
        for (Dialect expected : Dialect.values()) {
            ModemProbe.run(modems.line(0, modems.clock), expected, modems.clock, results::add);
            modems.run(20);
        }

        assertThat(results).hasSize(3).allSatisfy(result -> {
            ModemProbe.Found found = (ModemProbe.Found) result;
            assertThat(found.dialect()).isEqualTo(dialect);
            assertThat(dialect == Dialect.KISS || found.tuning().fits(EU868)).isTrue();
        });
        assertThat(modems.log).isEmpty();
    }

    /** A node with more to say than it may, whose process dies every few minutes, and its modem's now and then. */
    @ParameterizedTest
    @EnumSource
    void modemsOwnLogShowsNoHourOverTheDutyCycleAcrossRestarts(Dialect dialect, @TempDir Path spool)
            throws IOException {
        modems = new VirtualModems(dialect, 2, 0.1);
        Lora unlimited = Region.NONE.settings();
        boot(open(dialect, unlimited, 1, modems.clock), 1, modems.clock, null);
        int restarts = 0;
        try (FileDisk disk = new FileDisk(spool)) {
            for (; modems.clock.nanos() < 3 * 3600e9; restarts++) {
                AtomicBoolean isAlive = new AtomicBoolean(true);
                Clock process = modems.clock.onlyWhile(isAlive::get);
                Station station = boot(open(dialect, EU868, 0, process), 0, process, disk);
                for (int step = 1 + random.nextInt(60); step > 0; step--) {
                    station.sendMessage(2, packet(200));
                    modems.run(5);
                }
                isAlive.set(false);
                if (random.nextInt(3) == 0) {
                    modems.field.modem(0).reset();
                }
            }
        }

        List<Transmission> own =
                modems.log.stream().filter(sent -> sent.modem() == 0).toList();
        double fullestHour = own.stream()
                .mapToDouble(first -> own.stream()
                        .filter(sent -> sent.seconds() >= first.seconds() && sent.seconds() < first.seconds() + 3600)
                        .mapToDouble(Transmission::airSeconds)
                        .sum())
                .max()
                .orElseThrow();
        assertThat(restarts).isGreaterThan(50);
        assertThat(fullestHour).isBetween(25.0, 36.0);
    }

    private Station boot(Radio radio, int node, Clock process, FileDisk disk) throws IOException {
        Station station = new Station(
                Datagrams.setup(radio, node, random.nextLong(), disk, false),
                "node",
                process,
                Runnable::run,
                NOPLogger.NOP_LOGGER);
        station.start();
        return station;
    }
}
