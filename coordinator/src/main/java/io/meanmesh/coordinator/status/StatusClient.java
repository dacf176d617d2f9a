package io.meanmesh.coordinator.status;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.CommandFailedException;
import io.meanmesh.console.json.Json;
import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** Fetches {@code /api/status} from a coordinator. */
public final class StatusClient {
    private static final int TIMEOUT_MILLIS = 5000;
    private static final int MAX_BYTES = 64 << 20;

    private final URI base;
    private final @Nullable String token;
    private final @Nullable Path certificate;

    /**
     * @param url that of the dashboard. A token in its query is used, if no other is given
     * @param certificate the server's own, as PEM; null to trust what Java trusts
     */
    public StatusClient(String url, @Nullable String token, @Nullable Path certificate) {
        String[] parts = url.split("\\?token=", 2);
        base = parse(parts[0]);
        this.token = token == null && parts.length == 2 ? parts[1] : token;
        this.certificate = certificate;
        if (this.token != null && !this.token.matches("\\p{Graph}+")) {
            throw new BadSettingException("The HTTP token is empty, or has a space or a sign outside ASCII.");
        }
    }

    private static URI parse(String url) {
        try {
            URI uri = new URI((url.contains("://") ? "" : "http://") + url + (url.endsWith("/") ? "" : "/"));
            if (uri.getScheme().matches("https?") && uri.getRawAuthority() != null && uri.getPort() <= 0xffff) {
                return uri;
            }
            throw new URISyntaxException(url, "Not HTTP");
        } catch (URISyntaxException e) {
            throw new BadSettingException("--url must be like http://HOST:PORT, not \"" + url + "\".");
        }
    }

    public JsonNode fetch() {
        try {
            HttpURLConnection connection = open();
            if (connection.getResponseCode() == HttpURLConnection.HTTP_UNAUTHORIZED) {
                throw new CommandFailedException(
                        "The coordinator at " + base + (token == null ? " needs its token." : " has another token.")
                                + " Give --http-token-file FILE, or set MEANMESH_HTTP_TOKEN.",
                        null);
            }
            if (connection.getResponseCode() != HttpURLConnection.HTTP_OK) {
                throw noCoordinator(null);
            }
            try (InputStream body = connection.getInputStream()) {
                JsonNode answer = Json.parse(new String(body.readNBytes(MAX_BYTES), StandardCharsets.UTF_8));
                if (!answer.at("/status/state").isTextual()) {
                    throw noCoordinator(null);
                }
                return answer;
            }
        } catch (JacksonException e) {
            throw noCoordinator(e);
        } catch (SSLException e) {
            throw new CommandFailedException(
                    "No trusted coordinator answers at " + base + ": " + e.getMessage()
                            + ". If its certificate is its own, give that with --http-certificate FILE.",
                    e);
        } catch (IOException | IllegalArgumentException e) {
            throw new CommandFailedException(
                    "No coordinator answers at " + base + ": " + e.getMessage()
                            + ". Start it, or say where it is with --config FILE or --url URL.",
                    e);
        }
    }

    private CommandFailedException noCoordinator(@Nullable Exception cause) {
        return new CommandFailedException(
                "What answers at " + base + " is no coordinator, or one too old for this command.", cause);
    }

    private HttpURLConnection open() throws IOException {
        HttpURLConnection connection =
                (HttpURLConnection) base.resolve("api/status").toURL().openConnection(Proxy.NO_PROXY);
        connection.setConnectTimeout(TIMEOUT_MILLIS);
        connection.setReadTimeout(TIMEOUT_MILLIS);
        connection.setInstanceFollowRedirects(false);
        if (token != null) {
            connection.setRequestProperty("Authorization", "Bearer " + token);
        }
        if (certificate != null && connection instanceof HttpsURLConnection secure) {
            pin(secure, certificate);
        }
        return connection;
    }

    /** Trusts the server that has this very certificate, by any name: on its own host it is reached as localhost. */
    private static void pin(HttpsURLConnection connection, Path file) {
        try (InputStream pem = Files.newInputStream(file)) {
            Certificate own = CertificateFactory.getInstance("X.509").generateCertificate(pem);
            KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
            trusted.load(null, null);
            trusted.setCertificateEntry("coordinator", own);
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(trusted);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, trust.getTrustManagers(), null);
            connection.setSSLSocketFactory(context.getSocketFactory());
            connection.setHostnameVerifier((host, session) -> {
                try {
                    return own.equals(session.getPeerCertificates()[0]);
                } catch (SSLPeerUnverifiedException e) {
                    return false;
                }
            });
        } catch (IOException e) {
            throw new BadSettingException("Cannot read " + file + ": " + FileErrors.describe(e));
        } catch (GeneralSecurityException e) {
            throw new BadSettingException(file + " is not a PEM certificate.");
        }
    }
}
