package io.meanmesh.console.option;

import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.kiss.Dialect;
import io.meanmesh.transport.kiss.ModemLine;
import io.meanmesh.transport.kiss.SerialLine;
import io.meanmesh.transport.kiss.TcpLine;
import io.meanmesh.transport.tcp.Address;
import io.meanmesh.transport.udp.MulticastGroup;
import io.netty.channel.EventLoop;
import java.nio.file.Path;

/** A real radio, as {@code --radio KIND:…} names it. Its {@code toString} gives that text again. */
public sealed interface RadioSpec {
    /** UDP multicast, as in {@code udp:239.255.77.1:7402}. */
    record Udp(MulticastGroup group) implements RadioSpec {
        @Override
        public String toString() {
            return "udp:" + group;
        }
    }

    /** A modem that speaks a dialect of KISS. */
    sealed interface Modem extends RadioSpec {
        Dialect dialect();

        /** The line to it. The clock's timers must run on the loop. */
        ModemLine line(EventLoop loop, Clock clock);
    }

    /** As in {@code rnode:/dev/ttyUSB0}. */
    record SerialModem(Dialect dialect, Path device) implements Modem {
        @Override
        public ModemLine line(EventLoop loop, Clock clock) {
            return new SerialLine(device, clock);
        }

        @Override
        public String toString() {
            return dialect + ":" + device;
        }
    }

    /** As in {@code kiss:127.0.0.1:8001}. */
    record TcpModem(Dialect dialect, Address address) implements Modem {
        @Override
        public ModemLine line(EventLoop loop, Clock clock) {
            return new TcpLine(address, loop, clock);
        }

        @Override
        public String toString() {
            return dialect + ":" + address;
        }
    }

    static RadioSpec parse(String text) {
        String[] parts = text.strip().split(":", 2);
        String rest = parts.length == 2 ? parts[1] : "";
        String advice = " Write udp:GROUP:PORT with a multicast address, such as udp:239.255.77.1:7402";
        if (parts[0].equalsIgnoreCase("udp")) {
            return new Udp(MulticastGroup.parse(rest)
                    .orElseThrow(() -> new BadInputException(
                            "--radio: \"" + text + "\" names no group and port." + advice + ".")));
        }
        Dialect dialect = Dialect.named(parts[0])
                .orElseThrow(() -> new BadInputException("--radio: there is no radio \"" + text + "\"." + advice
                        + "; or kiss:, rnode: or meshcore:, and then a serial device or HOST:PORT."));
        // A device's name may hold colons, as that of an ESP32 under /dev/serial/by-id does.
        if (rest.startsWith("/") && rest.indexOf('\0') < 0) {
            return new SerialModem(dialect, Path.of(rest));
        }
        return Address.parse(rest)
                .filter(address -> !address.host().isEmpty() && address.port() > 0)
                .map(address -> new TcpModem(dialect, address))
                .orElseThrow(() -> new BadInputException("--radio: \"" + text + "\" names no modem. Give a serial"
                        + " device's whole path, as in " + dialect + ":/dev/ttyUSB0, or HOST:PORT."));
    }
}
