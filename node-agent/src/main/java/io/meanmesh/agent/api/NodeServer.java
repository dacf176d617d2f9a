package io.meanmesh.agent.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.agent.CurrentAverage;
import io.meanmesh.console.http.HttpServer;
import io.meanmesh.console.http.Response;
import io.meanmesh.console.http.Router;
import io.meanmesh.console.json.Json;
import io.meanmesh.proto.tcp.Address;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Serves a {@link NodeAverage} on loopback: once at {@code /api/average}, and at each change at {@code /api/events}.
 */
@SuppressWarnings("FutureReturnValueIgnored")
public final class NodeServer implements AutoCloseable {
    /** How often the state is checked for having gone stale. */
    private static final int CHECK_MILLIS = 250;

    /** In checks: how long a stream may be silent before it gets a comment, which keeps it open. */
    private static final int KEEP_ALIVE_CHECKS = 20;

    private final NodeAverage average;
    private final HttpServer server;
    private final AtomicBoolean pushPending = new AtomicBoolean();

    // On the server's thread.
    private final List<Channel> streams = new ArrayList<>();
    private JsonNode lastPushed = Json.object();
    private int silentChecks;

    /** Throws IOException if the address is taken. */
    public NodeServer(Address address, NodeAverage average) throws IOException {
        this.average = average;
        server = new HttpServer(address, null, null, this::route);
        server.thread().scheduleWithFixedDelay(this::check, CHECK_MILLIS, CHECK_MILLIS, TimeUnit.MILLISECONDS);
    }

    public Address address() {
        return server.address();
    }

    /** Takes the node's newest estimate. Any thread may call it, and it does not wait. */
    public void update(CurrentAverage current) {
        average.update(current);
        if (pushPending.compareAndSet(false, true) && !server.thread().isShuttingDown()) {
            server.thread().execute(() -> {
                pushPending.set(false);
                push();
            });
        }
    }

    @Override
    public void close() {
        server.close();
    }

    private @Nullable Response route(FullHttpRequest request, QueryStringDecoder uri, Supplier<Channel> stream) {
        if (uri.path().equals("/api/events") && request.method().equals(HttpMethod.GET)) {
            push();
            Channel channel = stream.get();
            streams.add(channel);
            write(channel, "retry: 1000\n" + event(average.toJson()));
            return null;
        }
        return Objects.requireNonNullElseGet(Router.refuseUnlessGet(request), () -> switch (uri.path()) {
            case "/api/average" -> Response.json(average.toJson());
            case "/healthz" -> Response.text(200, "ok");
            default -> Response.text(404, "There is no such page. Try /api/average or /api/events.");
        });
    }

    private void check() {
        push();
        if (++silentChecks >= KEEP_ALIVE_CHECKS) {
            writeToAll(": alive\n\n");
        }
    }

    private void push() {
        ObjectNode now = average.toJson();
        JsonNode ageless = now.deepCopy().without("age_seconds");
        if (!ageless.equals(lastPushed)) {
            lastPushed = ageless;
            writeToAll(event(now));
        }
    }

    /**
     * Nothing is queued for a reader that has stalled. It is dropped, and gets the present value when it comes back.
     */
    private void writeToAll(String text) {
        silentChecks = 0;
        streams.stream().filter(channel -> !channel.isWritable()).forEach(Channel::close);
        streams.removeIf(channel -> !channel.isActive());
        streams.forEach(channel -> write(channel, text));
    }

    private static String event(JsonNode json) {
        return "data: " + Json.line(json) + "\n\n";
    }

    private static void write(Channel channel, String text) {
        HttpServer.write(channel, text.getBytes(StandardCharsets.UTF_8));
    }
}
