package io.meanmesh.coordinator.journal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.ByteString;
import io.meanmesh.coordinator.run.Roster;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** A {@link Roster} as JSON. */
final class RosterJson {
    private RosterJson() {}

    static ObjectNode write(Roster roster, ObjectNode json) {
        ArrayNode nodes = json.put("run", roster.run())
                .put("plan", roster.number())
                .put("first_tick", roster.firstTick())
                .put("digest", roster.digest())
                .putArray("nodes");
        roster.entries()
                .forEach(entry -> nodes.addObject()
                        .put("name", entry.name())
                        .put("address", entry.address())
                        .put(
                                "certificate",
                                HexFormat.of().formatHex(entry.fingerprint().toByteArray()))
                        .put("serial", entry.serial().toString())
                        .put("zone", entry.zone())
                        .put("standing", entry.standing().name()));
        return json;
    }

    static Roster read(JsonNode json) {
        List<Roster.Entry> entries = new ArrayList<>();
        for (JsonNode node : json.required("nodes")) {
            entries.add(new Roster.Entry(
                    node.required("name").asText(),
                    node.required("address").asText(),
                    ByteString.copyFrom(
                            HexFormat.of().parseHex(node.required("certificate").asText())),
                    new BigInteger(node.required("serial").asText()),
                    node.path("zone").asText(),
                    Roster.Standing.valueOf(node.required("standing").asText())));
        }
        return new Roster(
                json.required("run").asLong(),
                json.required("plan").asLong(),
                json.required("first_tick").asLong(),
                json.required("digest").asLong(),
                entries);
    }
}
