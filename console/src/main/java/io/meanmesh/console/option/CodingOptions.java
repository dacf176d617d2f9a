package io.meanmesh.console.option;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.live.Parameters;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.schedule.Schedule;
import io.meanmesh.console.OptionValues;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The coding options that apply to any protocol and codec, and the seed. */
public final class CodingOptions {
    @Option(
            names = "--side-info",
            paramLabel = "on|off",
            converter = OptionValues.SwitchConverter.class,
            description = "Use what the receiver already knows. Default: on.")
    public OptionValues.Switch sideInformation = OptionValues.Switch.ON;

    @Option(
            names = "--transform",
            paramLabel = "on|off",
            converter = OptionValues.SwitchConverter.class,
            description = "Code wavelet coefficients where that saves bits. Default: on.")
    public OptionValues.Switch transform = OptionValues.Switch.ON;

    @Option(names = "--message-bits", paramLabel = "N", description = "A cap on each description.")
    public long messageBits = Method.NO_CAP;

    @Option(
            names = "--param",
            paramLabel = "NAME=VALUE",
            split = ",",
            description = "Numbers of a live protocol's own, such as live-hub's root-band.")
    List<String> parameters = new ArrayList<>();

    @Option(names = "--seed", paramLabel = "S", description = "Fixes all that is random. Default: ${DEFAULT-VALUE}.")
    public long seed = 1;

    /** Refuses a parameter that none of these protocols has, and a value that any of them refuses. */
    public void checkParameters(List<Protocol> protocols) {
        for (String name : parameterValues().keySet()) {
            if (protocols.stream().noneMatch(protocol -> Parameters.of(protocol).containsKey(name))) {
                throw new BadSettingException("--param " + name + " is unknown: "
                        + protocols.stream()
                                .map(Parameters::describe)
                                .distinct()
                                .collect(Collectors.joining("; ")) + ".");
            }
        }
        protocols.forEach(this::configured);
    }

    /** The protocol with those of the parameters that it has. */
    public Protocol configured(Protocol protocol) {
        Map<String, Double> values = parameterValues();
        values.keySet().retainAll(Parameters.of(protocol).keySet());
        return protocol instanceof LiveProtocol live ? Parameters.set(live, values) : protocol;
    }

    private Map<String, Double> parameterValues() {
        Map<String, Double> values = new TreeMap<>();
        for (String given : parameters) {
            String[] parts = given.split("=", 2);
            String name = parts[0].strip();
            if (parts.length < 2 || name.isEmpty()) {
                throw new BadSettingException("--param takes NAME=VALUE, not \"" + given + "\".");
            }
            if (values.put(name, number(name, parts[1].strip())) != null) {
                throw new BadSettingException("--param " + name + " is given twice.");
            }
        }
        return values;
    }

    private static double number(String name, String text) {
        try {
            return OptionValues.number(text);
        } catch (TypeConversionException e) {
            throw new BadSettingException("--param " + name + ": " + e.getMessage());
        }
    }

    Method method(Codec codec, Schedule schedule, long runSeed) {
        return new Method(
                codec,
                schedule,
                sideInformation == OptionValues.Switch.ON,
                transform == OptionValues.Switch.ON,
                messageBits,
                runSeed);
    }
}
