package io.meanmesh.transport.tcp;

import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** HOST:PORT, with an IPv6 host in brackets. The host may be empty. */
public record Address(String host, int port) {
    /** The resolver's own words change from one attempt to the next, as Java keeps a failure but not its cause. */
    public static final String UNRESOLVED =
            "the name does not resolve (check its spelling, and DNS or mDNS; or give an IP address)";

    private static final Pattern FORM = Pattern.compile("(?:\\[([\\w:.%-]+)]|([\\w.-]*)):(\\d{1,5})");

    /** Empty if the text is not of that form. */
    public static Optional<Address> parse(String text) {
        Matcher parts = FORM.matcher(text.strip());
        if (!parts.matches() || Integer.parseInt(parts.group(3)) > 0xffff) {
            return Optional.empty();
        }
        return Optional.of(new Address(
                parts.group(1) == null ? parts.group(2) : parts.group(1), Integer.parseInt(parts.group(3))));
    }

    /** Looks the host up. An empty one means every interface. */
    public InetSocketAddress resolve() {
        return host.isEmpty() ? new InetSocketAddress(port) : new InetSocketAddress(host, port);
    }

    public boolean loopback() {
        InetSocketAddress resolved = resolve();
        return !resolved.isUnresolved() && resolved.getAddress().isLoopbackAddress();
    }

    /** The host as it stands before the colon. */
    static String bracketed(String host) {
        return host.contains(":") ? "[" + host + "]" : host;
    }

    @Override
    public String toString() {
        return bracketed(host) + ":" + port;
    }
}
