package io.meanmesh.coordinator.mqtt;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes the discovery configs that a broker holds of this cluster the wanted ones. It has a connection of its own, as
 * MQTT 3.1.1 lets a broker close one that publishes where it may not, and the averages must go on.
 */
final class DiscoveryPublisher {
    private static final Logger LOG = LoggerFactory.getLogger(DiscoveryPublisher.class);
    private static final long IDLE_MILLIS = 1000;
    private static final long RETRY_MILLIS = 2000;
    private static final long MAX_BACKOFF_MILLIS = TimeUnit.MINUTES.toMillis(5);
    private static final long CLOSE_TIMEOUT_MILLIS = 3000;

    /** So many failures in a row, each after the broker has let it in, are no accident. */
    private static final int REFUSALS = 2;

    private final Discovery.Topics topics;
    private final Thread thread = new Thread(this::run, "mqtt-discovery");
    private final CountDownLatch closeRequested = new CountDownLatch(1);
    private final Semaphore changes = new Semaphore(0);

    /** The topics that have a config of this cluster, whichever process has left it there. */
    private final Set<String> held = ConcurrentHashMap.newKeySet();

    /** Each config by its topic. Empty until the quantities are known, and nothing is withdrawn before that. */
    private volatile Map<String, String> wanted = Map.of();

    private int failures;

    DiscoveryPublisher(Discovery.Topics topics) {
        this.topics = topics;
    }

    void start() {
        thread.setDaemon(true);
        thread.start();
    }

    void announce(List<Discovery> quantities, String version) {
        Map<String, String> configs = new HashMap<>();
        quantities.forEach(quantity -> configs.putAll(quantity.configs(topics, version)));
        wanted = configs;
        changes.release();
    }

    /** Waits a few seconds for what is still to be published. */
    void close() {
        closeRequested.countDown();
        changes.release();
        try {
            thread.join(CLOSE_TIMEOUT_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        thread.interrupt();
    }

    private void run() {
        Connection connection = new Connection(topics.broker(), null);
        try {
            while (true) {
                try {
                    connection.open();
                    serve(connection);
                } catch (IOException e) {
                    // The publisher of the averages tells of a broker that is away.
                    LOG.debug("No connection for discovery.", e);
                }
                long pause = Math.min(MAX_BACKOFF_MILLIS, RETRY_MILLIS << Math.min(10, Math.max(0, failures - 1)));
                if (closeRequested.await(pause, TimeUnit.MILLISECONDS)) {
                    return;
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Until the connection or the run ends. All is published anew, as the broker may have lost it. */
    private void serve(Connection connection) throws IOException, InterruptedException {
        Map<String, String> published = new HashMap<>();
        boolean hasLooked = false;
        try {
            for (boolean last = false; !last && connection.isOpen(); ) {
                last = closeRequested.getCount() == 0;
                Map<String, String> configs = wanted;
                if (!configs.isEmpty()) {
                    publish(configs, published, connection);
                    if (!hasLooked) {
                        hasLooked = true;
                        lookForOld(connection);
                    }
                    withdrawAllBut(configs.keySet(), published, connection);
                    failures = 0;
                }
                if (!last && changes.tryAcquire(IDLE_MILLIS, TimeUnit.MILLISECONDS)) {
                    changes.drainPermits();
                }
            }
        } catch (IOException e) {
            if (++failures == REFUSALS) {
                LOG.warn("The MQTT broker at " + topics.broker() + " refuses Home Assistant's discovery: "
                        + e.getMessage()
                        + ". The averages go on. Let this user read and write " + topics.filter()
                        + ", or give --mqtt-discovery off.");
            }
        }
        if (connection.isOpen()) {
            connection.close();
        }
    }

    private void publish(Map<String, String> configs, Map<String, String> published, Connection connection)
            throws IOException, InterruptedException {
        for (Map.Entry<String, String> config : configs.entrySet()) {
            if (!config.getValue().equals(published.put(config.getKey(), config.getValue()))) {
                held.add(config.getKey());
                connection.publish(Outbox.Message.retained(config.getKey(), config.getValue()));
            }
        }
    }

    private void lookForOld(Connection connection) throws IOException, InterruptedException {
        try {
            connection.readRetained(topics.filter(), (topic, config) -> {
                if (topics.isOwn(config) && held.add(topic)) {
                    changes.release();
                }
            });
        } catch (IOException e) {
            if (!connection.isOpen()) {
                throw e;
            }
            LOG.warn("The MQTT broker at " + topics.broker() + " does not let this user read " + topics.filter()
                    + ", so the sensors that an earlier run has announced stay in Home Assistant.");
        }
    }

    /** An empty message makes the broker drop the retained one, and Home Assistant the sensor. */
    private void withdrawAllBut(Set<String> kept, Map<String, String> published, Connection connection)
            throws IOException, InterruptedException {
        for (String topic : List.copyOf(held)) {
            if (!kept.contains(topic)) {
                connection.publish(Outbox.Message.retained(topic, ""));
                held.remove(topic);
                published.remove(topic);
            }
        }
    }
}
