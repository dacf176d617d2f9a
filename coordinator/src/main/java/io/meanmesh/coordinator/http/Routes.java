package io.meanmesh.coordinator.http;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.console.http.Response;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.dashboard.Controls;
import io.meanmesh.coordinator.dashboard.Dashboard;
import io.meanmesh.coordinator.report.Assets;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.store.RunReader;
import io.meanmesh.coordinator.store.StoreException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What each path answers, but for the stream of events and the history. */
final class Routes {
    private static final int PAST_RUNS = 20;
    private static final Map<String, String> TYPES =
            Map.of("html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

    private final Dashboard dashboard;
    private final Controls controls;
    private final @Nullable Path store;

    Routes(Dashboard dashboard, Controls controls, @Nullable Path store) {
        this.dashboard = dashboard;
        this.controls = controls;
        this.store = store;
    }

    Response get(String path) {
        return switch (path) {
            case "/" -> asset("index.html");
            case "/healthz" -> Response.text(200, "ok");
            case "/metrics" -> Metrics.scrape(dashboard.snapshot());
            case "/api/run" -> Response.json(dashboard.report());
            case "/api/status" -> Response.json(dashboard.summary());
            case "/api/nodes" -> Response.json(dashboard.toJson(Dashboard.Topic.NODES));
            case "/api/runs" -> pastRuns();
            default ->
                asset(
                        path.startsWith("/assets/") && !path.endsWith(".html")
                                ? path.substring("/assets/".length())
                                : "");
        };
    }

    /** JSON only, which a form on another site cannot send. */
    Response control(String type, String body) {
        if (!type.toLowerCase(Locale.ROOT).startsWith("application/json")) {
            return Response.text(415, "Send application/json.");
        }
        try {
            JsonNode request = Json.parse(body);
            switch (request.path("action").asText()) {
                case "pause" -> controls.pause(true);
                case "resume" -> controls.pause(false);
                case "stop" -> controls.setRunning(request.path("node").asText(), false);
                case "restart" -> controls.setRunning(request.path("node").asText(), true);
                case "change" -> change(request);
                case "maintenance" -> controls.setMaintenance(node(request), isOn(request));
                case "verify" -> controls.setVerify(isOn(request));
                default ->
                    throw new BadSettingException(
                            "\"action\" is pause, resume, change, maintenance, verify, stop or restart.");
            }
            return Response.json(Json.object().put("ok", true));
        } catch (JacksonException e) {
            return Response.text(400, "The body is not JSON.");
        } catch (BadSettingException e) {
            return Response.text(400, FormWords.of(String.valueOf(e.getMessage())));
        }
    }

    private String node(JsonNode request) {
        String name = request.path("node").asText();
        if (dashboard.snapshot().nodes().stream().noneMatch(node -> node.name().equals(name))) {
            throw new BadSettingException("There is no node \"" + name + "\".");
        }
        return name;
    }

    private static boolean isOn(JsonNode request) {
        if (request.has("on") && !request.get("on").isBoolean()) {
            throw new BadSettingException("\"on\" is true or false.");
        }
        return request.path("on").asBoolean(true);
    }

    private void change(JsonNode request) {
        RunSetup setup = controls.requested(
                dashboard.setup().orElseThrow(() -> new BadSettingException("Wait for the first block.")));
        List<String> given = Stream.of("rmse", "distortion", "max_error", "budget")
                .filter(request::has)
                .toList();
        if (given.size() > 1 || !given.stream().allMatch(key -> request.get(key).isNumber())) {
            throw new BadSettingException(
                    "Give at most one of \"rmse\", \"distortion\", \"max_error\" and \"budget\", as a number.");
        }
        Quantities quantities = setup.quantities();
        if (!given.isEmpty()) {
            double value = request.get(given.get(0)).asDouble();
            Target target =
                    switch (given.get(0)) {
                        case "rmse" -> new Target.Distortion(value * Math.abs(value));
                        case "distortion" -> new Target.Distortion(value);
                        case "max_error" -> new Target.MaxError(value);
                        default -> new Target.Budget(value);
                    };
            quantities = quantities.with(
                    request.path("quantity").asText(quantities.get(0).name()), target);
        }
        // A protocol that stays keeps its parameters.
        Protocol protocol =
                Protocols.named(request.path("protocol").asText(setup.protocol().name()));
        controls.change(
                setup, protocol.name().equals(setup.protocol().name()) ? setup.protocol() : protocol, quantities);
    }

    private Response pastRuns() {
        ObjectNode json = Json.object().put("store", store != null);
        ArrayNode runs = json.putArray("runs");
        if (store != null) {
            try (RunReader reader = new RunReader(store)) {
                runs.addAll(reader.runs(PAST_RUNS));
            } catch (StoreException e) {
                return Response.text(500, String.valueOf(e.getMessage()));
            }
        }
        return Response.json(json);
    }

    private static Response asset(String name) {
        return Assets.find(name)
                .map(text -> Response.of(200, Objects.requireNonNull(TYPES.get(name.replaceAll(".*\\.", ""))), text))
                .orElse(Response.text(404, "There is no such page."));
    }
}
