package io.meanmesh.transport.udp;

import io.meanmesh.transport.tcp.Address;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.channels.DatagramChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A multicast group and a port: the channel that UDP radios share. */
public record MulticastGroup(InetSocketAddress address) {
    /** Empty unless the text is a multicast IP address, IPv6 in brackets, with a colon and a port. */
    public static Optional<MulticastGroup> parse(String text) {
        return Address.parse(text)
                .filter(parsed -> parsed.port() > 0)
                .flatMap(parsed -> Optional.ofNullable(NetUtil.createInetAddressFromIpAddressString(parsed.host()))
                        .filter(InetAddress::isMulticastAddress)
                        .map(group -> new MulticastGroup(new InetSocketAddress(group, parsed.port()))));
    }

    /**
     * The interface that the routing table gives for this group. With no route it is the only one that is up, and
     * loopback if none is. The message of a failure says what to do.
     */
    public NetworkInterface device() throws IOException {
        NetworkInterface routed = routedDevice();
        if (routed != null) {
            return routed;
        }
        List<NetworkInterface> usable = new ArrayList<>();
        for (NetworkInterface device : NetworkInterface.networkInterfaces().toList()) {
            if (device.isUp() && device.inetAddresses().anyMatch(own -> isIpv4(own) == isIpv4(address.getAddress()))) {
                usable.add(device);
            }
        }
        if (usable.size() > 1) {
            usable.remove(NetworkInterface.getByInetAddress(InetAddress.getLoopbackAddress()));
        }
        if (usable.size() != 1) {
            throw new IOException("no route leads to it. Add one, as with \"ip route add "
                    + NetUtil.toAddressString(address.getAddress()) + " dev eth0\"");
        }
        return usable.get(0);
    }

    /** A socket that has joined the group on an interface, and sends there. Its packets pass no router. */
    public DatagramChannel join(NetworkInterface device) throws IOException {
        DatagramChannel socket = DatagramChannel.open(
                isIpv4(address.getAddress()) ? StandardProtocolFamily.INET : StandardProtocolFamily.INET6);
        try {
            // Several agents on one host share the port, and hear each other.
            socket.setOption(StandardSocketOptions.SO_REUSEADDR, true)
                    .setOption(StandardSocketOptions.IP_MULTICAST_LOOP, true)
                    .setOption(StandardSocketOptions.IP_MULTICAST_TTL, 1)
                    .setOption(StandardSocketOptions.IP_MULTICAST_IF, device);
            bind(socket);
            socket.join(address.getAddress(), device);
            return socket;
        } catch (IOException e) {
            socket.close();
            throw e;
        }
    }

    @Override
    public String toString() {
        return NetUtil.toSocketAddressString(NetUtil.toAddressString(address.getAddress()), address.getPort());
    }

    private void bind(DatagramChannel socket) throws IOException {
        try {
            // Bound to the group, a socket gets nothing that is sent to this host from further away.
            socket.bind(address);
        } catch (SocketException refused) {
            // Windows binds to no group, and Linux to no link-local one of IPv6.
            socket.bind(new InetSocketAddress(address.getPort()));
        }
    }

    private @Nullable NetworkInterface routedDevice() {
        // Connecting a datagram socket sends nothing, and shows the route.
        try (DatagramSocket probe = new DatagramSocket()) {
            probe.connect(address);
            return NetworkInterface.getByInetAddress(probe.getLocalAddress());
        } catch (IOException | UncheckedIOException noRoute) {
            return null;
        }
    }

    private static boolean isIpv4(InetAddress address) {
        return address instanceof Inet4Address;
    }
}
