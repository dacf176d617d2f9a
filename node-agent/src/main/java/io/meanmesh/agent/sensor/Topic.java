package io.meanmesh.agent.sensor;

import com.google.protobuf.Message;
import com.hivemq.client.mqtt.MqttClient;
import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.mqtt3.Mqtt3AsyncClient;
import com.hivemq.client.mqtt.mqtt3.Mqtt3ClientBuilder;
import com.hivemq.client.mqtt.mqtt3.exceptions.Mqtt3ConnAckException;
import com.hivemq.client.mqtt.mqtt3.exceptions.Mqtt3SubAckException;
import com.hivemq.client.mqtt.mqtt3.message.publish.Mqtt3Publish;
import io.meanmesh.hal.device.Reason;
import io.meanmesh.hal.device.SensorException;
import io.meanmesh.transport.tcp.Address;
import io.reactivex.schedulers.Schedulers;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The feed of an {@code mqtt:} sensor: a subscription, which connects again for as long as it takes. */
@SuppressWarnings("FutureReturnValueIgnored") // the client also tells each failed connection to its listener
final class Topic implements Feed {
    /** A broker that has gone without a word is noticed within twice this. */
    private static final int KEEP_ALIVE_SECONDS = 20;

    private static final int CONNECT_TIMEOUT_SECONDS = 5;

    private final MqttSpec spec;
    private final String password;
    private final Duration retryPause;

    /** Null until the first read. */
    private @Nullable Mqtt3AsyncClient client;

    private boolean closed;

    /** Why there is no subscription; null while there is one. */
    private volatile @Nullable SensorException failure;

    /** Null until one has come that is not retained. */
    private volatile @Nullable Message message;

    private volatile boolean hasRetained;

    Topic(MqttSpec spec, String password, Duration retryPause) {
        this.spec = spec;
        this.password = password;
        this.retryPause = retryPause;
        failure = brokerFailure(Reason.NO_DATA, "has not answered yet.");
    }

    @Override
    public Message latest(long tick) throws SensorException {
        connectOnce();
        SensorException problem = failure;
        Message last = message;
        if (problem != null) {
            throw problem;
        }
        if (last == null) {
            throw new SensorException(
                    Reason.NO_DATA,
                    name() + " has had no message yet"
                            + (hasRetained ? ", but for a retained one, which may be of any age." : ".")
                            + " If that lasts, check its name, and that the device publishes.");
        }
        if (last.text().length() > MAX_MESSAGE_BYTES) {
            throw new SensorException(
                    Reason.BAD_DATA, name() + " gave over " + (MAX_MESSAGE_BYTES >> 10) + " KB. Check its name.");
        }
        return last;
    }

    private synchronized void connectOnce() {
        if (client == null) {
            connect();
        }
    }

    /** Each attempt has a new client, and so a clean session with just one subscription. */
    private synchronized void connect() {
        if (closed) {
            return;
        }
        Mqtt3AsyncClient next = newClient();
        client = next;
        next.connectWith().keepAlive(KEEP_ALIVE_SECONDS).send().thenRun(() -> subscribe(next));
    }

    private Mqtt3AsyncClient newClient() {
        Mqtt3ClientBuilder builder = MqttClient.builder()
                .useMqttVersion3()
                .identifier("meanmesh-" + UUID.randomUUID().toString().substring(0, 8))
                .transportConfig()
                .serverHost(spec.broker().host())
                .serverPort(spec.broker().port())
                .socketConnectTimeout(CONNECT_TIMEOUT_SECONDS, TimeUnit.SECONDS)
                .mqttConnectTimeout(CONNECT_TIMEOUT_SECONDS, TimeUnit.SECONDS)
                .applyTransportConfig()
                // One thread serves all topics. By default there are three for each core.
                .executorConfig()
                .nettyThreads(1)
                .applicationScheduler(Schedulers.from(Runnable::run))
                .applyExecutorConfig()
                .addDisconnectedListener(context -> disconnected(context.getCause()));
        if (spec.secure()) {
            builder = builder.sslWithDefaultConfig();
        }
        if (!spec.user().isEmpty()) {
            builder = builder.simpleAuth()
                    .username(spec.user())
                    .password(password.getBytes(StandardCharsets.UTF_8))
                    .applySimpleAuth();
        }
        return builder.buildAsync();
    }

    private synchronized void subscribe(Mqtt3AsyncClient connected) {
        if (closed) {
            connected.disconnect();
            return;
        }
        connected
                .subscribeWith()
                .topicFilter(spec.topic())
                .qos(MqttQos.AT_MOST_ONCE)
                .callback(this::received)
                .send()
                .whenComplete((granted, error) -> {
                    if (error == null) {
                        failure = null;
                    } else if (error instanceof Mqtt3SubAckException) {
                        failure = brokerFailure(
                                Reason.NO_PERMISSION,
                                "refuses " + spec.topic() + ". Let this user read it, and restart the agent.");
                    }
                });
    }

    /** A broker marks only the message that it had stored before the subscription as retained (MQTT 3.1.1, 3.3.1.3). */
    private void received(Mqtt3Publish publish) {
        if (publish.isRetain()) {
            hasRetained = true;
            return;
        }
        ByteBuffer payload = publish.getPayload().orElse(ByteBuffer.allocate(0)).slice();
        payload.limit(Math.min(payload.limit(), MAX_MESSAGE_BYTES + 1));
        message = new Message(StandardCharsets.UTF_8.decode(payload).toString(), System.nanoTime());
    }

    private void disconnected(Throwable cause) {
        if (cause instanceof Mqtt3ConnAckException refusal) {
            failure = brokerFailure(
                    Reason.NO_PERMISSION,
                    "refuses this node (" + refusal.getMqttMessage().getReturnCode()
                            + "). Check the USER@ in the spec, and mqtt-password-file.");
        } else {
            boolean isUnknown = cause.getCause() instanceof UnknownHostException;
            failure = brokerFailure(
                    Reason.NO_DEVICE,
                    "is out of reach: "
                            + (isUnknown ? Address.UNRESOLVED : SensorException.rootMessage(cause))
                                    .replaceAll("\\.$", "")
                            + ". Check that it runs, and listens there.");
        }
        CompletableFuture.delayedExecutor(retryPause.toMillis(), TimeUnit.MILLISECONDS, Runnable::run)
                .execute(this::connect);
    }

    private SensorException brokerFailure(Reason reason, String problem) {
        return new SensorException(reason, "The MQTT broker at " + spec.broker() + " " + problem);
    }

    @Override
    public String name() {
        return "The topic " + spec.topic() + " at " + spec.broker();
    }

    @Override
    public synchronized void close() {
        if (!closed && client != null) {
            client.disconnect();
        }
        closed = true;
    }
}
