package io.meanmesh.agent.service;

import io.meanmesh.console.doctor.CheckResult;
import io.meanmesh.console.option.ModemOptions;
import io.meanmesh.console.option.RadioSpec;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.kiss.ModemRadio;
import io.meanmesh.transport.tcp.TcpPort;
import io.meanmesh.transport.udp.MulticastGroup;
import io.meanmesh.transport.udp.UdpRadio;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.NetworkInterface;
import java.util.List;
import org.slf4j.Logger;

/** Opens the radio that a spec names, or checks that it could. */
final class RadioDrivers {
    private RadioDrivers() {}

    /**
     * The radio delivers on the port's thread, which must be the clock's, and ends with that. A modem that is absent is
     * no failure: it is waited for.
     */
    static Radio open(RadioSpec spec, ModemOptions options, TcpPort port, Clock clock, Logger log) {
        if (spec instanceof RadioSpec.Modem modem) {
            return ModemRadio.open(modem.line(port.loop(), clock), options.settings(modem.dialect()), clock, log);
        }
        try {
            return UdpRadio.multicast(port.loop(), group(spec), log);
        } catch (IOException e) {
            throw new UncheckedIOException(problem(spec, e), e);
        }
    }

    /** It sends nothing, and does not disturb an agent that is running. */
    static List<CheckResult> check(RadioSpec spec, ModemOptions options) {
        return spec instanceof RadioSpec.Modem modem
                ? new ModemCheck(SerialDevices.OF_MACHINE).run(modem, options)
                : List.of(checkGroup(spec));
    }

    private static CheckResult checkGroup(RadioSpec spec) {
        MulticastGroup group = group(spec);
        try {
            NetworkInterface device = group.device();
            group.join(device).close();
            return device.isLoopback()
                    ? CheckResult.note(
                            "radio",
                            "The group " + group + " is on loopback, and reaches no other machine."
                                    + " Bring the network up.")
                    : CheckResult.ok("radio", "The group " + group + " can be joined on " + device.getName() + ".");
        } catch (IOException e) {
            return CheckResult.failed("radio", problem(spec, e));
        }
    }

    private static MulticastGroup group(RadioSpec spec) {
        return ((RadioSpec.Udp) spec).group();
    }

    private static String problem(RadioSpec spec, IOException failure) {
        return "Cannot use the radio " + spec + ": " + failure.getMessage() + "."
                + (failure instanceof BindException ? " Choose another port for \"radio\", on all nodes." : "");
    }
}
