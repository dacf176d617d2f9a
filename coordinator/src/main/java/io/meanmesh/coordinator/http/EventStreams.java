package io.meanmesh.coordinator.http;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.console.http.HttpServer;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.dashboard.Dashboard;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.netty.channel.Channel;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Server-sent events. Nothing is queued for a subscriber. At each push, one that has read all that it was sent gets the
 * present state of what has changed, and the blocks that it lacks. So a stalled one costs nothing until it is dropped.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the channel.
final class EventStreams {
    static final int PUSH_MILLIS = 250;

    /** In pushes: how often the large topics are sent, how often a keep-alive is, and how long a stall may last. */
    private static final int BULKY_TOPIC_PUSHES = 4;

    private static final int KEEP_ALIVE_PUSHES = 20;
    private static final int MAX_STALLED_PUSHES = 240;

    private final Dashboard dashboard;
    private final List<Subscriber> subscribers = new ArrayList<>();
    private long pushes;

    private static final class Subscriber {
        final Channel channel;
        final boolean wantsBlocks;
        final Map<Dashboard.Topic, Long> versions = new EnumMap<>(Dashboard.Topic.class);
        long nextBlock;
        int stalled;

        Subscriber(Channel channel, boolean wantsBlocks, long nextBlock) {
            this.channel = channel;
            this.wantsBlocks = wantsBlocks;
            this.nextBlock = nextBlock;
        }
    }

    EventStreams(Dashboard dashboard) {
        this.dashboard = dashboard;
    }

    /** @param lastSeen the last block that it had before it lost its connection; null if it is new */
    void add(Channel channel, boolean wantsBlocks, @Nullable Long lastSeen) {
        Subscriber subscriber =
                new Subscriber(channel, wantsBlocks, lastSeen == null ? dashboard.nextBlock() : lastSeen + 1);
        subscribers.add(subscriber);
        write(subscriber, "retry: 1000\n\n".getBytes(StandardCharsets.UTF_8));
        serve(subscriber, true, new EnumMap<>(Dashboard.Topic.class));
    }

    void push(boolean last) {
        pushes++;
        subscribers.removeIf(subscriber -> !subscriber.channel.isActive());
        Map<Dashboard.Topic, Rendered> rendered = new EnumMap<>(Dashboard.Topic.class);
        for (Subscriber subscriber : subscribers) {
            subscriber.stalled = subscriber.channel.isWritable() ? 0 : subscriber.stalled + 1;
            if (subscriber.stalled > MAX_STALLED_PUSHES) {
                subscriber.channel.close();
            } else if (subscriber.stalled == 0) {
                serve(subscriber, last || pushes % BULKY_TOPIC_PUSHES == 0, rendered);
            }
        }
    }

    private record Rendered(long version, byte[] event) {}

    private void serve(Subscriber subscriber, boolean all, Map<Dashboard.Topic, Rendered> rendered) {
        for (Dashboard.Topic topic : Dashboard.Topic.values()) {
            if ((all || topic == Dashboard.Topic.DESCENT || topic == Dashboard.Topic.CURRENT)
                    && subscriber.versions.getOrDefault(topic, 0L) != dashboard.version(topic)) {
                Rendered now = rendered.computeIfAbsent(
                        topic,
                        key -> new Rendered(dashboard.version(key), event("", key.name(), dashboard.toJson(key))));
                subscriber.versions.put(topic, now.version());
                write(subscriber, now.event());
            }
        }
        for (FinishedBlock block :
                subscriber.wantsBlocks ? dashboard.blocksFrom(subscriber.nextBlock) : List.<FinishedBlock>of()) {
            if (!subscriber.channel.isWritable()) {
                break;
            }
            write(subscriber, event("id: " + block.block().index() + "\n", "block", block.toJson()));
            subscriber.nextBlock = block.block().index() + 1;
        }
        if (pushes % KEEP_ALIVE_PUSHES == 0) {
            write(subscriber, "event: alive\ndata: {}\n\n".getBytes(StandardCharsets.UTF_8));
        }
    }

    private static byte[] event(String id, String name, JsonNode data) {
        return (id + "event: " + name.toLowerCase(Locale.ROOT) + "\ndata: " + Json.line(data) + "\n\n")
                .getBytes(StandardCharsets.UTF_8);
    }

    private static void write(Subscriber subscriber, byte[] bytes) {
        HttpServer.write(subscriber.channel, bytes);
    }
}
