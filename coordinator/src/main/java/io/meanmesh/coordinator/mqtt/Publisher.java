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
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Empties an outbox into a broker, on a thread of its own, and connects again for as long as it takes. A message leaves
 * the outbox when the broker has acknowledged it, so each arrives at least once.
 */
final class Publisher {
    private static final Logger LOG = LoggerFactory.getLogger(Publisher.class);
    private static final int TIMEOUT_SECONDS = 10;
    private static final int KEEP_ALIVE_SECONDS = 20;
    private static final int MAX_IN_FLIGHT = 16;
    private static final long MAX_BACKOFF_MILLIS = 5000;
    private static final long IDLE_MILLIS = 1000;
    private static final long CLOSE_TIMEOUT_MILLIS = 8000;

    private final Broker broker;
    private final Outbox outbox;
    private final Supplier<List<Outbox.Message>> initialMessages;
    private final Thread thread = new Thread(this::run, "mqtt");
    private final String identifier = "meanmesh-" + UUID.randomUUID().toString().substring(0, 8);
    private final CountDownLatch closeRequested = new CountDownLatch(1);
    private String lastProblem = "";
    private long droppedLogged;

    /** @param initialMessages what to publish first on each connection, as the broker may have lost it */
    Publisher(Broker broker, Outbox outbox, Supplier<List<Outbox.Message>> initialMessages) {
        this.broker = broker;
        this.outbox = outbox;
        this.initialMessages = initialMessages;
    }

    void start() {
        thread.setDaemon(true);
        thread.start();
    }

    /** Waits a few seconds for the remaining messages to be delivered. */
    void close() {
        closeRequested.countDown();
        outbox.close();
        try {
            thread.join(CLOSE_TIMEOUT_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        thread.interrupt();
        long lost = outbox.size() + outbox.dropped();
        if (lost > 0) {
            LOG.warn(lost + " messages never reached the MQTT broker at " + broker + ".");
        }
    }

    private boolean closing() {
        return closeRequested.getCount() == 0;
    }

    private void run() {
        Mqtt3AsyncClient client = client();
        try {
            for (long pause = 250; ; pause = Math.min(MAX_BACKOFF_MILLIS, 2 * pause)) {
                boolean lastTry = closing();
                try {
                    connect(client);
                    pause = 125;
                    deliver(client);
                    return;
                } catch (ExecutionException | TimeoutException e) {
                    logFailure(e);
                }
                if (lastTry) {
                    return;
                }
                closeRequested.await(pause, TimeUnit.MILLISECONDS);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private Mqtt3AsyncClient client() {
        Mqtt3ClientBuilder builder = MqttClient.builder()
                .useMqttVersion3()
                .identifier(identifier)
                .serverHost(broker.host())
                .serverPort(broker.port())
                .willPublish(toPublish(status("offline")));
        if (broker.secure()) {
            builder = builder.sslConfig().trustManagerFactory(broker.trust()).applySslConfig();
        }
        if (broker.user() != null) {
            builder = builder.simpleAuth()
                    .username(broker.user())
                    .password(Objects.requireNonNullElse(broker.password(), "").getBytes(StandardCharsets.UTF_8))
                    .applySimpleAuth();
        }
        return builder.buildAsync();
    }

    private void connect(Mqtt3AsyncClient client) throws InterruptedException, ExecutionException, TimeoutException {
        if (!client.getState().isConnected()) {
            await(client.connectWith().keepAlive(KEEP_ALIVE_SECONDS).send());
        }
        await(client.publish(toPublish(status("online"))));
        for (Outbox.Message message : initialMessages.get()) {
            await(client.publish(toPublish(message)));
        }
        if (!lastProblem.isEmpty()) {
            long dropped = outbox.dropped() - droppedLogged;
            droppedLogged += dropped;
            LOG.info("The MQTT broker at " + broker + " is back"
                    + (dropped > 0 ? ". The " + dropped + " oldest messages did not fit the queue." : "."));
            lastProblem = "";
        }
    }

    private void deliver(Mqtt3AsyncClient client) throws InterruptedException, ExecutionException, TimeoutException {
        while (!closing() || outbox.size() > 0) {
            List<Outbox.Message> messages = outbox.oldest(MAX_IN_FLIGHT, IDLE_MILLIS);
            if (!client.getState().isConnected()) {
                throw new ExecutionException(new IOException("it closed the connection"));
            }
            List<CompletableFuture<Mqtt3Publish>> sent = messages.stream()
                    .map(message -> client.publish(toPublish(message)))
                    .toList();
            for (int i = 0; i < messages.size(); i++) {
                await(sent.get(i));
                outbox.delivered(messages.get(i));
            }
        }
        // A broker does not send the will after an orderly disconnect.
        await(client.publish(toPublish(status("offline"))));
        await(client.disconnect());
    }

    private void logFailure(Exception failure) {
        Throwable cause = failure;
        while (cause.getCause() != null) {
            cause = cause.getCause();
        }
        String problem = cause instanceof UnknownHostException
                ? Address.UNRESOLVED
                : Objects.requireNonNullElse(cause.getMessage(), "it does not answer")
                        .replaceAll("\\.$", "");
        if (!problem.equals(lastProblem)) {
            LOG.warn("No contact with the MQTT broker at " + broker + ": " + problem
                    + ". Messages wait, and it is tried again.");
            lastProblem = problem;
        }
    }

    private Outbox.Message status(String word) {
        return Outbox.Message.retained(broker.topic("status"), word);
    }

    private static Mqtt3Publish toPublish(Outbox.Message message) {
        return Mqtt3Publish.builder()
                .topic(message.topic())
                .qos(MqttQos.AT_LEAST_ONCE)
                .retain(message.retained())
                .payload(message.text().get().getBytes(StandardCharsets.UTF_8))
                .build();
    }

    private static void await(Future<?> answer) throws InterruptedException, ExecutionException, TimeoutException {
        answer.get(TIMEOUT_SECONDS, TimeUnit.SECONDS);
    }
}
