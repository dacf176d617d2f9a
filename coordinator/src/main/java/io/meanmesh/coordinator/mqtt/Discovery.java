package io.meanmesh.coordinator.mqtt;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.aggregate.Aggregate;
import io.meanmesh.averaging.aggregate.Aggregates;
import io.meanmesh.console.json.Json;
import io.meanmesh.hal.Units;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tells Home Assistant of the fields of one quantity's message, each as a sensor.
 * @param quantity its name; empty in a cluster that names none
 * @param accuracy the RMSE or bound that is wanted; 0 if there is none
 * @param periodNanos from one average to the next; 0 if unknown
 */
record Discovery(String quantity, String unit, double accuracy, long periodNanos) {
    /** A value is shown as unavailable once three have failed to come, and this much longer. */
    private static final long GRACE_SECONDS = 60;

    private static final String MODEL = "meanmesh";
    private static final int MISSED_VALUES = 3;
    private static final int DEFAULT_DIGITS = 2;
    private static final int MAX_DIGITS = 10;

    /**
     * Where one cluster's configs are.
     *
     * @param prefix Home Assistant's discovery prefix
     */
    record Topics(String prefix, Broker broker) {
        String device() {
            return broker.prefix().replaceAll("\\W", "_");
        }

        String of(String id) {
            return prefix + "/sensor/" + device() + "/" + id + "/config";
        }

        String filter() {
            return of("+");
        }

        /** Two clusters may share a filter, as "lab/a" and "lab_a" do, and a person may have added a sensor. */
        boolean isOwn(String config) {
            try {
                JsonNode json = Json.parse(config);
                return json.at("/device/model").asText().equals(MODEL)
                        && json.path("availability_topic").asText().equals(broker.topic("status"));
            } catch (JsonProcessingException e) {
                return false;
            }
        }
    }

    /** Each sensor's config, by its topic. */
    Map<String, String> configs(Topics topics, String version) {
        Broker broker = topics.broker();
        Aggregate aggregate = Aggregates.of(quantity);
        String symbol = Units.canonical(unit);
        // A device class is not for a difference, such as an error.
        String deviceClass = aggregate.isDifference() ? null : deviceClass(symbol);
        int digits = accuracy > 0
                ? (int) Math.max(0, Math.min(MAX_DIGITS, Math.ceil(-StrictMath.log10(accuracy) - 1e-9)))
                : DEFAULT_DIGITS;
        // A device class allows only its own spellings of a unit.
        ObjectNode value = sensor(topics, version, "value", "Average", deviceClass == null ? unit : symbol, digits);
        if (deviceClass != null) {
            value.put("device_class", deviceClass);
        }
        if (aggregate.isAngle()) {
            // Its statistics are then circular means too.
            value.put("device_class", "wind_direction")
                    .put("state_class", "measurement_angle")
                    .put("unit_of_measurement", "°");
        }
        if (aggregate.namesNode()) {
            value.put("json_attributes_topic", topic(broker, quantity))
                    .put("json_attributes_template", "{{ {'node': value_json.node} | tojson }}");
        }
        // An error has no class, or Home Assistant would convert it to °F as if it were a temperature.
        return Stream.of(
                        value,
                        sensor(topics, version, "rmse", "Audited RMSE", unit, digits + 1),
                        sensor(topics, version, "contributors", "Contributors", "", 0))
                .collect(Collectors.toMap(config -> config.remove("topic").asText(), Json::line));
    }

    /** By the unit's symbol. Other units may be of several classes, and so get none. */
    private @Nullable String deviceClass(String symbol) {
        return switch (symbol) {
            case "°C", "°F", "K" -> "temperature";
            case "Pa", "hPa", "kPa", "inHg" -> "pressure";
            case "%" -> unit.toLowerCase(Locale.ROOT).contains("rh") ? "humidity" : null;
            case "V" -> "voltage";
            case "lx" -> "illuminance";
            default -> null;
        };
    }

    /** Where a quantity's latest average is published. */
    static String topic(Broker broker, String quantity) {
        return broker.topic(
                quantity.isEmpty()
                        ? "average"
                        : Stream.of(quantity.split("/", -1))
                                .map(Broker::topicLevel)
                                .collect(Collectors.joining("/", "average/", "")));
    }

    private ObjectNode sensor(Topics topics, String version, String field, String name, String shownUnit, int digits) {
        Broker broker = topics.broker();
        String device = topics.device();
        // An ID takes only letters, digits, _ and -, and two names must not share one.
        String id = quantity.isEmpty()
                ? field
                : Broker.topicLevel(quantity)
                                .replace("-", "%2D")
                                .replace(".", "%2E")
                                .replace('%', '-') + "_" + field;
        ObjectNode config = Json.object()
                .put("topic", topics.of(id))
                .put("name", quantity.isEmpty() ? name : field.equals("value") ? quantity : quantity + ": " + name)
                .put("unique_id", device + "_" + id)
                .put("state_topic", topic(broker, quantity))
                .put("value_template", "{{ value_json." + field + " }}")
                .put("state_class", "measurement")
                .put("suggested_display_precision", digits)
                .put("expire_after", MISSED_VALUES * TimeUnit.NANOSECONDS.toSeconds(periodNanos) + GRACE_SECONDS)
                .put("availability_topic", broker.topic("status"));
        if (!shownUnit.isEmpty()) {
            config.put("unit_of_measurement", shownUnit);
        }
        config.putObject("device")
                .put("name", broker.prefix())
                .put("model", MODEL)
                .put("sw_version", version)
                .putArray("identifiers")
                .add(device);
        return config;
    }
}
