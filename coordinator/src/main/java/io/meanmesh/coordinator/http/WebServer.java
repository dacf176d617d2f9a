package io.meanmesh.coordinator.http;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.http.HttpServer;
import io.meanmesh.console.http.Response;
import io.meanmesh.console.http.Router;
import io.meanmesh.coordinator.dashboard.Controls;
import io.meanmesh.coordinator.dashboard.Dashboard;
import io.meanmesh.transport.tcp.Address;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The coordinator's web server: the dashboard, its API and the metrics. */
@SuppressWarnings("FutureReturnValueIgnored")
public final class WebServer implements AutoCloseable {
    private final HttpServer server;
    private final EventStreams streams;
    private final Routes routes;
    private final Access access;
    private final HistoryRoute history;

    /**
     * Who may connect, and how.
     *
     * @param token null to serve this machine alone
     * @param certificate with its key, PEM files for TLS; both null for plain HTTP
     */
    public record Access(
            Address address,
            @Nullable String token,
            @Nullable Path certificate,
            @Nullable Path key) {
        public Access {
            if (token == null && !address.loopback()) {
                throw new BadSettingException("--http " + address + " can be reached from other machines, so it needs a"
                        + " token. Put one in a file, and give --http-token-file FILE.");
            }
            if (token != null && !token.matches("[\\w.~+/=-]{12,200}")) {
                throw new BadSettingException("The HTTP token must be 12 to 200 letters, digits and ._~+/=- signs."
                        + " \"openssl rand -hex 16\" makes a good one.");
            }
            if ((certificate == null) != (key == null)) {
                throw new BadSettingException("--http-certificate and --http-key go together.");
            }
        }

        /** The URL by which this machine reaches a server that is bound to an address. */
        public String url(Address bound) {
            boolean everywhere = Set.of("", "0.0.0.0", "::").contains(bound.host());
            return (certificate != null ? "https://" : "http://")
                    + (everywhere ? new Address("localhost", bound.port()) : bound) + "/";
        }
    }

    /**
     * Starts serving. Throws IOException if the address is taken.
     *
     * @param store where past runs are; null if there is none
     */
    public WebServer(Access access, Dashboard dashboard, Controls controls, @Nullable Path store, HistoryRoute history)
            throws IOException {
        this.history = history;
        SslContext tls = tls(access);
        this.access = access;
        streams = new EventStreams(dashboard);
        routes = new Routes(dashboard, controls, store);
        server = new HttpServer(access.address(), access.token(), tls, new Router() {
            @Override
            public @Nullable Response route(FullHttpRequest request, QueryStringDecoder uri, Supplier<Channel> stream) {
                return WebServer.this.route(request, uri, stream);
            }

            @Override
            public @Nullable CompletionStage<Response> routeSlow(FullHttpRequest request, QueryStringDecoder uri) {
                return uri.path().equals("/api/history") && Router.refuseUnlessGet(request) == null
                        ? history.get(uri.parameters())
                        : null;
            }
        });
        server.thread()
                .scheduleWithFixedDelay(() -> streams.push(false), 0, EventStreams.PUSH_MILLIS, TimeUnit.MILLISECONDS);
    }

    private @Nullable Response route(FullHttpRequest request, QueryStringDecoder uri, Supplier<Channel> stream) {
        if (uri.path().equals("/api/control")) {
            return request.method().equals(HttpMethod.POST)
                    ? routes.control(
                            request.headers().get(HttpHeaderNames.CONTENT_TYPE, ""),
                            request.content().toString(StandardCharsets.UTF_8))
                    : Response.text(405, "Use POST.").with("Allow", "POST");
        }
        if (!uri.path().equals("/api/events") || !request.method().equals(HttpMethod.GET)) {
            return Objects.requireNonNullElseGet(Router.refuseUnlessGet(request), () -> routes.get(uri.path()));
        }
        String seen = request.headers().get("Last-Event-ID", "");
        streams.add(
                stream.get(),
                !List.of("off").equals(uri.parameters().get("blocks")),
                seen.matches("-?\\d{1,18}") ? Long.valueOf(seen) : null);
        return null;
    }

    private static @Nullable SslContext tls(Access access) {
        if (access.certificate() == null || access.key() == null) {
            return null;
        }
        try {
            return SslContextBuilder.forServer(
                            access.certificate().toFile(), access.key().toFile())
                    .build();
        } catch (IOException | IllegalArgumentException e) {
            throw new BadSettingException("Cannot use " + access.certificate() + " and " + access.key()
                    + " for HTTPS. They must be a certificate and its PKCS#8 key, as PEM files.");
        }
    }

    /** Where the dashboard is. */
    public String url() {
        return access.url(server.address());
    }

    /** Tells subscribers how the run ended, and closes. */
    @Override
    public void close() {
        server.thread().submit(() -> streams.push(true)).awaitUninterruptibly();
        history.close();
        server.close();
    }
}
