package io.meanmesh.transport.udp;

import io.meanmesh.transport.Radio;
import io.meanmesh.transport.tcp.FrameCounter;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.EventLoop;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.SocketProtocolFamily;
import io.netty.channel.socket.nio.NioDatagramChannel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A {@link Radio} whose packets are UDP datagrams. Its event loop must be that of its user's clock. */
@SuppressWarnings("FutureReturnValueIgnored") // A datagram that cannot be sent is one that is lost.
public final class UdpRadio implements Radio, AutoCloseable {
    /**
     * A datagram fits any link's frame. Its airtime is that of Wi-Fi, which sends multicast at 6 Mbit/s with some 64
     * bytes of headers.
     */
    public static final Traits TRAITS =
            new Traits(1200, bytes -> (bytes + 64L) * Byte.SIZE * 1000 / 6, TimeUnit.MICROSECONDS.toNanos(200), 1);

    private final NioDatagramChannel channel;
    private final Consumer<String> onProblem;
    private volatile List<InetSocketAddress> targets = List.of();
    private volatile Consumer<byte[]> receiver = packet -> {};
    private @Nullable FrameCounter counter;
    private boolean failing;

    private UdpRadio(EventLoop loop, InetSocketAddress local, Consumer<String> onProblem) throws IOException {
        this.onProblem = onProblem;
        channel = new NioDatagramChannel(
                local.getAddress() instanceof Inet4Address ? SocketProtocolFamily.INET : SocketProtocolFamily.INET6);
        channel.config().setReuseAddress(local.getPort() != 0);
        channel.pipeline().addLast(new SimpleChannelInboundHandler<DatagramPacket>() {
            @Override
            protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
                receiver.accept(ByteBufUtil.getBytes(packet.content()));
                Optional.ofNullable(counter).ifPresent(FrameCounter::received);
            }

            @Override
            public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
                onProblem.accept(String.valueOf(cause.getMessage()));
            }
        });
        await(loop.register(channel));
        await(channel.bind(local));
    }

    /**
     * Joins a multicast group, on the interface that the routing table gives for it. Packets do not pass a router.
     *
     * @param onProblem is told why packets cannot be sent, once for each time that it begins
     */
    public static UdpRadio multicast(EventLoop loop, InetSocketAddress group, Consumer<String> onProblem)
            throws IOException {
        NetworkInterface device = interfaceFor(group);
        // Bound to the group, a socket gets no other group's packets, and nothing that is sent to this host.
        UdpRadio radio = new UdpRadio(loop, group, onProblem);
        radio.channel.config().setNetworkInterface(device);
        radio.await(radio.channel.joinGroup(group, device));
        radio.targets = List.of(group);
        return radio;
    }

    /** On any port of this machine's loopback interface. It reaches those that {@link #setTargets} names. */
    public static UdpRadio loopback(EventLoop loop, FrameCounter counter, Consumer<String> onProblem)
            throws IOException {
        UdpRadio radio = new UdpRadio(loop, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), onProblem);
        radio.counter = counter;
        return radio;
    }

    public InetSocketAddress address() {
        return channel.localAddress();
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
        Optional.ofNullable(counter).ifPresent(frames -> frames.sent(targets.size()));
        for (InetSocketAddress target : targets) {
            channel.writeAndFlush(new DatagramPacket(Unpooled.wrappedBuffer(packet), target))
                    .addListener(sent -> {
                        if (!sent.isSuccess() && !failing && channel.isOpen()) {
                            onProblem.accept(String.valueOf(sent.cause().getMessage()));
                        }
                        failing = !sent.isSuccess();
                    });
        }
    }

    @Override
    public void close() {
        channel.close();
    }

    private static NetworkInterface interfaceFor(InetSocketAddress group) throws IOException {
        // Connecting a datagram socket sends nothing, and shows the route.
        try (DatagramSocket probe = new DatagramSocket()) {
            probe.connect(group);
            NetworkInterface device = NetworkInterface.getByInetAddress(probe.getLocalAddress());
            if (device != null) {
                return device;
            }
        } catch (IOException | UncheckedIOException noRoute) {
            // A group needs no route where the choice is plain.
            return onlyInterface(group);
        }
        return onlyInterface(group);
    }

    private static NetworkInterface onlyInterface(InetSocketAddress group) throws IOException {
        List<NetworkInterface> usable = new ArrayList<>();
        for (NetworkInterface device : NetworkInterface.networkInterfaces().toList()) {
            if (device.isUp()
                    && device.inetAddresses()
                            .anyMatch(address ->
                                    address.getClass().equals(group.getAddress().getClass()))) {
                usable.add(device);
            }
        }
        if (usable.size() > 1) {
            usable.remove(NetworkInterface.getByInetAddress(InetAddress.getLoopbackAddress()));
        }
        if (usable.size() != 1) {
            throw new IOException(
                    "no route leads to it. Add one, as with \"ip route add " + group.getHostString() + " dev eth0\"");
        }
        return usable.get(0);
    }

    private void await(ChannelFuture step) throws IOException {
        if (!step.awaitUninterruptibly().isSuccess()) {
            close();
            throw new IOException(step.cause().getMessage(), step.cause());
        }
    }
}
