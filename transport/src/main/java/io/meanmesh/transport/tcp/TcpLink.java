package io.meanmesh.transport.tcp;

import io.meanmesh.proto.Frames;
import io.meanmesh.proto.Framing;
import io.meanmesh.transport.Credentials;
import io.meanmesh.transport.Endpoint;
import io.meanmesh.transport.Link;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.security.GeneralSecurityException;
import java.security.cert.CertPathBuilderException;
import java.security.cert.CertPathValidatorException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.jspecify.annotations.Nullable;

/** A {@link Link} over one Netty channel. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write or close shows as the channel's end.
final class TcpLink extends SimpleChannelInboundHandler<byte[]> implements Link {
    /** How long an incoming link may take to identify itself, and a closing link to empty its queue. */
    private static final int GRACE_SECONDS = 60;

    private static final long MAX_QUEUED_BYTES = 2L * Frames.MAX_FRAME_BYTES;

    private final Endpoint endpoint;
    private final @Nullable Tls tls;
    private final @Nullable Predicate<Credentials> expected;
    private final FrameCounter counter;
    private final FrameDecoder decoder;
    private final ByteCounter overhead = new ByteCounter();
    private final Framing outgoing = new Framing();
    private final Framing incoming = new Framing();
    private final List<ByteBuffer> unsent = new ArrayList<>();
    private @Nullable Channel channel;
    private @Nullable Future<?> deadline;
    private @Nullable String problem;
    private Credentials credentials = Credentials.NONE;
    private String remoteHost = "";
    private long queued;
    private boolean up;
    private boolean closing;
    private boolean ended;

    /** @param expected tests the other end's certificate; null on an incoming link */
    TcpLink(Endpoint endpoint, @Nullable Tls tls, @Nullable Predicate<Credentials> expected, FrameCounter counter) {
        this.counter = counter;
        this.endpoint = endpoint;
        this.tls = tls;
        this.expected = expected;
        decoder = new FrameDecoder(expected == null ? Frames.MAX_HELLO_BYTES : Frames.MAX_FRAME_BYTES);
    }

    void attach(Channel newChannel) {
        channel = newChannel;
        if (tls != null) {
            SslHandler handler = tls.handler(newChannel.alloc(), expected != null);
            handler.setHandshakeTimeout(GRACE_SECONDS, TimeUnit.SECONDS);
            newChannel.pipeline().addLast(overhead, handler);
        }
        newChannel.pipeline().addLast(decoder, this);
    }

    @Override
    public void send(byte[] frame) {
        send(List.of(frame));
    }

    @Override
    public void send(List<byte[]> frames) {
        if (ended || closing) {
            return;
        }
        counter.sent(frames.size());
        ByteBuffer bytes =
                ByteBuffer.allocate(frames.stream().mapToInt(Framing::maxSize).sum());
        frames.forEach(frame -> outgoing.write(frame, bytes));
        queued += bytes.flip().remaining();
        if (queued > MAX_QUEUED_BYTES) {
            fail("the other end does not read what it is sent");
        } else if (up) {
            write(bytes);
        } else {
            unsent.add(bytes);
        }
    }

    private void write(ByteBuffer bytes) {
        int size = bytes.remaining();
        overhead.written -= size;
        Objects.requireNonNull(channel)
                .writeAndFlush(Unpooled.wrappedBuffer(bytes))
                .addListener(written -> {
                    queued -= size;
                    if (!written.isSuccess()) {
                        fail(describe(written.cause()));
                    }
                });
    }

    @Override
    public void close() {
        closing = true;
        if (up && !ended) {
            failAfterGrace("it would not close");
            Objects.requireNonNull(channel)
                    .writeAndFlush(Unpooled.EMPTY_BUFFER)
                    .addListener(ChannelFutureListener.CLOSE);
        }
    }

    @Override
    public void cancel() {
        fail("it was given up");
    }

    @Override
    public boolean isConnected() {
        return channel != null && channel.isActive();
    }

    @Override
    public void acceptFramesUpTo(int frameBytes) {
        decoder.acceptFramesUpTo(frameBytes);
        cancelDeadline();
    }

    @Override
    public Credentials credentials() {
        return credentials;
    }

    @Override
    public String remoteHost() {
        return remoteHost;
    }

    @Override
    public long takeOverheadWritten() {
        long bytes = overhead.written;
        overhead.written = 0;
        return tls == null ? 0 : bytes;
    }

    @Override
    public long takeOverheadRead() {
        long bytes = overhead.read;
        overhead.read = 0;
        return tls == null ? 0 : bytes;
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        if (context.channel().remoteAddress() instanceof InetSocketAddress remote
                && !isThisMachine(remote.getAddress())) {
            remoteHost = Address.bracketed(remote.getAddress().getHostAddress());
        }
        if (expected == null) {
            failAfterGrace("it did not say who it is");
        }
        if (tls == null) {
            opened();
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event)
            throws GeneralSecurityException, SSLPeerUnverifiedException {
        if (!(event instanceof SslHandshakeCompletionEvent handshake)) {
            return;
        }
        if (!handshake.isSuccess()) {
            // Netty closes the channel itself, once the alert is out.
            problem = problem == null ? "TLS failed: " + describe(handshake.cause()) : problem;
            return;
        }
        credentials = Tls.credentialsOf((X509Certificate)
                context.pipeline().get(SslHandler.class).engine().getSession().getPeerCertificates()[0]);
        if (expected == null || expected.test(credentials)) {
            opened();
        } else {
            fail("the certificate there is that of \"" + credentials.name() + "\", not of whom this node called");
        }
    }

    /**
     * A connection from here may come from any of this machine's addresses, even one that no other can reach, as
     * Docker's.
     */
    private static boolean isThisMachine(InetAddress address) {
        try {
            return address.isLoopbackAddress() || NetworkInterface.getByInetAddress(address) != null;
        } catch (SocketException e) {
            return false;
        }
    }

    private void opened() {
        up = true;
        unsent.forEach(this::write);
        unsent.clear();
        if (closing) {
            close();
        }
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, byte[] frame) {
        overhead.read -= incoming.count(frame);
        if (up && !closing && problem == null) {
            endpoint.received(this, frame);
        }
        counter.received();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        fail(describe(cause));
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        end(problem);
    }

    void end(@Nullable String reason) {
        if (!ended) {
            ended = true;
            cancelDeadline();
            endpoint.closed(this, reason);
        }
    }

    private void fail(String reason) {
        problem = problem == null ? reason : problem;
        closing = true;
        if (channel != null) {
            channel.close();
        }
    }

    private void failAfterGrace(String reason) {
        cancelDeadline();
        deadline = Objects.requireNonNull(channel)
                .eventLoop()
                .schedule(() -> fail(reason), GRACE_SECONDS, TimeUnit.SECONDS);
    }

    private void cancelDeadline() {
        if (deadline != null) {
            deadline.cancel(false);
            deadline = null;
        }
    }

    /** The innermost message, which names the cause. */
    static String describe(Throwable failure) {
        if (failure instanceof UnknownHostException) {
            return Address.UNRESOLVED;
        }
        if (failure instanceof NotSslRecordException) {
            return "the other end does not use TLS";
        }
        if (failure instanceof CertPathBuilderException || failure instanceof CertPathValidatorException) {
            return "the other end's certificate is not of this cluster";
        }
        if (failure instanceof ClosedChannelException) {
            return "the other end closed the connection";
        }
        Throwable cause = failure.getCause();
        return cause != null ? describe(cause) : Objects.requireNonNullElse(failure.getMessage(), failure.toString());
    }
}
