package io.meanmesh.agent.sensor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.device.Instrument;
import io.meanmesh.hal.device.Measurement;
import io.meanmesh.hal.device.SensorSpec;
import io.meanmesh.transport.tcp.Address;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The test plays the broker, with the packets of MQTT 3.1.1. All are under 128 bytes, so a length is one byte. */
@Timeout(60)
class TopicTest {
    private static final String TOPIC = "home/living room";

    private final Feeds feeds = new Feeds(Duration.ZERO, Duration.ZERO, "hush");
    private ServerSocket broker;
    private Socket client;

    @BeforeEach
    void listen() throws IOException {
        broker = new ServerSocket(0, 4, InetAddress.getByName("127.0.0.1"));
        broker.setSoTimeout(30_000);
    }

    @AfterEach
    void stop() throws IOException {
        broker.close();
        if (client != null) {
            client.close();
        }
    }

    private Instrument open(String field) {
        Instrument sensor =
                feeds.open("mqtt://ann@127.0.0.1:" + broker.getLocalPort() + "/" + TOPIC + field, Path.of(""));
        sensor.measure(0);
        return sensor;
    }

    private byte[] receive(int type) throws IOException {
        assertThat(client.getInputStream().read()).isEqualTo(type);
        return client.getInputStream().readNBytes(client.getInputStream().read());
    }

    private void connect(int returnCode) throws IOException {
        client = broker.accept();
        client.setSoTimeout(30_000);
        assertThat(new String(receive(0x10), UTF_8)).endsWith("\0\3ann\0\4hush");
        client.getOutputStream().write(new byte[] {0x20, 2, 0, (byte) returnCode});
    }

    private void subscribe(int returnCode) throws IOException {
        byte[] request = receive(0x82);
        assertThat(new String(request, UTF_8)).contains(TOPIC);
        client.getOutputStream().write(new byte[] {(byte) 0x90, 3, request[0], request[1], (byte) returnCode});
    }

    private void publish(String payload, boolean retained) throws IOException {
        byte[] body = ("\0" + (char) TOPIC.length() + TOPIC + payload).getBytes(UTF_8);
        client.getOutputStream().write(new byte[] {(byte) (retained ? 0x31 : 0x30), (byte) body.length});
        client.getOutputStream().write(body);
    }

    private static String await(Instrument sensor, String part) throws InterruptedException {
        String text;
        while (!(text = sensor.measure(0).toString()).contains(part)) {
            Thread.sleep(5);
        }
        return text;
    }

    @Test
    void fieldsShareAConnectionThatOutlastsBadMessagesAndItsBroker() throws Exception {
        try (Instrument t = open("#t");
                Instrument h = open("#env.h")) {
            connect(0);
            subscribe(0);
            publish("{\"t\":99}", true);
            assertThat(await(t, "retained")).contains("NO_DATA");

            publish("{\"t\":21.5,\"env\":{\"h\":40}}", false);
            await(t, "value=21.5");
            assertThat(h.measure(0)).isEqualTo(new Measurement.Value(40));
            Duration age = h.age();
            h.measure(1);
            assertThat(h.age()).isGreaterThan(age);

            publish("{\"t\":", false);
            assertThat(await(t, "not JSON")).contains("BAD_DATA");

            client.close();
            assertThat(await(t, "out of reach")).contains("NO_DEVICE");
            connect(0);
            subscribe(0);
            publish("{\"t\":22}", false);
            await(t, "value=22.0");
        }
        assertThat(receive(0xe0)).as("DISCONNECT").isEmpty();
    }

    @Test
    void refusedLoginIsToldWithoutThePassword() throws Exception {
        try (Instrument sensor = open("")) {
            connect(5);
            assertThat(await(sensor, "NO_PERMISSION"))
                    .contains("NOT_AUTHORIZED")
                    .doesNotContain("hush");
        }
    }

    @Test
    void refusedSubscriptionIsNotTakenForSilence() throws Exception {
        try (Instrument sensor = open("")) {
            connect(0);
            subscribe(0x80);
            assertThat(await(sensor, "NO_PERMISSION")).contains("refuses " + TOPIC);
        }
    }

    private static MqttSpec parse(String text) {
        return MqttSpec.parse(new SensorSpec(text, Path.of("")));
    }

    @Test
    void hostMayHaveAnUnderscoreAndThePortsAreTheUsualOnes() {
        assertThat(parse("mqtt://my_broker/a/b#env.t"))
                .isEqualTo(new MqttSpec(false, "", new Address("my_broker", 1883), "a/b", "env.t"));
        assertThat(parse("mqtts://ann@home@[::1]//a@b"))
                .isEqualTo(new MqttSpec(true, "ann@home", new Address("::1", 8883), "/a@b", ""));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "mqtt://ann:hush@localhost/t",
                "mqtt://ann:hush/hush@localhost/t",
                "mqt://ann:hush@localhost/t",
                "mqtts://my_broker/t",
                "mqtt://localhost",
                "mqtt://localhost/a/+/b",
                "mqtt://localhost/a/#",
                "mqtt://localhost:99999/t",
                "mqtt:localhost/t"
            })
    void malformedSpecIsRefusedWithoutItsPassword(String spec) {
        assertThatThrownBy(() -> feeds.open(spec, Path.of("")))
                .isInstanceOf(BadInputException.class)
                .hasMessageNotContaining("hush");
    }
}
