package io.meanmesh.cli.modems;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.cli.Main;
import io.meanmesh.cli.Shell;
import io.meanmesh.transport.tcp.Address;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.io.PipedReader;
import java.io.PipedWriter;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests {@code modems}, and what {@code agent} and {@code doctor} make of a modem. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ModemsTest {
    private static final String NODE = " --name a --sensor sim:bme280 --insecure ";

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--radio rnode:/none/tty                                 | no default frequency",
                "--radio meshcore:/none/tty --frequency 869.5            | needs --region",
                "--radio rnode:ttyUSB0 --region EU868                    | whole path",
                "--radio rnode:/none/tty --region EU868 --power -3       | at least 0 dBm",
                "--radio rnode:/none/tty --region EU868 --tx-delay 20ms  | is for kiss:",
                "--radio kiss:/none/tty --spreading-factor 9             | cannot set a radio up",
                "--radio kiss:/none/tty --region EU868 --bit-rate 9600   | give --duty-cycle",
                "--radio kiss:/none/tty --tx-delay 15ms                  | multiple of 10ms",
                "--radio kiss:/none/tty --duty-cycle 10                  | share of the time",
                "--region EU868                                          | need --radio"
            })
    void agentRefusesSettingsThatDoNotFitItsModem(String options, String advice) {
        Shell shell = Shell.run("agent" + NODE + options);

        assertThat(shell.status()).isEqualTo(2);
        assertThat(shell.err()).contains(advice);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--nodes 2                                | Give --dialect",
                "--dialect rnode --nodes 2 --loss 1       | --loss is a chance",
                "--dialect rnode --nodes 201              | at most 200",
                "--dialect rnode --nodes 2 --port 65535   | end at 65535",
                "--dialect rnode --port 1 --pty x         | only one of",
                "--dialect rnode --bit-rate 9600          | is for --dialect kiss",
                "--dialect kiss --packets /none/air.csv   | Cannot write"
            })
    void modemsRefusesBadOptions(String options, String advice) {
        Shell shell = Shell.run("modems " + options);

        assertThat(shell.status()).isEqualTo(2);
        assertThat(shell.err()).contains(advice);
    }

    @Test
    void doctorNamesADeviceThatIsAbsentOrNoDevice() throws IOException {
        Path config = Files.writeString(
                folder.resolve("agent.yaml"),
                "radio: rnode:" + folder.resolve("usb-34:85:18") + "\nregion: US915\nspreading-factor: 9\n");
        Shell absent = Shell.run("doctor" + NODE + "--config {}", config);
        assertThat(absent.status()).isOne();
        assertThat(absent.out()).contains("there is no such device", "903 MHz, 500 kHz, SF9");

        assertThat(Shell.run("doctor" + NODE + "--radio kiss:" + config).out()).contains("not a serial device");
    }

    @Test
    void modemsObeyOrdersAndLogWhatIsSentAndDoctorSendsNothing() throws Exception {
        Path air = folder.resolve("air.csv");
        InputStream usual = System.in;
        PipedOutputStream input = new PipedOutputStream();
        PipedReader output = new PipedReader();
        PrintWriter out = new PrintWriter(new PipedWriter(output));
        System.setIn(new PipedInputStream(input));
        String[] line = {"modems", "--dialect=meshcore", "--nodes=3", "--topology=line", "--packets=" + air};
        CompletableFuture<Integer> status = CompletableFuture.supplyAsync(() -> Main.execute(out, out, line));
        BufferedReader printed = new BufferedReader(output);
        PrintStream orders = new PrintStream(input, true, StandardCharsets.UTF_8);
        try {
            String first = printed.readLine().replace("node1 --radio meshcore:", "");
            String second = printed.readLine().replace("node2 --radio meshcore:", "");
            assertThat(printed.readLine()).matches("node3 --radio meshcore:127.0.0.1:\\d+");
            String doctor = "doctor" + NODE + "--region EU868 --radio ";

            Shell right = Shell.run(doctor + "meshcore:" + first);
            assertThat(right.status()).as(right.out()).isZero();
            assertThat(right.out()).contains("MeshCore KISS modem version 1", "no settings", "duty cycle of 1%");
            assertThat(Shell.run(doctor + "kiss:" + second).out()).contains("Write meshcore: in place of kiss:");

            try (Socket host =
                    new Socket("127.0.0.1", Address.parse(first).orElseThrow().port())) {
                assertThat(Shell.run(doctor + "meshcore:" + first).out()).contains("another program has it open");
                host.getOutputStream().write(HexFormat.of().parseHex("c00100c0c002ffc0c000aac0"));
                assertThat(host.getInputStream().readNBytes(5)).asHexString().isEqualTo("C006F801C0");
            }
            assertThat(Files.readAllLines(air))
                    .hasSize(2)
                    .last()
                    .asString()
                    .endsWith(",node1,1,0.201728,meshcore,node2,869618000/62500/SF8");

            orders.println("unplug node9\nunplug node2");
            assertThat(printed.readLine()).contains("no node \"node9\"");
            assertThat(printed.readLine()).isEqualTo("done: unplug node2");
            assertThat(Shell.run(doctor + "meshcore:" + second).out()).contains("connection refused");
        } finally {
            orders.println("quit");
            System.setIn(usual);
        }
        assertThat(status.get()).isZero();
    }
}
