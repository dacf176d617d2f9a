package io.meanmesh.console.http;

import io.netty.channel.Channel;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Answers the requests that have passed the access checks. Calls come on the server's thread. */
@FunctionalInterface
public interface Router {
    /**
     * Answers one request.
     *
     * @param stream begins a stream of server-sent events in place of an answer, and gives its channel
     * @return null if it has begun a stream
     */
    @Nullable
    Response route(FullHttpRequest request, QueryStringDecoder uri, Supplier<Channel> stream);

    /**
     * Starts on a request that takes too long for the server's thread. It is asked before {@link #route}.
     *
     * @return null if the request is not one of those
     */
    default @Nullable CompletionStage<Response> routeSlow(FullHttpRequest request, QueryStringDecoder uri) {
        return null;
    }

    /** The answer to any method but GET and HEAD; null for those. */
    static @Nullable Response refuseUnlessGet(FullHttpRequest request) {
        return request.method().equals(HttpMethod.GET) || request.method().equals(HttpMethod.HEAD)
                ? null
                : Response.text(405, "Use GET.").with("Allow", "GET, HEAD");
    }
}
