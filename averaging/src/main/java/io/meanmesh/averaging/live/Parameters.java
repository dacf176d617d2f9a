package io.meanmesh.averaging.live;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.protocol.Protocol;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Reads and sets a protocol's {@linkplain LiveProtocol#parameters parameters}. */
public final class Parameters {
    private Parameters() {}

    /** Empty for a protocol in lock step. */
    public static SortedMap<String, Double> of(Protocol protocol) {
        return new TreeMap<>(protocol instanceof LiveProtocol live ? live.parameters() : Map.of());
    }

    /** The protocol with these values. Throws {@link BadSettingException} at a name or a value that it refuses. */
    public static LiveProtocol set(LiveProtocol protocol, Map<String, Double> values) {
        LiveProtocol changed = protocol;
        for (Map.Entry<String, Double> value : new TreeMap<>(values).entrySet()) {
            if (!protocol.parameters().containsKey(value.getKey())) {
                throw new BadSettingException("--param " + value.getKey() + " is unknown: " + describe(protocol) + ".");
            }
            changed = set(changed, value.getKey(), value.getValue());
        }
        return changed;
    }

    /** For a message, as in "live-hub has depth-power, root-band". */
    public static String describe(Protocol protocol) {
        return protocol.name() + " has "
                + (of(protocol).isEmpty()
                        ? "no parameters"
                        : String.join(", ", of(protocol).keySet()));
    }

    private static LiveProtocol set(LiveProtocol protocol, String name, double value) {
        try {
            if (!Double.isFinite(value)) {
                throw new BadSettingException("it must be a finite number");
            }
            return Double.valueOf(value).equals(protocol.parameters().get(name))
                    ? protocol
                    : protocol.with(name, value);
        } catch (BadSettingException e) {
            throw new BadSettingException("--param " + name + "=" + value + " does not suit " + protocol.name() + ": "
                    + e.getMessage() + ".");
        }
    }
}
