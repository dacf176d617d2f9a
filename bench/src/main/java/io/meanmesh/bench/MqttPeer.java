package io.meanmesh.bench;

import com.hivemq.client.mqtt.MqttClient;
import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.mqtt3.Mqtt3AsyncClient;
import com.hivemq.client.mqtt.mqtt3.message.publish.Mqtt3Publish;
import io.meanmesh.averaging.belief.BandUse;
import io.meanmesh.averaging.belief.BeliefSettings;
import io.meanmesh.averaging.belief.BeliefWriter;
import io.meanmesh.averaging.belief.Replica;
import io.meanmesh.averaging.live.LiveHub;
import io.meanmesh.averaging.protocol.Method;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;

/**
 * For {@code bench/wire}: an MQTT client that predicts as live protocols do, and publishes only corrections, at QoS 0.
 * A node publishes those of its reading, and the hub those of the average.
 */
public final class MqttPeer {
    private static final String HUB = "hub";
    private static final String REPORTS = "t/";
    private static final String AVERAGE = "a";
    private static final int TLS_PORT = 8883;
    private static final Path START = Path.of("start");

    private final Mqtt3AsyncClient client;
    private final Queue<Mqtt3Publish> inbox = new ConcurrentLinkedQueue<>();
    private final BeliefWriter writer = newWriter();
    private final double band;
    private final long intervalMillis;
    private long startMillis;

    private MqttPeer(String name, String broker, double band, long intervalMillis) {
        this.band = band;
        this.intervalMillis = intervalMillis;
        client = MqttClient.builder()
                .useMqttVersion3()
                .identifier(name)
                .serverHost(broker)
                .serverPort(TLS_PORT)
                .sslWithDefaultConfig()
                .buildAsync();
    }

    /**
     * Takes a file of readings, "hub" or a node's index in that file, the broker's address, the band, and the interval
     * in milliseconds. It says "ready", and waits for a file "start" with the time of the first sample. A node then
     * prints its estimate of each sample.
     */
    public static void main(String[] arguments) throws IOException, InterruptedException {
        double[][] readings = Readings.of(Path.of(arguments[0]));
        String name = arguments[1];
        MqttPeer peer =
                new MqttPeer(name, arguments[2], Double.parseDouble(arguments[3]), Long.parseLong(arguments[4]));
        if (name.equals(HUB)) {
            peer.connect(REPORTS + "+");
            peer.runHub(readings.length, readings[0].length);
        } else {
            peer.connect(AVERAGE);
            peer.runNode(name, readings[Integer.parseInt(name)]);
        }
        System.out.println("done");
        // The link stays open until the benchmark has counted its bytes.
        Thread.currentThread().join();
    }

    static BeliefWriter newWriter() {
        return new BeliefWriter(newReplica(), BandUse.RMS, null);
    }

    private static Replica newReplica() {
        return new Replica(new BeliefSettings(1, Method.standard(1), new LiveHub().trend(), true));
    }

    private void connect(String topic) throws IOException, InterruptedException {
        client.connect().join();
        client.subscribeWith()
                .topicFilter(topic)
                .qos(MqttQos.AT_MOST_ONCE)
                .callback(inbox::add)
                .send()
                .join();
        System.out.println("ready");
        while (!Files.exists(START)) {
            Thread.sleep(intervalMillis);
        }
        startMillis = Long.parseLong(Files.readString(START));
    }

    /** Its estimate is what it holds when the next sample is due. */
    private void runNode(String name, double[] readings) throws InterruptedException {
        Replica average = newReplica();
        for (int sample = 0; sample < readings.length; sample++) {
            sleepUntil(sample);
            follow(sample, readings[sample], REPORTS + name);
            sleepUntil(sample + 1);
            average.advance(sample);
            for (Mqtt3Publish next = inbox.poll(); next != null; next = inbox.poll()) {
                average.receive(next.getPayloadAsBytes());
            }
            average.markSent();
            System.out.println("estimate " + (average.known() ? average.values()[0] : Double.NaN));
        }
    }

    /** It averages in the middle of each interval. */
    private void runHub(int nodes, int samples) throws InterruptedException {
        List<Replica> reports =
                Stream.generate(MqttPeer::newReplica).limit(nodes).toList();
        for (int sample = 0; sample < samples; sample++) {
            sleepUntil(sample + 0.5);
            for (Mqtt3Publish next = inbox.poll(); next != null; next = inbox.poll()) {
                reports.get(Integer.parseInt(next.getTopic().toString().substring(REPORTS.length())))
                        .receive(next.getPayloadAsBytes());
            }
            double sum = 0;
            for (Replica report : reports) {
                report.advance(sample);
                report.markSent();
                sum += report.known() ? report.values()[0] : Double.NaN;
            }
            follow(sample, sum / nodes, AVERAGE);
        }
    }

    private void follow(int sample, double value, String topic) {
        writer.replica().advance(sample);
        writer.follow(new double[] {value}, band);
        for (byte[] correction : writer.replica().unsent()) {
            client.publishWith().topic(topic).payload(correction).send().join();
        }
        writer.replica().markSent();
    }

    private void sleepUntil(double sample) throws InterruptedException {
        Thread.sleep(Math.max(0, startMillis + (long) (sample * intervalMillis) - System.currentTimeMillis()));
    }
}
