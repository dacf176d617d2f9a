package io.meanmesh.agent.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.agent.node.CurrentAverage;
import io.meanmesh.console.http.HttpServer;
import io.meanmesh.console.http.Response;
import io.meanmesh.console.http.Router;
import io.meanmesh.console.json.Json;
import io.meanmesh.transport.tcp.Address;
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
 * Serves a {@link NodeAverages} on loopback: once at {@code /api/average}, and at each change at {@code /api/events}.
 */
@SuppressWarnings("FutureReturnValueIgnored")
public final class NodeServer implements AutoCloseable {
    /** How often the state is checked for having gone stale. */
    private static final int CHECK_MILLIS = 250;

    /** In checks: how often a stream gets a comment, which keeps it open. */
    private static final int KEEP_ALIVE_CHECKS = 20;

    private final NodeAverages average;
    private final HttpServer server;
    private final AtomicBoolean pushPending = new AtomicBoolean();

    // On the server's thread.
    private final List<Listener> streams = new ArrayList<>();
    private int silentChecks;

    private static final class Listener {
        final Channel channel;
        final String quantity;
        JsonNode lastPushed = Json.object();

        Listener(Channel channel, String quantity) {
            this.channel = channel;
            this.quantity = quantity;
        }
    }

    /** Throws IOException if the address is taken. */
    public NodeServer(Address address, NodeAverages average) throws IOException {
        this.average = average;
        server = new HttpServer(address, null, null, this::route);
        server.thread().scheduleWithFixedDelay(this::check, CHECK_MILLIS, CHECK_MILLIS, TimeUnit.MILLISECONDS);
    }

    public Address address() {
        return server.address();
    }

    /** Takes the node's newest estimate. Any thread may call it, and it does not wait. */
    public void update(String quantity, CurrentAverage current) {
        average.update(quantity, current);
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
        String quantity = uri.parameters().getOrDefault("quantity", List.of("")).get(0);
        ObjectNode answer = average.answer(quantity).orElse(null);
        if (answer == null) {
            return Response.text(
                    404,
                    "There is no such quantity. "
                            + (average.names().isEmpty()
                                    ? "This cluster names none."
                                    : "There are " + String.join(", ", average.names()) + "."));
        }
        if (uri.path().equals("/api/events") && request.method().equals(HttpMethod.GET)) {
            Listener listener = new Listener(stream.get(), quantity);
            streams.add(listener);
            write(listener, "retry: 1000\n");
            push();
            return null;
        }
        return Objects.requireNonNullElseGet(Router.refuseUnlessGet(request), () -> switch (uri.path()) {
            case "/api/average" -> Response.json(answer);
            case "/healthz" -> Response.text(200, "ok");
            default -> Response.text(404, "There is no such page. Try /api/average or /api/events.");
        });
    }

    private void check() {
        push();
        if (++silentChecks >= KEEP_ALIVE_CHECKS) {
            silentChecks = 0;
            streams.forEach(listener -> write(listener, ": alive\n\n"));
        }
    }

    private void push() {
        streams.removeIf(listener -> !listener.channel.isActive());
        for (Listener listener : streams) {
            average.answer(listener.quantity).ifPresent(now -> {
                JsonNode ageless = now.deepCopy().without("age_seconds");
                if (!ageless.equals(listener.lastPushed)) {
                    listener.lastPushed = ageless;
                    write(listener, event(now));
                }
            });
        }
    }

    private static String event(JsonNode json) {
        return "data: " + Json.line(json) + "\n\n";
    }

    /**
     * Nothing is queued for a reader that has stalled. It is dropped, and gets the present value when it comes back.
     */
    private static void write(Listener listener, String text) {
        if (listener.channel.isWritable()) {
            HttpServer.write(listener.channel, text.getBytes(StandardCharsets.UTF_8));
        } else {
            listener.channel.close();
        }
    }
}
