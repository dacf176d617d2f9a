package io.meanmesh.coordinator.http;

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
 * Decides who is served. With no token, only a browser that believes it is talking to this machine: any other Host is a
 * page that has pointed its own name at loopback. A page of another origin is never served.
 */
final class AccessControl {
    private static final Pattern LOOPBACK = Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[::1])(:\\d+)?");
    private static final String COOKIE = "meanmesh_token";

    private final String ownName;
    private final @Nullable String token;
    private final boolean secure;

    /** @param ownName the host that the server was told to bind, which may be another name for loopback */
    AccessControl(String ownName, @Nullable String token, boolean secure) {
        this.ownName = ownName;
        this.token = token;
        this.secure = secure;
    }

    /** The answer in place of the route's; null if the request may pass. */
    @Nullable
    Reply intercept(HttpRequest request, QueryStringDecoder uri) {
        String host = request.headers().get(HttpHeaderNames.HOST, "");
        String origin = request.headers().get(HttpHeaderNames.ORIGIN);
        if (token == null
                && !LOOPBACK.matcher(host).matches()
                && !host.replaceFirst(":\\d+$", "").equalsIgnoreCase(ownName)) {
            return Reply.text(403, "This server answers only to localhost. For another name, give it a token.");
        }
        if (origin != null && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(host)) {
            return Reply.text(403, "Pages of other origins are not served.");
        }
        if (token == null || uri.path().equals("/healthz")) {
            return null;
        }
        // A query's + is read as a space, which no token has.
        if (uri.parameters().getOrDefault("token", List.of()).stream()
                .anyMatch(given -> right(given.replace(' ', '+')))) {
            // The address bar and the history are no place for it.
            return uri.path().equals("/")
                    ? Reply.text(303, "See /")
                            .with("Location", "./")
                            .with(
                                    "Set-Cookie",
                                    COOKIE + "=" + token + "; Path=/; HttpOnly; SameSite=Lax"
                                            + (secure ? "; Secure" : ""))
                    : null;
        }
        boolean known =
                right(request.headers().get(HttpHeaderNames.AUTHORIZATION, "").replaceFirst("(?i)^bearer +", ""))
                        || ServerCookieDecoder.LAX.decodeAll(request.headers().get(HttpHeaderNames.COOKIE, "")).stream()
                                .anyMatch(cookie -> cookie.name().equals(COOKIE) && right(cookie.value()));
        return known
                ? null
                : Reply.text(401, "Open /?token=TOKEN, or send \"Authorization: Bearer TOKEN\".")
                        .with("WWW-Authenticate", "Bearer");
    }

    private boolean right(String given) {
        return MessageDigest.isEqual(
                given.getBytes(StandardCharsets.UTF_8),
                Objects.requireNonNull(token).getBytes(StandardCharsets.UTF_8));
    }
}
