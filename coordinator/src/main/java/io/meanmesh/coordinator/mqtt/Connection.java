package io.meanmesh.coordinator.mqtt;

import com.hivemq.client.mqtt.MqttClient;
import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.mqtt3.Mqtt3AsyncClient;
import com.hivemq.client.mqtt.mqtt3.Mqtt3ClientBuilder;
import com.hivemq.client.mqtt.mqtt3.message.publish.Mqtt3Publish;
import io.meanmesh.transport.tcp.Address;
import java.io.IOException;
import java.net.UnknownHostException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** One client of a broker, which may connect again and again. Each failure is an IOException with its root cause. */
final class Connection {
    private static final int TIMEOUT_SECONDS = 10;
    private static final int KEEP_ALIVE_SECONDS = 20;

    private final Mqtt3AsyncClient client;

    /** @param will what the broker publishes if the connection breaks; null for nothing */
    Connection(Broker broker, Outbox.@Nullable Message will) {
        Mqtt3ClientBuilder builder = MqttClient.builder()
                .useMqttVersion3()
                .identifier("meanmesh-" + UUID.randomUUID().toString().substring(0, 8))
                .serverHost(broker.host())
                .serverPort(broker.port())
                .willPublish(will == null ? null : toPublish(will));
        if (broker.secure()) {
            builder = builder.sslConfig().trustManagerFactory(broker.trust()).applySslConfig();
        }
        if (broker.user() != null) {
            builder = builder.simpleAuth()
                    .username(broker.user())
                    .password(Objects.requireNonNullElse(broker.password(), "").getBytes(StandardCharsets.UTF_8))
                    .applySimpleAuth();
        }
        client = builder.buildAsync();
    }

    void open() throws IOException, InterruptedException {
        if (!isOpen()) {
            await(client.connectWith().keepAlive(KEEP_ALIVE_SECONDS).send());
        }
    }

    boolean isOpen() {
        return client.getState().isConnected();
    }

    /** Done when the broker has acknowledged it. */
    Future<?> send(Outbox.Message message) {
        return client.publish(toPublish(message));
    }

    void publish(Outbox.Message message) throws IOException, InterruptedException {
        await(send(message));
    }

    /** Passes on the topic and text of each message that the broker has retained, on a thread of the client's. */
    void readRetained(String filter, BiConsumer<String, String> reader) throws IOException, InterruptedException {
        await(client.subscribeWith()
                .topicFilter(filter)
                .qos(MqttQos.AT_MOST_ONCE)
                .callback(message -> {
                    if (message.isRetain()) {
                        reader.accept(
                                message.getTopic().toString(),
                                new String(message.getPayloadAsBytes(), StandardCharsets.UTF_8));
                    }
                })
                .send());
    }

    /** The broker does not publish the will after this. */
    void close() throws IOException, InterruptedException {
        await(client.disconnect());
    }

    static void await(Future<?> answer) throws IOException, InterruptedException {
        try {
            answer.get(TIMEOUT_SECONDS, TimeUnit.SECONDS);
        } catch (ExecutionException | TimeoutException e) {
            Throwable cause = e;
            while (cause.getCause() != null) {
                cause = cause.getCause();
            }
            String problem = cause instanceof UnknownHostException
                    ? Address.UNRESOLVED
                    : Objects.requireNonNullElse(cause.getMessage(), "it does not answer");
            throw new IOException(problem.replaceAll("\\.$", ""), e);
        }
    }

    private static Mqtt3Publish toPublish(Outbox.Message message) {
        return Mqtt3Publish.builder()
                .topic(message.topic())
                .qos(MqttQos.AT_LEAST_ONCE)
                .retain(message.retained())
                .payload(message.text().get().getBytes(StandardCharsets.UTF_8))
                .build();
    }
}
