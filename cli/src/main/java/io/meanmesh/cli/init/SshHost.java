package io.meanmesh.cli.init;

import io.meanmesh.hal.BadInputException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A machine, and how SSH reaches it. No part can hold a character that means something to a shell or to Jinja. */
record SshHost(
        @Nullable String user, String address, @Nullable Integer sshPort) {
    private static final String IPV6 = "[0-9A-Fa-f]*:[0-9A-Fa-f]*:[0-9A-Fa-f:.]*";
    private static final Pattern SYNTAX = Pattern.compile("(?:(?<user>\\w[\\w.-]*)@)?(?:(?<bare>" + IPV6 + ")"
            + "|(?:(?<name>[A-Za-z0-9][\\w.-]{0,252})|\\[(?<bracketed>" + IPV6 + ")])(?::(?<port>\\d{1,5}))?)");

    /** Reads {@code [USER@]HOST[:SSH_PORT]}. */
    static SshHost parse(String text) {
        Matcher match = SYNTAX.matcher(text);
        if (!match.matches()) {
            throw new BadInputException("\"" + text + "\" is not a host. Write [USER@]HOST[:SSH_PORT], as in"
                    + " pi@attic.local or 192.168.1.20.");
        }
        Integer port = match.group("port") == null ? null : Integer.valueOf(match.group("port"));
        if (port != null && (port < 1 || port > 65535)) {
            throw new BadInputException("\"" + text + "\": a port is a number from 1 to 65535.");
        }
        String ipv6 = match.group("bare") != null ? match.group("bare") : match.group("bracketed");
        return new SshHost(match.group("user"), ipv6 != null ? ipv6 : match.group("name"), port);
    }

    /** The default name of a node on this host: the first label of a host name, or all of a numeric address. */
    String shortName() {
        if (address.contains(":")) {
            return "ip-" + address.replace(':', '-');
        }
        return address.matches("[\\d.]+") ? address : address.split("\\.", 2)[0];
    }

    String withPort(int port) {
        return bracketed() + ":" + port;
    }

    /** The address as it is written before a port. */
    String bracketed() {
        return address.contains(":") ? "[" + address + "]" : address;
    }
}
