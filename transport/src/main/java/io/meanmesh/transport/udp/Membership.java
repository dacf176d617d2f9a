package io.meanmesh.transport.udp;

import java.io.IOException;
import java.net.NetworkInterface;
import java.nio.channels.DatagramChannel;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * Keeps a socket in a multicast group while the network changes. A board may start before its network does, and a
 * socket is of no more use once its interface has another address or has been plugged in again.
 */
final class Membership {
    private final MulticastGroup group;
    private final Consumer<DatagramChannel> onJoin;
    private final Logger log;

    /** As it was when the group was joined; null until then. */
    private @Nullable NetworkInterface device;

    /** Logged once, however often it recurs. */
    private String lastProblem = "";

    /** @param onJoin takes each new socket, in place of the last */
    Membership(MulticastGroup group, Consumer<DatagramChannel> onJoin, Logger log) {
        this.group = group;
        this.onJoin = onJoin;
        this.log = log;
    }

    /** Joins the group, unless that is done on the right interface. It throws only if there is one, and that fails. */
    void update() throws IOException {
        NetworkInterface wanted;
        try {
            wanted = group.device();
        } catch (IOException noRoute) {
            // The interface in use may well work without a route.
            if (device == null || device.isLoopback()) {
                report(noRoute);
            }
            return;
        }
        if (device != null && wanted.equals(device) && wanted.getIndex() == device.getIndex()) {
            return;
        }
        onJoin.accept(group.join(wanted));
        device = wanted;
        lastProblem = "";
        if (wanted.isLoopback()) {
            log.warn("The radio is the group " + group + " on loopback, and reaches no other machine for now.");
        } else {
            log.info("The radio is the group " + group + " on " + wanted.getName() + ".");
        }
    }

    /** Updates, and logs a failure. */
    void check() {
        try {
            update();
        } catch (IOException e) {
            report(e);
        }
    }

    private void report(IOException failure) {
        String problem = String.valueOf(failure.getMessage());
        if (!problem.equals(lastProblem)) {
            log.warn("Cannot join the group " + group + ": " + problem + ". Trying again.");
            lastProblem = problem;
        }
    }
}
