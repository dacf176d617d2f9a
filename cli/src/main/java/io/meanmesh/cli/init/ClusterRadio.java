package io.meanmesh.cli.init;

import io.meanmesh.console.option.RadioSpec;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The radio that a cluster's nodes have.
 *
 * @param spec as configs spell it
 * @param settings a modem's, by their keys in a config
 */
record ClusterRadio(String spec, Map<String, String> settings) {
    /** Whether nodes with these two specs could hear each other. Each has its modem at a device of its own. */
    boolean reaches(RadioSpec other) {
        return RadioSpec.parse(spec) instanceof RadioSpec.Modem own
                ? other instanceof RadioSpec.Modem modem && modem.dialect() == own.dialect()
                : spec.equals(other.toString());
    }

    @Override
    public String toString() {
        return spec
                + settings.entrySet().stream()
                        .map(each -> ", " + each.getKey() + " " + each.getValue())
                        .collect(Collectors.joining());
    }
}
