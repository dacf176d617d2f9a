package io.meanmesh.cli.init;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.google.protobuf.ByteString;
import io.meanmesh.cli.Shell;
import io.meanmesh.transport.cipher.MasterKeyFile;
import io.meanmesh.transport.cipher.NodeKeyFile;
import io.meanmesh.transport.cipher.NodeKeys;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests {@code init --radio}, and that agents and the coordinator refuse files that do not go together. */
class RadioInitTest {
    private static final String TCP = "--coordinator 127.0.0.1 attic cellar shed";
    private static final String RADIO = TCP + " --radio udp:239.255.77.1:7402";

    @TempDir
    Path folder;

    private Shell init(String options) {
        return Shell.run("init --dir {} " + options, file(""));
    }

    private Path file(String name) {
        return folder.resolve("cluster").resolve(name);
    }

    private JsonNode config(String node) throws IOException {
        return new YAMLMapper().readTree(file("nodes/" + node + "/agent.yaml").toFile());
    }

    private NodeKeys keys(String node) throws IOException {
        return NodeKeyFile.read(file("nodes/" + node + "/radio.key")).keys();
    }

    private X509Certificate certificate(String name) throws Exception {
        try (InputStream in = Files.newInputStream(file(name))) {
            return (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(in);
        }
    }

    private static void assertRefused(Shell shell, String reason) {
        assertThat(shell.err()).contains(reason);
        assertThat(shell.status()).isEqualTo(2);
    }

    @Test
    void addressesFollowTheCertificatesAndAreNeverReused() throws Exception {
        init(RADIO);
        init("--revoke shed");
        init("--add shed,barn");
        Map<String, Integer> addresses = Map.of("attic", 1, "cellar", 2, "shed", 4, "barn", 5);
        for (Map.Entry<String, Integer> node : addresses.entrySet()) {
            NodeKeys keys = keys(node.getKey());
            assertThat(keys.address()).isEqualTo(node.getValue());
            assertThat(certificate("nodes/" + node.getKey() + "/node.crt")
                            .getSerialNumber()
                            .mod(BigInteger.TWO.pow(20)))
                    .isEqualTo(keys.address());
            assertThat(keys.coordinator().toByteArray())
                    .isEqualTo(certificate("coordinator/coordinator.crt")
                            .getPublicKey()
                            .getEncoded());
        }
    }

    @Test
    void nodeAddedWithARevocationHasTheKeyThatTheCoordinatorHandsOut() throws IOException {
        init(RADIO);
        NodeKeys before = keys("attic");
        init("--revoke shed --add barn");
        ByteString wrapped = MasterKeyFile.read(file("coordinator/radio.key"))
                .master()
                .keysOf(1, 1, ByteString.EMPTY)
                .wrap();
        assertThat(before.unwrap(wrapped)).contains(keys("barn").network());
        assertThat(keys("attic")).isEqualTo(before);
    }

    @Test
    void keysArePrivateAndALostOneIsWrittenAgain() throws IOException {
        init(RADIO);
        NodeKeys before = keys("shed");
        Files.delete(file("nodes/shed/radio.key"));
        assertThat(init(RADIO).err()).isEmpty();
        assertThat(keys("shed")).isEqualTo(before);
        for (String holder : List.of("ca", "coordinator", "nodes/shed")) {
            assertThat(Files.getPosixFilePermissions(file(holder + "/radio.key")))
                    .isEqualTo(PosixFilePermissions.fromString("rw-------"));
        }
    }

    @Test
    void onlyBorderNodesAreToldOfTheCoordinator() throws IOException {
        assertThat(init(RADIO + " --json").json().path("borders"))
                .map(JsonNode::asText)
                .containsExactly("attic");
        assertThat(init("--add barn,gate --border gate").err()).isEmpty();
        init("--revoke attic --add attic");
        for (String node : List.of("attic", "cellar", "barn", "gate")) {
            assertThat(config(node).has("coordinator")).isEqualTo(node.matches("attic|gate"));
            assertThat(config(node).has("listen")).isFalse();
            assertThat(config(node).path("radio").asText()).isEqualTo("udp:239.255.77.1:7402");
        }
        assertThat(init("--revoke attic,gate").err()).contains("No border node is left");
    }

    @Test
    void agentsOnOneHostGetTheirOwnApiPorts() throws IOException {
        init("--coordinator hub --radio udp:[ff15::77]:7402 a=pi b=pi");
        assertThat(config("b").path("http").asText()).isEqualTo("127.0.0.1:7482");
        assertThat(config("b").path("radio").asText()).isEqualTo("udp:[ff15::77]:7402");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--radio udp:10.0.0.1:7402 | multicast address",
                "--radio udp:239.1.1.1 | names no group and port",
                "--radio udp:239.1.1.1:0 | names no group and port",
                "--radio kiss:ttyUSB0 | names no modem",
                "--radio lora | there is no radio",
                "--radio udp:239.1.1.1:7402 --border barn | there is no node \"barn\"",
                "--border attic | made with --radio"
            })
    void badRequestMakesNoFolder(String options, String reason) {
        assertRefused(init(TCP + " " + options), reason);
        assertThat(file("")).doesNotExist();
    }

    @Test
    void clusterOverTcpTakesNoRadio() {
        init(TCP);
        assertRefused(init(RADIO + " --add barn"), "runs over TCP");
        assertThat(file("nodes/barn")).doesNotExist();
        assertThat(file("ca/radio.key")).doesNotExist();
    }

    @Test
    void clusterKeepsItsRadioAndItsNodesTheirRoles() {
        init(RADIO);
        assertRefused(init("--radio udp:239.1.1.1:7402"), "has the radio udp:239.255.77.1:7402");
        assertRefused(init("--border shed"), "To make it a border node");
    }

    @Test
    @Timeout(60)
    void servicesRefuseKeysAndSettingsThatDoNotFit() {
        init(RADIO);
        Path other = folder.resolve("other");
        Shell.run("init --dir {} " + RADIO, other);
        Path agent = file("nodes/shed/agent.yaml");
        Path coordinator = file("coordinator/coordinator.yaml");
        // With no sensor that can be opened, an agent that passed the check would still not start.
        String noSensor = "agent --sensor none:0 ";
        assertRefused(
                Shell.run(noSensor + "--config {} --radio-key {}", agent, other.resolve("nodes/shed/radio.key")),
                "does not go with the certificate");
        assertRefused(Shell.run(noSensor + "--config {} --listen 127.0.0.1:0", agent), "does not go with --radio");
        assertRefused(Shell.run(noSensor + "--name a --radio udp:239.1.1.1:7402"), "--radio needs --radio-key");
        String local = "coordinator --listen 127.0.0.1:0 --config {} ";
        assertRefused(
                Shell.run(local + "--radio-key {}", coordinator, other.resolve("ca/radio.key")),
                "does not go with the coordinator's certificate");
        assertRefused(Shell.run(local + "--protocol tree", coordinator), "Lock step cannot run");
    }

    private JsonNode coordinatorConfig() throws IOException {
        return new YAMLMapper().readTree(file("coordinator/coordinator.yaml").toFile());
    }

    @Test
    void modemsSettingsGoToEveryNodeAndToThoseAddedLaterAtTheirOwnDevice() throws IOException {
        init(TCP + " --radio rnode:/dev/ttyUSB0 --region eu868 --spreading-factor 9 --frequency 869.525");

        assertThat(init("--add barn --radio rnode:/dev/serial/by-id/usb-a:b").err())
                .isEmpty();
        init("--add gate");

        for (String node : List.of("attic", "barn", "gate")) {
            assertThat(config(node).path("radio").asText())
                    .isEqualTo(node.equals("barn") ? "rnode:/dev/serial/by-id/usb-a:b" : "rnode:/dev/ttyUSB0");
            assertThat(config(node).path("region").asText()).isEqualTo("EU868");
            assertThat(config(node).path("spreading-factor").asInt()).isEqualTo(9);
            assertThat(config(node).path("frequency").asDouble()).isEqualTo(869.525);
        }
        assertThat(coordinatorConfig().path("nodes").asInt()).isEqualTo(5);
        assertRefused(init("--add well --radio meshcore:/dev/ttyUSB0"), "has the radio rnode:/dev/ttyUSB0, region");
        assertRefused(init("--add well --spreading-factor 7"), "spreading-factor 9");
    }

    /**
     * By Semtech's formula with MeshCore's preamble, 20 bytes take 81 ms at SF7 and 1.58 s at SF12. Three such packets
     * in each interval must fit 0.6% of it.
     */
    @ParameterizedTest
    @CsvSource({"7, 1m, 20m", "12, 15m, 5h"})
    void intervalAndHeartbeatSuitTheModem(int spreadingFactor, String interval, String heartbeat) throws IOException {
        init(TCP + " --radio meshcore:/dev/ttyUSB0 --region EU868 --spreading-factor " + spreadingFactor);

        assertThat(coordinatorConfig().path("interval").asText()).isEqualTo(interval);
        assertThat(coordinatorConfig().path("heartbeat").asText()).isEqualTo(heartbeat);
    }

    @ParameterizedTest
    @CsvSource({
        "--radio rnode:/dev/ttyUSB0, no default frequency",
        "--radio meshcore:/dev/ttyUSB0 --region none, no default frequency",
        "--radio udp:239.255.77.1:7402 --region EU868, need --radio with kiss:",
        "--region EU868, need --radio with kiss:"
    })
    void modemWithNoFrequencyAndARegionWithNoModemAreRefusedBeforeAnythingIsWritten(String options, String reason) {
        assertRefused(init(TCP + " " + options), reason);

        assertThat(file("")).doesNotExist();
    }
}
