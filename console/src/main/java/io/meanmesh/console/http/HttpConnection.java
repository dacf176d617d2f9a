package io.meanmesh.console.http;

import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One connection: one request, and its answer. Anything but an event stream is closed after half a minute. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the channel.
final class HttpConnection extends SimpleChannelInboundHandler<FullHttpRequest> {
    private static final int TIMEOUT_SECONDS = 30;

    private final AccessControl access;
    private final Router router;
    private @Nullable Future<?> deadline;
    private boolean requested;

    HttpConnection(AccessControl access, Router router) {
        this.access = access;
        this.router = router;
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
            send(context, reply);
        }
    }

    private static void send(ChannelHandlerContext context, Response reply) {
        HttpResponse response = new DefaultFullHttpResponse(
                HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(reply.status()), Unpooled.wrappedBuffer(reply.body()));
        HttpUtil.setContentLength(response, reply.body().length);
        reply.headers().forEach(response.headers()::set);
        context.writeAndFlush(withHeaders(response, reply.type())).addListener(ChannelFutureListener.CLOSE);
    }

    /** Null if the answer will come later, or is a stream that has begun. */
    private @Nullable Response route(ChannelHandlerContext context, FullHttpRequest request) {
        QueryStringDecoder uri = new QueryStringDecoder(request.uri());
        Response refusal = access.intercept(request, uri);
        if (refusal != null) {
            return refusal;
        }
        CompletionStage<Response> slow = router.routeSlow(request, uri);
        if (slow != null) {
            slow.exceptionally(failure -> Response.text(500, "The request failed: " + failure.getMessage()))
                    .thenAcceptAsync(reply -> send(context, reply), context.executor());
            return null;
        }
        return router.route(request, uri, () -> {
            HttpResponse response = new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK);
            context.writeAndFlush(withHeaders(response, "text/event-stream"));
            cancelDeadline();
            return context.channel();
        });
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
