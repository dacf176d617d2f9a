package io.meanmesh.console.http;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.console.json.Json;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;

/** A whole answer to a request. */
public record Response(int status, String type, byte[] body, Map<String, String> headers) {
    public static Response of(int status, String type, String body) {
        return new Response(status, type + "; charset=utf-8", body.getBytes(StandardCharsets.UTF_8), Map.of());
    }

    public static Response text(int status, String sentence) {
        return of(status, "text/plain", sentence + "\n");
    }

    public static Response json(JsonNode json) {
        return of(200, "application/json", Json.line(json));
    }

    public Response with(String header, String value) {
        Map<String, String> more = new HashMap<>(headers);
        more.put(header, value);
        return new Response(status, type, body, more);
    }
}
