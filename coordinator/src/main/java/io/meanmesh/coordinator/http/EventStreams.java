package io.meanmesh.coordinator.http;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.view.RunView;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.DefaultHttpContent;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Server-sent events. Nothing is queued for a listener: at each beat, one that has read what it was sent gets the
 * present state of what has changed, and the blocks that it has not had. So a stalled one costs nothing, until it is
 * dropped.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the channel.
final class EventStreams {
    static final int BEAT_MILLIS = 250;

    /** In beats: how often the bulky topics go out, a sign of life goes out, and how long a listener may stall. */
    private static final int SLOW = 4;

    private static final int ALIVE = 20;
    private static final int STALLED = 240;

    private final RunView view;
    private final List<Listener> listeners = new ArrayList<>();
    private long beats;

    private static final class Listener {
        final Channel channel;
        final boolean wantsBlocks;
        final Map<RunView.Topic, Long> versions = new EnumMap<>(RunView.Topic.class);
        long nextBlock;
        int stalled;

        Listener(Channel channel, boolean wantsBlocks, long nextBlock) {
            this.channel = channel;
            this.wantsBlocks = wantsBlocks;
            this.nextBlock = nextBlock;
        }
    }

    EventStreams(RunView view) {
        this.view = view;
    }

    /** @param lastSeen the last block that it had before it lost its connection; null if it is new */
    void add(Channel channel, boolean wantsBlocks, @Nullable Long lastSeen) {
        Listener listener = new Listener(channel, wantsBlocks, lastSeen == null ? view.nextBlock() : lastSeen + 1);
        listeners.add(listener);
        write(listener, "retry: 1000\n\n".getBytes(StandardCharsets.UTF_8));
        serve(listener, true, new EnumMap<>(RunView.Topic.class));
    }

    void beat(boolean last) {
        beats++;
        listeners.removeIf(listener -> !listener.channel.isActive());
        Map<RunView.Topic, Rendered> rendered = new EnumMap<>(RunView.Topic.class);
        for (Listener listener : listeners) {
            listener.stalled = listener.channel.isWritable() ? 0 : listener.stalled + 1;
            if (listener.stalled > STALLED) {
                listener.channel.close();
            } else if (listener.stalled == 0) {
                serve(listener, last || beats % SLOW == 0, rendered);
            }
        }
    }

    private record Rendered(long version, byte[] event) {}

    private void serve(Listener listener, boolean all, Map<RunView.Topic, Rendered> rendered) {
        for (RunView.Topic topic : RunView.Topic.values()) {
            if ((all || topic == RunView.Topic.DESCENT)
                    && listener.versions.getOrDefault(topic, 0L) != view.version(topic)) {
                Rendered now = rendered.computeIfAbsent(
                        topic, key -> new Rendered(view.version(key), event("", key.name(), view.toJson(key))));
                listener.versions.put(topic, now.version());
                write(listener, now.event());
            }
        }
        for (FinishedBlock block :
                listener.wantsBlocks ? view.blocksFrom(listener.nextBlock) : List.<FinishedBlock>of()) {
            if (!listener.channel.isWritable()) {
                break;
            }
            write(listener, event("id: " + block.block().index() + "\n", "block", block.toJson()));
            listener.nextBlock = block.block().index() + 1;
        }
        if (beats % ALIVE == 0) {
            write(listener, "event: alive\ndata: {}\n\n".getBytes(StandardCharsets.UTF_8));
        }
    }

    private static byte[] event(String id, String name, JsonNode data) {
        return (id + "event: " + name.toLowerCase(Locale.ROOT) + "\ndata: " + Json.line(data) + "\n\n")
                .getBytes(StandardCharsets.UTF_8);
    }

    private static void write(Listener listener, byte[] bytes) {
        listener.channel.writeAndFlush(new DefaultHttpContent(Unpooled.wrappedBuffer(bytes)));
    }
}
