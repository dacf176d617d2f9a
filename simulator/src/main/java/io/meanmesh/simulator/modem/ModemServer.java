package io.meanmesh.simulator.modem;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.tcp.TcpNetwork;
import io.meanmesh.transport.tcp.TcpPort;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/** Runs a field of modems in real time, each where an agent can open it. All are unplugged at first. */
public final class ModemServer implements AutoCloseable {
    private final TcpNetwork network = new TcpNetwork(1);
    private final Clock clock;
    private final ModemField field;
    private final List<Socket> sockets = new ArrayList<>();
    private final BitSet plugged = new BitSet();

    /** Where the modems are found. */
    public sealed interface Place {}

    /** TCP ports on loopback, from the first on; any if that is 0. */
    public record Ports(int first) implements Place {}

    /** Pseudo-terminals, with links in a folder that exists. Each has its modem's name. */
    public record Ptys(Path folder) implements Place {}

    /**
     * Makes the modems.
     *
     * @param maker makes a field on the clock that it is given, with a modem for each name
     * @param onCrash is told of whatever the modems or their log throw
     */
    public ModemServer(
            List<String> names, Place place, Function<Clock, ModemField> maker, Consumer<Throwable> onCrash) {
        check(names, place);
        TcpPort port = network.port(null, 0, problem -> {});
        clock = port.clock(onCrash);
        field = maker.apply(clock);
        for (int node = 0; node < names.size(); node++) {
            if (place instanceof Ports ports) {
                sockets.add(
                        new TcpSocket(field.modem(node), port.loop(), ports.first() == 0 ? 0 : ports.first() + node));
            } else {
                sockets.add(new PtySocket(field.modem(node), clock, ((Ptys) place).folder(), names.get(node)));
            }
        }
    }

    private static void check(List<String> names, Place place) {
        if (place instanceof Ports ports && (ports.first() < 0 || ports.first() > 0x10000 - names.size())) {
            throw new BadSettingException("--port is the first of " + names.size() + " ports, which end at 65535.");
        }
        for (String name : names) {
            if (place instanceof Ptys && !name.matches("\\w[\\w.-]*")) {
                throw new BadSettingException("--pty names each link for its node, and \"" + name
                        + "\" is not fit for that. Use letters, digits, dots and dashes.");
            }
        }
    }

    /** As {@code --radio} takes it after the dialect, once the modem has been plugged in. */
    public synchronized String address(int node) {
        return sockets.get(node).address();
    }

    public synchronized boolean isPlugged(int node) {
        return plugged.get(node);
    }

    /** Gives a modem power and its port, unless it has them. The message of a failure says what to do. */
    public synchronized void plug(int node) throws IOException {
        if (!plugged.get(node)) {
            try {
                sockets.get(node).open();
            } catch (IOException e) {
                sockets.get(node).close();
                throw e;
            }
            plugged.set(node);
            reset(node);
        }
    }

    /** Takes its power and its port. */
    public synchronized void unplug(int node) {
        if (plugged.get(node)) {
            plugged.clear(node);
            hang(node);
            sockets.get(node).close();
        }
    }

    /** Restarts a modem that is plugged in. Its port stays open, as behind a USB adapter. */
    public synchronized void reset(int node) {
        if (plugged.get(node)) {
            clock.after(0, field.modem(node)::reset);
        }
    }

    /** Stops its firmware until a reset. Its port stays open. */
    public void hang(int node) {
        clock.after(0, field.modem(node)::stop);
    }

    @Override
    public synchronized void close() {
        for (int node = 0; node < sockets.size(); node++) {
            unplug(node);
        }
        network.close();
    }
}
