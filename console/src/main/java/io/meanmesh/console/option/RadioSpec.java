package io.meanmesh.console.option;

import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.udp.MulticastGroup;
import java.util.Locale;

/** A real radio, as {@code --radio KIND:…} names it. Its {@code toString} gives that text again. */
public sealed interface RadioSpec {
    /** UDP multicast, as in {@code udp:239.255.77.1:7402}. */
    record Udp(MulticastGroup group) implements RadioSpec {
        @Override
        public String toString() {
            return "udp:" + group;
        }
    }

    static RadioSpec parse(String text) {
        String[] parts = text.strip().split(":", 2);
        String kind = parts[0].toLowerCase(Locale.ROOT);
        String rest = parts.length == 2 ? parts[1] : "";
        String advice = " Write udp:GROUP:PORT with a multicast address, such as udp:239.255.77.1:7402.";
        return switch (kind) {
            case "udp" ->
                new Udp(MulticastGroup.parse(rest)
                        .orElseThrow(() ->
                                new BadInputException("--radio: \"" + text + "\" names no group and port." + advice)));
            case "kiss", "rnode", "meshcore" ->
                throw new BadInputException("--radio: this meanmesh has no driver for " + kind + " modems." + advice);
            default -> throw new BadInputException("--radio: there is no radio \"" + text + "\"." + advice);
        };
    }
}
