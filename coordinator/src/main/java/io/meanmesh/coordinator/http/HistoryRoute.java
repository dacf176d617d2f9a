package io.meanmesh.coordinator.http;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.OptionValues;
import io.meanmesh.console.http.Response;
import io.meanmesh.coordinator.history.Buckets;
import io.meanmesh.coordinator.history.Grid;
import io.meanmesh.coordinator.history.History;
import io.meanmesh.coordinator.history.JoinedHistory;
import io.meanmesh.coordinator.history.Span;
import io.meanmesh.coordinator.store.RunReader;
import io.meanmesh.coordinator.store.StoreException;
import io.meanmesh.coordinator.store.StoredHistory;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.TypeConversionException;

/** Answers {@code GET /api/history}, on a thread of its own so that the event streams go on meanwhile. */
public final class HistoryRoute implements AutoCloseable {
    private static final List<String> PARAMETERS = List.of("from", "to", "last", "points", "quantity", "token");
    private static final int DEFAULT_POINTS = 1000;
    private static final int MAX_POINTS = 10_000;
    private static final int MAX_EVENTS = 1000;
    private static final int MAX_WAITING = 32;

    private final History memory;
    private final @Nullable Path store;
    private final LongSupplier run;
    private final ExecutorService thread =
            new ThreadPoolExecutor(1, 1, 0, TimeUnit.SECONDS, new ArrayBlockingQueue<>(MAX_WAITING), work -> {
                Thread daemon = new Thread(work, "history");
                daemon.setDaemon(true);
                return daemon;
            });

    /**
     * What a request asks for.
     *
     * @param span open where it gives no time
     * @param last the length of the span, in place of its start; 0 if it gives none
     */
    private record Query(
            Span span, long last, int points, @Nullable String quantity) {}

    /**
     * Serves one run.
     *
     * @param store null if there is none
     * @param run gives the run's id in the store; 0 while it has none
     */
    public HistoryRoute(History memory, @Nullable Path store, LongSupplier run) {
        this.memory = memory;
        this.store = store;
        this.run = run;
    }

    CompletableFuture<Response> get(Map<String, List<String>> parameters) {
        try {
            return CompletableFuture.supplyAsync(() -> answer(parameters), thread);
        } catch (RejectedExecutionException e) {
            return CompletableFuture.completedFuture(
                    Response.text(503, "Too many requests for the history are waiting.")
                            .with("Retry-After", "5"));
        }
    }

    private Response answer(Map<String, List<String>> parameters) {
        try {
            Query query = query(parameters);
            if (store == null) {
                return Response.json(answer(query, memory));
            }
            try (RunReader reader = new RunReader(store)) {
                StoredHistory stored = reader.history(run.getAsLong());
                return Response.json(answer(query, new JoinedHistory(stored, stored.lastStored(), memory)));
            }
        } catch (BadSettingException e) {
            return Response.text(400, String.valueOf(e.getMessage()));
        } catch (StoreException e) {
            return Response.text(500, String.valueOf(e.getMessage()));
        }
    }

    private static ObjectNode answer(Query query, History history) {
        String quantity = quantity(query.quantity(), history);
        History.Extent extent = history.extent();
        Span asked = query.span();
        long to = asked.to() == Span.ALL.to() ? extent.span().to() : asked.to();
        long from = asked.from() == Span.ALL.from() ? extent.span().from() : asked.from();
        if (query.last() > 0 && to - query.last() > from) {
            from = to - query.last();
            asked = new Span(from, asked.to());
        }
        Span span = extent.span().isEmpty() ? extent.span() : new Span(from, to);
        Grid grid = Grid.covering(span, query.points(), extent.spacing());
        Buckets buckets = new Buckets(quantity, grid);
        history.read(span, grid, Map.of(quantity, buckets));
        ObjectNode json = buckets.toJson(span, extent.spacing())
                .put("quantity", quantity.isEmpty() ? null : quantity)
                .put("timed", extent.isTimed())
                .put("step_seconds", grid.width() / 1e3);
        // An open end stays open: the events that tell why the samples have stopped come after them.
        ArrayNode events = json.putArray("events");
        history.events(asked, MAX_EVENTS).forEach(event -> events.add(event.toJson()));
        return json;
    }

    private static String quantity(@Nullable String asked, History history) {
        List<String> present = history.quantities();
        if (asked == null) {
            return present.isEmpty() ? "" : present.get(0);
        }
        if (!present.isEmpty() && !history.has(asked)) {
            throw new BadSettingException("The run has no quantity \"" + asked + "\". "
                    + (present.get(0).isEmpty()
                            ? "It names none, so leave quantity out."
                            : "It has " + String.join(", ", present) + "."));
        }
        return asked;
    }

    private static Query query(Map<String, List<String>> parameters) {
        parameters.forEach((name, values) -> {
            if (!PARAMETERS.contains(name)) {
                throw new BadSettingException(
                        "There is no parameter \"" + name + "\". There are from, to, last, points and quantity.");
            }
            if (values.size() > 1) {
                throw new BadSettingException("Give " + name + " once.");
            }
        });
        String from = time(value(parameters, "from"));
        String last = value(parameters, "last");
        if (from != null && last != null) {
            throw new BadSettingException("Give from or last, not both.");
        }
        try {
            return new Query(
                    Span.parse("", from, time(value(parameters, "to"))),
                    last == null ? 0 : OptionValues.duration(last).toMillis(),
                    points(value(parameters, "points")),
                    value(parameters, "quantity"));
        } catch (TypeConversionException e) {
            throw new BadSettingException("last: " + e.getMessage());
        }
    }

    /** Null if it is left out or empty. */
    private static @Nullable String value(Map<String, List<String>> parameters, String name) {
        String value = parameters.getOrDefault(name, List.of("")).get(0);
        return value.isEmpty() ? null : value;
    }

    /** In a query, the + of an offset is read as a space. */
    private static @Nullable String time(@Nullable String text) {
        return text == null ? null : text.replaceFirst("(?<=T.{5,18}) (?=\\d\\d:\\d\\d$)", "+");
    }

    private static int points(@Nullable String text) {
        int points = text == null ? DEFAULT_POINTS : text.matches("\\d{1,9}") ? Integer.parseInt(text) : 0;
        if (points < 1 || points > MAX_POINTS) {
            throw new BadSettingException(
                    "points: \"" + text + "\" is not a whole number from 1 to " + MAX_POINTS + ".");
        }
        return points;
    }

    /** Gives the requests that are under way a moment to finish. */
    @Override
    public void close() {
        thread.shutdown();
        try {
            thread.awaitTermination(1, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        thread.shutdownNow();
    }
}
