package io.meanmesh.console.http;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.netty.handler.codec.http.cookie.ServerCookieDecoder;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Decides which requests are served. With no token, the Host header must name this machine, which stops a web page that
 * has pointed its own name at loopback (DNS rebinding). A request from a page of another origin is never served.
 */
final class AccessControl {
    private static final Pattern LOOPBACK = Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[::1])(:\\d+)?");
    private static final String COOKIE = "meanmesh_token";

    private final String boundHost;
    private final @Nullable String token;
    private final boolean secure;

    /** @param boundHost the host that the server was told to bind, which may be another name for loopback */
    AccessControl(String boundHost, @Nullable String token, boolean secure) {
        this.boundHost = boundHost;
        this.token = token;
        this.secure = secure;
    }

    /** The answer in place of the route's; null if the request may pass. */
    @Nullable
    Response intercept(HttpRequest request, QueryStringDecoder uri) {
        String host = request.headers().get(HttpHeaderNames.HOST, "");
        String origin = request.headers().get(HttpHeaderNames.ORIGIN);
        if (token == null
                && !LOOPBACK.matcher(host).matches()
                && !host.replaceFirst(":\\d+$", "").equalsIgnoreCase(boundHost)) {
            return Response.text(403, "This server answers only to localhost. For another name, give it a token.");
        }
        if (origin != null && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(host)) {
            return Response.text(403, "Pages of other origins are not served.");
        }
        if (token == null || uri.path().equals("/healthz")) {
            return null;
        }
        // A query's + is read as a space, which no token has.
        if (uri.parameters().getOrDefault("token", List.of()).stream()
                .anyMatch(given -> matchesToken(given.replace(' ', '+')))) {
            // The token moves into a cookie, so that it stays out of the address bar and the history.
            return uri.path().equals("/")
                    ? Response.text(303, "See /")
                            .with("Location", "./")
                            .with(
                                    "Set-Cookie",
                                    COOKIE + "=" + token + "; Path=/; HttpOnly; SameSite=Lax"
                                            + (secure ? "; Secure" : ""))
                    : null;
        }
        boolean known = matchesToken(
                        request.headers().get(HttpHeaderNames.AUTHORIZATION, "").replaceFirst("(?i)^bearer +", ""))
                || ServerCookieDecoder.LAX.decodeAll(request.headers().get(HttpHeaderNames.COOKIE, "")).stream()
                        .anyMatch(cookie -> cookie.name().equals(COOKIE) && matchesToken(cookie.value()));
        return known
                ? null
                : Response.text(401, "Open /?token=TOKEN, or send \"Authorization: Bearer TOKEN\".")
                        .with("WWW-Authenticate", "Bearer");
    }

    private boolean matchesToken(String given) {
        return MessageDigest.isEqual(
                given.getBytes(StandardCharsets.UTF_8),
                Objects.requireNonNull(token).getBytes(StandardCharsets.UTF_8));
    }
}
