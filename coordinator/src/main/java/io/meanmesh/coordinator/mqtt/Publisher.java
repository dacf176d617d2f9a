package io.meanmesh.coordinator.mqtt;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Empties an outbox into a broker, on a thread of its own, and connects again for as long as it takes. A message leaves
 * the outbox when the broker has acknowledged it, so each arrives at least once.
 */
final class Publisher {
    private static final Logger LOG = LoggerFactory.getLogger(Publisher.class);
    private static final int MAX_IN_FLIGHT = 16;
    private static final long MAX_BACKOFF_MILLIS = 5000;
    private static final long IDLE_MILLIS = 1000;
    private static final long CLOSE_TIMEOUT_MILLIS = 8000;

    private final Broker broker;
    private final Outbox outbox;
    private final Supplier<List<Outbox.Message>> initialMessages;
    private final Thread thread = new Thread(this::run, "mqtt");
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
        Connection connection = new Connection(broker, status("offline"));
        try {
            for (long pause = 250; ; pause = Math.min(MAX_BACKOFF_MILLIS, 2 * pause)) {
                boolean lastTry = closing();
                try {
                    connect(connection);
                    pause = 125;
                    deliver(connection);
                    return;
                } catch (IOException e) {
                    outbox.setOffline(true);
                    logFailure(String.valueOf(e.getMessage()));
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

    private void connect(Connection connection) throws IOException, InterruptedException {
        connection.open();
        connection.publish(status("online"));
        for (Outbox.Message message : initialMessages.get()) {
            connection.publish(message);
        }
        outbox.setOffline(false);
        if (!lastProblem.isEmpty()) {
            long dropped = outbox.dropped() - droppedLogged;
            droppedLogged += dropped;
            LOG.info("The MQTT broker at " + broker + " is back"
                    + (dropped > 0 ? ". The " + dropped + " oldest messages did not fit the queue." : "."));
            lastProblem = "";
        }
    }

    private void deliver(Connection connection) throws IOException, InterruptedException {
        while (!closing() || outbox.size() > 0) {
            List<Outbox.Message> messages = outbox.oldest(MAX_IN_FLIGHT, IDLE_MILLIS);
            if (!connection.isOpen()) {
                throw new IOException("it closed the connection");
            }
            List<Future<?>> sent = new ArrayList<>();
            messages.forEach(message -> sent.add(connection.send(message)));
            for (int i = 0; i < messages.size(); i++) {
                Connection.await(sent.get(i));
                outbox.delivered(messages.get(i));
            }
        }
        connection.publish(status("offline"));
        connection.close();
    }

    private void logFailure(String problem) {
        if (!problem.equals(lastProblem)) {
            LOG.warn("No contact with the MQTT broker at " + broker + ": " + problem
                    + ". Messages wait, and it is tried again.");
            lastProblem = problem;
        }
    }

    private Outbox.Message status(String word) {
        return Outbox.Message.retained(broker.topic("status"), word);
    }
}
