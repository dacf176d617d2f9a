package io.meanmesh.cli.init;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.meanmesh.cli.Shell;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.KeyFactory;
import java.security.Signature;
import java.security.cert.CertPathValidator;
import java.security.cert.CertificateFactory;
import java.security.cert.PKIXParameters;
import java.security.cert.TrustAnchor;
import java.security.cert.X509CRL;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.time.Instant;
import java.util.Base64;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests {@code init}. What Bouncy Castle wrote is read back with the JDK's own X.509 code. */
class InitTest {
    private static final String THREE_NODES = "--coordinator pi@hub.local pi@attic.local cellar=10.0.0.7:2222 shed";

    @TempDir
    Path folder;

    private Shell init(String options, Path... more) {
        return Shell.run(
                "init --dir {} " + options,
                Stream.concat(Stream.of(file("")), Stream.of(more)).toArray(Path[]::new));
    }

    private Path file(String name) {
        return folder.resolve("cluster").resolve(name);
    }

    private JsonNode yaml(String name) throws IOException {
        return new YAMLMapper().readTree(file(name).toFile());
    }

    private X509Certificate certificate(String name) throws Exception {
        try (InputStream in = Files.newInputStream(file(name))) {
            return (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(in);
        }
    }

    private X509CRL revocationList() throws Exception {
        try (InputStream in = Files.newInputStream(file("coordinator/revoked.crl"))) {
            X509CRL list = (X509CRL) CertificateFactory.getInstance("X.509").generateCRL(in);
            list.verify(certificate("coordinator/ca.crt").getPublicKey());
            return list;
        }
    }

    private Map<Path, String> allFiles() throws IOException {
        Map<Path, String> contents = new TreeMap<>();
        try (Stream<Path> paths = Files.walk(folder)) {
            for (Path path : paths.filter(Files::isRegularFile).toList()) {
                contents.put(path, Files.readString(path));
            }
        }
        return contents;
    }

    @ParameterizedTest
    @CsvSource({
        "nodes/attic/node, 'CN=attic,OU=node'",
        "coordinator/coordinator, 'CN=coordinator,OU=coordinator'",
    })
    void certificateNamesItsOwnerFitsItsKeyAndHoldsInAnyYear(String stem, String subject) throws Exception {
        init(THREE_NODES + " --json").json();
        X509Certificate own = certificate(stem + ".crt");
        X509Certificate authority = certificate("nodes/attic/ca.crt");
        assertThat(own.getSubjectX500Principal().getName()).isEqualTo(subject);
        assertThat(own.getExtendedKeyUsage()).containsExactlyInAnyOrder("1.3.6.1.5.5.7.3.1", "1.3.6.1.5.5.7.3.2");
        assertThat(own.getBasicConstraints()).isEqualTo(-1);
        for (String day : List.of("1950-01-01", "1970-01-01", "9999-12-31")) {
            PKIXParameters rules = new PKIXParameters(Set.of(new TrustAnchor(authority, null)));
            rules.setRevocationEnabled(false);
            rules.setDate(Date.from(Instant.parse(day + "T00:00:00Z")));
            authority.checkValidity(rules.getDate());
            CertPathValidator.getInstance("PKIX")
                    .validate(CertificateFactory.getInstance("X.509").generateCertPath(List.of(own)), rules);
        }
        String pem = Files.readString(file(stem + ".key")).replaceAll("-----.*-----", "");
        Signature signature = Signature.getInstance("SHA256withECDSA");
        signature.initSign(KeyFactory.getInstance("EC")
                .generatePrivate(new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(pem))));
        byte[] signed = signature.sign();
        signature.initVerify(own);
        assertThat(signature.verify(signed)).isTrue();
    }

    @Test
    void eachKeyIsPrivateAndInOnePlace() throws IOException {
        init(THREE_NODES);
        Map<Path, String> keys = allFiles();
        keys.values().removeIf(text -> !text.contains("PRIVATE KEY"));
        assertThat(keys.values()).hasSize(5).doesNotHaveDuplicates();
        for (Path key : keys.keySet()) {
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(key)))
                    .isEqualTo("rw-------");
        }
    }

    @Test
    void hostsBecomeConfigsAndAnInventory() throws IOException {
        JsonNode report = init(THREE_NODES + " --json").json();
        assertThat(report.get("nodes").findValuesAsText("name")).containsExactly("attic", "cellar", "shed");
        assertThat(yaml("nodes/shed/agent.yaml").get("coordinator").asText()).isEqualTo("hub.local:7400");
        assertThat(yaml("nodes/shed/agent.yaml").get("sensor").asText()).endsWith("thermal_zone0/temp");
        assertThat(yaml("coordinator/coordinator.yaml").get("nodes").asInt()).isEqualTo(3);
        assertThat(yaml("inventory/node-cellar.yaml").at("/meanmesh_agents/hosts/cellar"))
                .hasToString("{\"ansible_host\":\"10.0.0.7\",\"ansible_port\":2222}");
        assertThat(yaml("inventory/coordinator.yaml").at("/meanmesh_coordinator/hosts/coordinator"))
                .hasToString("{\"ansible_host\":\"hub.local\",\"ansible_user\":\"pi\"}");
    }

    @Test
    void usersTextStaysText() throws Exception {
        String sensor = "replay:/a \"b\"\\c: {{ 7*7 }} é\u2028.csv:no";
        Path hosts = Files.writeString(folder.resolve("hosts"), "\uFEFF# lab\r\n\r\n1e3=no@007 " + sensor + " # x\r\n");
        init("--coordinator fd00::1 --json --hosts {}", hosts).json();
        assertThat(yaml("nodes/1e3/agent.yaml").get("sensor").textValue()).isEqualTo(sensor);
        assertThat(yaml("nodes/1e3/agent.yaml").get("coordinator").textValue()).isEqualTo("[fd00::1]:7400");
        assertThat(yaml("inventory/node-1e3.yaml").at("/meanmesh_agents/hosts/1e3"))
                .hasToString("{\"ansible_host\":\"007\",\"ansible_user\":\"no\"}");
    }

    @Test
    void secondRunChangesNothing() throws IOException {
        init(THREE_NODES);
        Files.writeString(file("nodes/shed/agent.yaml"), "sensor: mine\n");
        Map<Path, String> before = allFiles();
        assertThat(init(THREE_NODES + " --json").json().get("added")).isEmpty();
        assertThat(allFiles()).isEqualTo(before);
    }

    @Test
    void laterNodeGetsTheClustersSettingsAndEditsSurvive() throws Exception {
        init(THREE_NODES + " --port 9000 --sensor bme280:1:0x76");
        init("--add garage");
        assertThat(yaml("coordinator/coordinator.yaml").get("nodes").asInt()).isEqualTo(4);
        assertThat(yaml("nodes/garage/agent.yaml").get("sensor").asText()).isEqualTo("bme280:1:0x76");
        assertThat(yaml("nodes/garage/agent.yaml").get("coordinator").asText()).isEqualTo("hub.local:9000");
        certificate("nodes/garage/node.crt")
                .verify(certificate("nodes/shed/ca.crt").getPublicKey());

        Path config = file("coordinator/coordinator.yaml");
        Files.writeString(config, Files.readString(config).replace("0.05", "0.2"));
        Map<Path, String> before = allFiles();
        assertThat(init("--add porch").err()).contains("was edited", "now 5");
        assertThat(allFiles()).containsAllEntriesOf(before);
    }

    @Test
    void revokedNameComesBackOnlyWhenAskedAndWithANewKey() throws Exception {
        init(THREE_NODES);
        X509Certificate old = certificate("nodes/shed/node.crt");
        String oldKey = Files.readString(file("nodes/shed/node.key"));
        assertThat(revocationList().isRevoked(old)).isFalse();

        assertThat(init("--revoke shed").out()).contains("Revoked: shed", "--limit coordinator");
        assertThat(init(THREE_NODES).err()).contains("shed is revoked");
        assertThat(file("nodes/shed")).doesNotExist();
        assertThat(file("inventory/node-shed.yaml")).doesNotExist();
        assertThat(yaml("coordinator/coordinator.yaml").get("nodes").asInt()).isEqualTo(2);

        init("--add shed --revoke attic --json").json();
        assertThat(file("revoked/shed.1/node.key")).hasContent(oldKey);
        assertThat(certificate("nodes/shed/node.crt").getPublicKey()).isNotEqualTo(old.getPublicKey());
        assertThat(revocationList().isRevoked(old)).isTrue();
        assertThat(revocationList().isRevoked(certificate("revoked/attic.1/node.crt")))
                .isTrue();
        assertThat(revocationList().isRevoked(certificate("nodes/shed/node.crt")))
                .isFalse();
    }

    @Test
    void nodeWhoseFilesAreLostCanStillBeRevoked() throws Exception {
        init(THREE_NODES);
        X509Certificate lost = certificate("nodes/shed/node.crt");
        Files.move(file("nodes/shed"), folder.resolve("lost"));
        assertThat(init("--add shed").err()).contains("--revoke shed");
        init("--revoke shed --add shed --json").json();
        assertThat(revocationList().isRevoked(lost)).isTrue();
        assertThat(revocationList().isRevoked(certificate("nodes/shed/node.crt")))
                .isFalse();
    }

    @Test
    void nodesOnOneHostGetTheirOwnPorts() throws IOException {
        init("--coordinator localhost a=localhost b=localhost");
        assertThat(yaml("nodes/a/agent.yaml").get("listen").asText()).endsWith(":7401");
        assertThat(yaml("nodes/b/agent.yaml").get("listen").asText()).endsWith(":7402");
    }

    @Test
    void missingOrForeignAuthorityIsNeverReplaced() throws IOException {
        init(THREE_NODES);
        Files.delete(file("ca/ca.key"));
        assertThat(init("--add porch").err()).contains("ca.key", "no such file");
        Files.copy(file("nodes/shed/node.key"), file("ca/ca.key"));
        assertThat(init("--add porch").err()).contains("is not the key of");
        Files.writeString(file("ca/ca.key"), "-----BEGIN PRIVATE KEY-----\n!!\n-----END PRIVATE KEY-----\n");
        assertThat(init("--add porch").err()).contains("is damaged");
        assertThat(file("nodes/porch")).doesNotExist();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "porch ../up=host | cannot be a node's name",
                "porch a,OU=coordinator | cannot be a node's name",
                "porch a={{x}} | is not a host",
                "porch a=-oProxyCommand | is not a host",
                "porch a:70000 | 1 to 65535",
                "porch Coordinator=host | is reserved",
                "a.one.org A.two.org | Two nodes",
                "Shed | only in case",
                "hosts.txt | --hosts hosts.txt",
                "--hosts absent | no such file",
                "porch --sensor bme280 | is not a sensor",
                "porch --revoke shed,barn | no node \"barn\"",
                "porch --coordinator hub | at hub.local:7400",
            })
    void badRequestChangesNothing(String options, String message) throws IOException {
        init(THREE_NODES);
        Map<Path, String> before = allFiles();
        Shell shell = init(options);
        assertThat(shell.status()).isEqualTo(2);
        assertThat(shell.err()).contains(message);
        assertThat(allFiles()).isEqualTo(before);
    }

    @Test
    void newClusterNeedsACoordinatorAndANode() {
        for (String options : List.of("attic", "--coordinator hub", "--revoke attic")) {
            assertThat(init(options).err()).contains("There is no cluster");
        }
        assertThat(file("")).doesNotExist();
    }

    @Test
    void nodeKeepsItsSettingsAndFilesWhenItsKeyIsReplaced() throws Exception {
        init(THREE_NODES + " --json --sensor bme280:1:0x76 --zone north").json();
        Path config = file("nodes/shed/agent.yaml");
        Files.writeString(config, Files.readString(config) + "offset: -0.4\n");
        Files.writeString(file("nodes/shed/broker.password"), "secret");
        String before = Files.readString(config);
        X509Certificate old = certificate("nodes/shed/node.crt");

        init("--json --revoke shed --add shed=pi@10.0.0.9").json();

        assertThat(config).hasContent(before);
        assertThat(file("nodes/shed/broker.password")).hasContent("secret");
        assertThat(certificate("nodes/shed/node.crt")).isNotEqualTo(old);
        assertThat(yaml("inventory/node-shed.yaml").findValue("ansible_host").asText())
                .isEqualTo("10.0.0.9");

        init("--json --revoke shed --add shed --sensor ds18b20:28-1").json();
        assertThat(config).hasContent(before.replace("bme280:1:0x76", "ds18b20:28-1"));
    }

    @Test
    void namedSensorsAndZonesBecomeTheClustersQuantities() throws Exception {
        Path hosts = Files.writeString(
                folder.resolve("hosts"), "a t=exec:/opt/read -x 1#t rain=mqtt://hub/rain\nb t=mqtt://hub/b#t\nc\n");
        Path zones = Files.writeString(folder.resolve("zones.csv"), "a,north\nb,south\n");
        init("--json --coordinator hub --sensor t=bme280:1:0x76 --hosts {} --zones {}", hosts, zones)
                .json();
        init("--json --add d --zone north").json();

        assertThat(yaml("coordinator/coordinator.yaml").get("quantities"))
                .hasToString("[\"t\",\"rain\",\"t/*\",\"rain/*\"]");
        assertThat(yaml("coordinator/coordinator.yaml").get("nodes").asInt()).isEqualTo(4);
        assertThat(yaml("nodes/a/agent.yaml").get("sensor"))
                .hasToString("[\"t=exec:/opt/read -x 1#t\",\"rain=mqtt://hub/rain\"]");
        assertThat(yaml("nodes/b/agent.yaml").get("max-gap").asText()).isEqualTo("15m");
        assertThat(yaml("nodes/c/agent.yaml").get("fill").asText()).isEqualTo("hold");
        assertThat(yaml("nodes/c/agent.yaml").has("zone")).isFalse();
        assertThat(yaml("nodes/d/agent.yaml").get("zone").asText()).isEqualTo("north");
        assertThat(yaml("nodes/d/agent.yaml").get("sensor").asText()).isEqualTo("t=bme280:1:0x76");
    }

    @Test
    void coordinatorMovesInEveryFileAndKeepsItsKey() throws Exception {
        init(THREE_NODES + " --json").json();
        String key = Files.readString(file("coordinator/coordinator.key"));

        init("--json --coordinator admin@10.0.0.2:2200 --port 7500").json();

        for (String name : List.of("cluster.yaml", "nodes/attic/agent.yaml", "nodes/shed/agent.yaml")) {
            assertThat(yaml(name).get("coordinator").asText()).isEqualTo("10.0.0.2:7500");
        }
        assertThat(yaml("coordinator/coordinator.yaml").get("listen").asText()).isEqualTo("0.0.0.0:7500");
        assertThat(yaml("inventory/coordinator.yaml").findValue("coordinator"))
                .hasToString("{\"ansible_host\":\"10.0.0.2\",\"ansible_user\":\"admin\",\"ansible_port\":2200}");
        assertThat(file("coordinator/coordinator.key")).hasContent(key);
    }
}
