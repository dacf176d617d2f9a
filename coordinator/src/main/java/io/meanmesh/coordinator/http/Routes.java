package io.meanmesh.coordinator.http;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.report.Assets;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.coordinator.store.RunReader;
import io.meanmesh.coordinator.store.StoreException;
import io.meanmesh.coordinator.view.Controls;
import io.meanmesh.coordinator.view.RunView;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What each path answers, but for the stream of events. */
final class Routes {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int PAST_RUNS = 20;
    private static final Map<String, String> TYPES =
            Map.of("html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

    private final RunView view;
    private final Controls controls;
    private final @Nullable Path store;

    Routes(RunView view, Controls controls, @Nullable Path store) {
        this.view = view;
        this.controls = controls;
        this.store = store;
    }

    Reply get(String path) {
        return switch (path) {
            case "/" -> asset("index.html");
            case "/healthz" -> Reply.text(200, "ok");
            case "/metrics" -> Metrics.scrape(view.snapshot());
            case "/api/run" -> Reply.json(view.report());
            case "/api/nodes" -> Reply.json(view.toJson(RunView.Topic.NODES));
            case "/api/runs" -> pastRuns();
            default ->
                asset(
                        path.startsWith("/assets/") && !path.endsWith(".html")
                                ? path.substring("/assets/".length())
                                : "");
        };
    }

    /** JSON only, which a form on another site cannot send. */
    Reply control(String type, String body) {
        if (!type.toLowerCase(Locale.ROOT).startsWith("application/json")) {
            return Reply.text(415, "Send application/json.");
        }
        try {
            JsonNode order = JSON.readTree(body);
            switch (order.path("action").asText()) {
                case "pause" -> controls.pause(true);
                case "resume" -> controls.pause(false);
                case "stop" -> controls.turn(order.path("node").asText(), false);
                case "restart" -> controls.turn(order.path("node").asText(), true);
                case "change" -> change(order);
                default -> throw new BadSettingException("\"action\" is pause, resume, change, stop or restart.");
            }
            return Reply.json(JSON.createObjectNode().put("ok", true));
        } catch (JacksonException e) {
            return Reply.text(400, "The body is not JSON.");
        } catch (BadSettingException e) {
            return Reply.text(400, String.valueOf(e.getMessage()));
        }
    }

    private void change(JsonNode order) {
        RunPlan plan = view.plan().orElseThrow(() -> new BadSettingException("Wait for the first block."));
        List<String> given =
                Stream.of("rmse", "distortion", "budget").filter(order::has).toList();
        if (given.size() > 1 || !given.stream().allMatch(key -> order.get(key).isNumber())) {
            throw new BadSettingException("Give at most one of \"rmse\", \"distortion\" and \"budget\", as a number.");
        }
        Target target = plan.target();
        if (!given.isEmpty()) {
            double value = order.get(given.get(0)).asDouble();
            target = switch (given.get(0)) {
                case "rmse" -> new Target.Distortion(value * Math.abs(value));
                case "distortion" -> new Target.Distortion(value);
                default -> new Target.Budget(value);
            };
        }
        controls.change(
                plan,
                Protocols.named(order.path("protocol").asText(plan.protocol().name())),
                target);
    }

    private Reply pastRuns() {
        ObjectNode json = JSON.createObjectNode().put("store", store != null);
        ArrayNode runs = json.putArray("runs");
        if (store != null) {
            try (RunReader reader = new RunReader(store)) {
                runs.addAll(reader.runs(PAST_RUNS));
            } catch (StoreException e) {
                return Reply.text(500, String.valueOf(e.getMessage()));
            }
        }
        return Reply.json(json);
    }

    private static Reply asset(String name) {
        return Assets.find(name)
                .map(text -> Reply.of(200, Objects.requireNonNull(TYPES.get(name.replaceAll(".*\\.", ""))), text))
                .orElse(Reply.text(404, "There is no such page."));
    }
}
