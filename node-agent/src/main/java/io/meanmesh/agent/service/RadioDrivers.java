package io.meanmesh.agent.service;

import io.meanmesh.console.doctor.CheckResult;
import io.meanmesh.console.option.RadioSpec;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.tcp.TcpPort;
import io.meanmesh.transport.udp.MulticastGroup;
import io.meanmesh.transport.udp.UdpRadio;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.NetworkInterface;
import org.slf4j.Logger;

/** Opens the radio that a spec names, or checks that it could. */
final class RadioDrivers {
    private RadioDrivers() {}

    /** The radio delivers on the port's thread, and is closed with that. */
    static Radio open(RadioSpec spec, TcpPort port, Logger log) {
        try {
            return UdpRadio.multicast(port.loop(), group(spec), log);
        } catch (IOException e) {
            throw new UncheckedIOException(problem(spec, e), e);
        }
    }

    /** It sends nothing, and does not disturb an agent that is running. */
    static CheckResult check(RadioSpec spec) {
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
