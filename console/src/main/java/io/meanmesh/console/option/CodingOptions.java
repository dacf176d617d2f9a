package io.meanmesh.console.option;

import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.schedule.Schedule;
import io.meanmesh.console.OptionValues;
import picocli.CommandLine.Option;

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

    @Option(names = "--seed", paramLabel = "S", description = "Fixes all that is random. Default: ${DEFAULT-VALUE}.")
    public long seed = 1;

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
