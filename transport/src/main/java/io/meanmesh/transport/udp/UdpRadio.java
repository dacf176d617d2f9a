package io.meanmesh.transport.udp;

import io.meanmesh.transport.Radio;
import io.meanmesh.transport.tcp.FrameCounter;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.EventLoop;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.nio.NioDatagramChannel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.DatagramChannel;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/** A {@link Radio} whose packets are UDP datagrams. Its event loop must be that of its user's clock. */
@SuppressWarnings("FutureReturnValueIgnored") // A datagram that cannot be sent is one that is lost.
public final class UdpRadio implements Radio, AutoCloseable {
    /**
     * A datagram fits any link's frame. Its airtime is that of Wi-Fi, which sends multicast at 6 Mbit/s with some 64
     * bytes of headers.
     */
    public static final Traits TRAITS =
            new Traits(1200, bytes -> (bytes + 64L) * Byte.SIZE * 1000 / 6, TimeUnit.MICROSECONDS.toNanos(200), 1);

    /** How often a multicast radio looks whether the network has changed. */
    private static final int CHECK_SECONDS = 5;

    private final EventLoop loop;
    private final Consumer<String> onProblem;

    /** Null while there is no network to join a group on. */
    private volatile @Nullable NioDatagramChannel channel;

    private volatile List<InetSocketAddress> targets = List.of();
    private volatile Consumer<byte[]> receiver = packet -> {};
    private @Nullable FrameCounter counter;
    private @Nullable ScheduledFuture<?> checks;
    private boolean failing;

    private UdpRadio(EventLoop loop, Consumer<String> onProblem) {
        this.loop = loop;
        this.onProblem = onProblem;
    }

    /** Joins a multicast group, or does so as soon as there is a network, and follows that network's changes. */
    public static UdpRadio multicast(EventLoop loop, MulticastGroup group, Logger log) throws IOException {
        UdpRadio radio = new UdpRadio(loop, problem -> log.warn("The radio loses packets: " + problem + "."));
        radio.targets = List.of(group.address());
        Membership membership = new Membership(group, radio::use, log);
        membership.update();
        radio.checks = loop.scheduleWithFixedDelay(membership::check, CHECK_SECONDS, CHECK_SECONDS, TimeUnit.SECONDS);
        return radio;
    }

    /**
     * On any port of this machine's loopback interface. It reaches those that {@link #setTargets} names.
     *
     * @param onProblem is told why packets cannot be sent, once for each time that it begins
     */
    public static UdpRadio loopback(EventLoop loop, FrameCounter counter, Consumer<String> onProblem)
            throws IOException {
        UdpRadio radio = new UdpRadio(loop, onProblem);
        radio.counter = counter;
        radio.use(DatagramChannel.open().bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0)));
        return radio;
    }

    /** Of a radio on loopback. */
    public InetSocketAddress address() {
        return Objects.requireNonNull(channel).localAddress();
    }

    /** Each packet goes to each of these. */
    public void setTargets(List<InetSocketAddress> neighbours) {
        targets = List.copyOf(neighbours);
    }

    @Override
    public Traits traits() {
        return TRAITS;
    }

    @Override
    public void listen(Consumer<byte[]> next) {
        receiver = next;
    }

    @Override
    public void send(byte[] packet, Purpose purpose) {
        NioDatagramChannel socket = channel;
        if (socket == null) {
            return;
        }
        Optional.ofNullable(counter).ifPresent(frames -> frames.sent(targets.size()));
        for (InetSocketAddress target : targets) {
            socket.writeAndFlush(new DatagramPacket(Unpooled.wrappedBuffer(packet), target))
                    .addListener(sent -> {
                        if (!sent.isSuccess() && !failing && socket.isOpen()) {
                            onProblem.accept(String.valueOf(sent.cause().getMessage()));
                        }
                        failing = !sent.isSuccess();
                    });
        }
    }

    @Override
    public void close() {
        Optional.ofNullable(checks).ifPresent(timer -> timer.cancel(false));
        Optional.ofNullable(channel).ifPresent(NioDatagramChannel::close);
    }

    /** Takes a bound socket, in place of the last. */
    private void use(DatagramChannel socket) {
        NioDatagramChannel next = new NioDatagramChannel(socket);
        next.pipeline().addLast(new SimpleChannelInboundHandler<DatagramPacket>() {
            @Override
            protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
                receiver.accept(ByteBufUtil.getBytes(packet.content()));
                Optional.ofNullable(counter).ifPresent(FrameCounter::received);
            }

            @Override
            public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
                onProblem.accept(Objects.requireNonNullElse(cause.getMessage(), cause.toString()));
            }
        });
        loop.register(next);
        Optional.ofNullable(channel).ifPresent(NioDatagramChannel::close);
        channel = next;
    }
}
