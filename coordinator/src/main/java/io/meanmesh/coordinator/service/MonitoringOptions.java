package io.meanmesh.coordinator.service;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.ConfigFile;
import io.meanmesh.console.OptionValues;
import io.meanmesh.console.http.HttpServer;
import io.meanmesh.coordinator.http.WebServer;
import io.meanmesh.coordinator.mqtt.Broker;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.host.FileErrors;
import io.meanmesh.transport.tcp.Address;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a run is watched over the network. */
public final class MonitoringOptions {
    static final Address DEFAULT_HTTP = new Address("127.0.0.1", 7480);
    private static final String DEFAULT_DISCOVERY = "homeassistant";

    @Option(
            names = "--http",
            paramLabel = "HOST:PORT",
            description = "Serve the dashboard and metrics here, or \"off\". Default, with --live:"
                    + " 127.0.0.1:7480, or a free port.")
    @Nullable
    String http;

    @Option(
            names = "--http-token-file",
            paramLabel = "FILE",
            description = "Holds the token that any address beyond loopback needs. Or set MEANMESH_HTTP_TOKEN.")
    @Nullable
    Path tokenFile;

    @Option(names = "--http-certificate", paramLabel = "FILE", description = "Serve HTTPS with this PEM certificate")
    @Nullable
    Path certificate;

    @Option(names = "--http-key", paramLabel = "FILE", description = "and this key.")
    @Nullable
    Path key;

    @Option(names = "--mqtt", paramLabel = "URL", description = "Publish to mqtt[s]://[USER@]HOST[:PORT][/PREFIX].")
    @Nullable
    String mqtt;

    @Option(
            names = "--mqtt-password-file",
            paramLabel = "FILE",
            description = "Holds the broker's password. Or set MEANMESH_MQTT_PASSWORD.")
    @Nullable
    Path passwordFile;

    @Option(names = "--mqtt-ca", paramLabel = "FILE", description = "Trust these PEM certificates for mqtts.")
    @Nullable
    Path brokerAuthority;

    @Option(
            names = "--mqtt-discovery",
            paramLabel = "PREFIX",
            description = "Home Assistant's discovery prefix, or \"off\". Default: " + DEFAULT_DISCOVERY + ".")
    @Nullable
    String discovery;

    public boolean any() {
        return Stream.of(http, tokenFile, certificate, key, mqtt, passwordFile, brokerAuthority, discovery)
                .anyMatch(Objects::nonNull);
    }

    /** Null for no server. */
    WebServer.@Nullable Access access(boolean byDefault) {
        Address address = http == null
                ? byDefault ? DEFAULT_HTTP : null
                : HttpServer.parseOption(http, DEFAULT_HTTP).orElse(null);
        if (address == null) {
            if (http == null && (tokenFile != null || certificate != null || key != null)) {
                throw new BadSettingException("A token or certificate needs a server. Add --http HOST:PORT or --live.");
            }
            return null;
        }

        return new WebServer.Access(address, token(), certificate, key);
    }

    @Nullable
    String token() {
        return secret(tokenFile, "MEANMESH_HTTP_TOKEN");
    }

    @Nullable
    Broker broker() {
        if (mqtt == null && (passwordFile != null || brokerAuthority != null)) {
            throw new BadSettingException("--mqtt-password-file and --mqtt-ca need --mqtt URL.");
        }
        return mqtt == null ? null : Broker.of(mqtt, secret(passwordFile, "MEANMESH_MQTT_PASSWORD"), brokerAuthority);
    }

    /** Null for no discovery. */
    @Nullable
    String discoveryPrefix() {
        if (discovery == null) {
            return DEFAULT_DISCOVERY;
        }
        if (mqtt == null) {
            throw new BadSettingException("--mqtt-discovery needs --mqtt URL.");
        }
        if (!discovery.matches("[\\w.-]{1,50}(/[\\w.-]{1,50}){0,4}")) {
            throw new BadSettingException("--mqtt-discovery is \"off\", or a prefix such as " + DEFAULT_DISCOVERY
                    + ": letters, digits and . _ - signs, with / between its levels.");
        }
        Optional<OptionValues.Switch> word = OptionValues.onOrOff(discovery);
        return word.isEmpty() ? discovery : word.get() == OptionValues.Switch.ON ? DEFAULT_DISCOVERY : null;
    }

    /** Never an option's value, which every user of the machine can see. */
    private static @Nullable String secret(@Nullable Path file, String variable) {
        if (file == null) {
            String value = System.getenv(variable);
            return value == null || value.isEmpty() ? null : value;
        }
        try {
            return ConfigFile.text(Files.readAllBytes(file)).lines().findFirst().orElse("");
        } catch (IOException e) {
            throw new BadInputException("Cannot read " + file + ": " + FileErrors.describe(e), e);
        }
    }
}
