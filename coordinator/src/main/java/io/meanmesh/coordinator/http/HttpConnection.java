package io.meanmesh.coordinator.http;

import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One connection: one request, and its answer. Anything but an event stream is closed after half a minute. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the channel.
final class HttpConnection extends SimpleChannelInboundHandler<FullHttpRequest> {
    private static final int TIMEOUT_SECONDS = 30;

    private final AccessControl access;
    private final Routes routes;
    private final EventStreams streams;
    private @Nullable Future<?> deadline;
    private boolean requested;

    HttpConnection(AccessControl access, Routes routes, EventStreams streams) {
        this.access = access;
        this.routes = routes;
        this.streams = streams;
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        Runnable close = context::close;
        deadline = context.executor().schedule(close, TIMEOUT_SECONDS, TimeUnit.SECONDS);
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        cancelDeadline();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        context.close();
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
        if (requested) {
            return;
        }
        requested = true;
        Response reply;
        try {
            reply = request.decoderResult().isSuccess()
                    ? route(context, request)
                    : Response.text(400, "This is not HTTP.");
        } catch (IllegalArgumentException e) {
            reply = Response.text(400, "The request is malformed.");
        }
        if (reply != null) {
            HttpResponse response = new DefaultFullHttpResponse(
                    HttpVersion.HTTP_1_1,
                    HttpResponseStatus.valueOf(reply.status()),
                    Unpooled.wrappedBuffer(reply.body()));
            HttpUtil.setContentLength(response, reply.body().length);
            reply.headers().forEach(response.headers()::set);
            context.writeAndFlush(withHeaders(response, reply.type())).addListener(ChannelFutureListener.CLOSE);
        }
    }

    /** Null if the answer is a stream, and has begun. */
    private @Nullable Response route(ChannelHandlerContext context, FullHttpRequest request) {
        QueryStringDecoder uri = new QueryStringDecoder(request.uri());
        Response refusal = access.intercept(request, uri);
        if (refusal != null) {
            return refusal;
        }
        HttpMethod method = request.method();
        if (uri.path().equals("/api/control")) {
            return method.equals(HttpMethod.POST)
                    ? routes.control(
                            request.headers().get(HttpHeaderNames.CONTENT_TYPE, ""),
                            request.content().toString(StandardCharsets.UTF_8))
                    : Response.text(405, "Use POST.").with("Allow", "POST");
        }
        if (!method.equals(HttpMethod.GET) && !method.equals(HttpMethod.HEAD)) {
            return Response.text(405, "Use GET.").with("Allow", "GET, HEAD");
        }
        if (!uri.path().equals("/api/events") || !method.equals(HttpMethod.GET)) {
            return routes.get(uri.path());
        }
        String seen = request.headers().get("Last-Event-ID", "");
        HttpResponse response = new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK);
        context.writeAndFlush(withHeaders(response, "text/event-stream"));
        cancelDeadline();
        streams.add(
                context.channel(),
                !List.of("off").equals(uri.parameters().get("blocks")),
                seen.matches("-?\\d{1,18}") ? Long.valueOf(seen) : null);
        return null;
    }

    private void cancelDeadline() {
        if (deadline != null) {
            deadline.cancel(false);
        }
    }

    private static HttpResponse withHeaders(HttpResponse response, String type) {
        response.headers()
                .set(HttpHeaderNames.CONTENT_TYPE, type)
                .set(HttpHeaderNames.CONNECTION, "close")
                .set(HttpHeaderNames.CACHE_CONTROL, "no-store")
                .set("X-Content-Type-Options", "nosniff")
                .set("Referrer-Policy", "same-origin")
                .set(
                        HttpHeaderNames.CONTENT_SECURITY_POLICY,
                        "default-src 'self'; frame-ancestors 'none'; base-uri 'none'");
        return response;
    }
}
