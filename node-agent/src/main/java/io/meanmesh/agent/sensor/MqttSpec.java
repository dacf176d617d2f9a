package io.meanmesh.agent.sensor;

import io.meanmesh.hal.device.SensorSpec;
import io.meanmesh.transport.tcp.Address;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What {@code mqtt://[USER@]HOST[:PORT]/TOPIC[#FIELD]} says. It is not read as a {@link java.net.URI}, which allows no
 * underscore in a host, and no space in a topic.
 *
 * @param user empty if there is none, as is the field
 */
record MqttSpec(boolean secure, String user, Address broker, String topic, String field) {
    private static final String SYNTAX = "mqtt://[USER@]HOST[:PORT]/TOPIC[#FIELD], with one topic and no wildcard,"
            + " such as mqtt://hub.local/zigbee2mqtt/kitchen#temperature";
    private static final Pattern FORM = Pattern.compile("(?i)mqtt(?<tls>s)?://(?:(?<user>[^/]+)@)?"
            + "(?<host>\\[[^]]+]|[^:/]+)(?<port>:\\d+)?/(?<topic>[^#+\\p{Cc}]+)(?:#(?<field>.+))?");
    private static final String PLAIN_PORT = ":1883";
    private static final String TLS_PORT = ":8883";

    static MqttSpec parse(SensorSpec spec) {
        Matcher parts = FORM.matcher(spec.text());
        if (!parts.matches()) {
            throw spec.syntaxError(SYNTAX);
        }
        String user = Objects.requireNonNullElse(parts.group("user"), "");
        if (user.contains(":")) {
            throw spec.error("a password does not go in the spec, where others can read it. Put it in a file, and"
                    + " give that as --mqtt-password-file.");
        }
        boolean secure = parts.group("tls") != null;
        String port = Objects.requireNonNullElse(parts.group("port"), secure ? TLS_PORT : PLAIN_PORT);
        Address broker = Address.parse(parts.group("host") + port)
                .filter(address -> address.port() > 0)
                .orElseThrow(() -> spec.error("the broker is not HOST or HOST:PORT, with a port from 1 to 65535."));
        if (secure && broker.host().contains("_")) {
            throw spec.error("Java's TLS takes no host name with an underscore. Give another that the broker's"
                    + " certificate has.");
        }
        return new MqttSpec(
                secure, user, broker, parts.group("topic"), Objects.requireNonNullElse(parts.group("field"), ""));
    }

    /** The same for all fields of one topic. */
    MqttSpec withoutField() {
        return new MqttSpec(secure, user, broker, topic, "");
    }
}
