package io.meanmesh.coordinator.mqtt;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.transport.host.FileErrors;
import io.meanmesh.transport.tcp.Address;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/**
 * Where to publish, and as whom.
 *
 * @param prefix of every topic
 * @param trust null for the system's authorities
 */
public record Broker(
        String host,
        int port,
        boolean secure,
        @Nullable String user,
        @Nullable String password,
        String prefix,
        @Nullable TrustManagerFactory trust) {
    private static final String FORM = "--mqtt is mqtt://[USER@]HOST[:PORT][/PREFIX], or mqtts:// for TLS";

    /** A {@link URI} does not split its authority if the host has an underscore, as a container's name may. */
    private static final Pattern AUTHORITY =
            Pattern.compile("(?:(?<login>[^@]*)@)?(?<host>\\[[^]]+]|[\\w.-]+)(?::(?<port>\\d{1,5})?)?");

    /**
     * Reads a URL. No message repeats it, as it may hold a password.
     *
     * @param password in place of the URL's
     * @param authority a PEM file of certificates to trust
     */
    public static Broker of(String url, @Nullable String password, @Nullable Path authority) {
        URI uri;
        try {
            uri = new URI(url.contains("://") ? url : "mqtt://" + url);
        } catch (URISyntaxException e) {
            throw new BadSettingException(FORM + ".");
        }
        String scheme = String.valueOf(uri.getScheme()).toLowerCase(Locale.ROOT);
        boolean secure = Set.of("mqtts", "ssl", "tls").contains(scheme);
        Matcher parts = AUTHORITY.matcher(Objects.requireNonNullElse(uri.getRawAuthority(), ""));
        int port = parts.matches() ? Integer.parseInt(Objects.requireNonNullElse(parts.group("port"), "0")) : -1;
        if (port < 0 || port > 0xffff || !(secure || Set.of("mqtt", "tcp").contains(scheme))) {
            throw new BadSettingException(FORM + ".");
        }
        String prefix = uri.getPath().replaceAll("^/+|/+$", "");
        if (!prefix.matches("[\\w./-]{0,100}") || uri.getQuery() != null || uri.getFragment() != null) {
            throw new BadSettingException(FORM + ". PREFIX may hold letters, digits and . _ - / signs.");
        }
        String[] login = parts.group("login") == null
                ? new String[0]
                : URLDecoder.decode(parts.group("login").replace("+", "%2B"), StandardCharsets.UTF_8)
                        .split(":", 2);
        if ((password != null && login.length == 0) || (authority != null && !secure)) {
            throw new BadSettingException(FORM + ". A password needs USER@, and --mqtt-ca needs mqtts://.");
        }
        return new Broker(
                parts.group("host").replaceAll("[\\[\\]]", ""),
                port > 0 ? port : secure ? 8883 : 1883,
                secure,
                login.length > 0 ? login[0] : null,
                password == null && login.length > 1 ? login[1] : password,
                prefix.isEmpty() ? "meanmesh" : prefix,
                authority == null ? null : trust(authority));
    }

    private static TrustManagerFactory trust(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
            store.load(null, null);
            for (Certificate each : CertificateFactory.getInstance("X.509").generateCertificates(in)) {
                store.setCertificateEntry("authority " + store.size(), each);
            }
            if (store.size() == 0) {
                throw new GeneralSecurityException("empty");
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(store);
            return trust;
        } catch (IOException e) {
            throw new BadSettingException("Cannot read " + file + ": " + FileErrors.describe(e));
        } catch (GeneralSecurityException e) {
            throw new BadSettingException(file + " holds no PEM certificate.");
        }
    }

    String topic(String name) {
        return prefix + "/" + name;
    }

    /** Without the password. */
    @Override
    public String toString() {
        return new Address(host, port).toString();
    }

    /** Percent-encoded, so that a / or + or # in a name is not part of the topic's structure. */
    static String topicLevel(String name) {
        return URLEncoder.encode(name, StandardCharsets.UTF_8).replace("+", "%20");
    }
}
