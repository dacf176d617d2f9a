package io.meanmesh.simulator.field;

import io.meanmesh.averaging.BadSettingException;
import java.util.concurrent.TimeUnit;

/**
 * How a node's radio idles, and what feeds it.
 *
 * @param listeningShare of its idle time for which the radio listens. It draws nothing in the rest.
 * @param milliampHours the battery's capacity, at the radio's voltage
 */
public record PowerSupply(double listeningShare, double milliampHours) {
    /** A radio that never sleeps, as TCP needs, on two AA cells. */
    public static final PowerSupply DEFAULT = new PowerSupply(1, 2500);

    public PowerSupply {
        if (!(listeningShare >= 0 && listeningShare <= 1)) {
            throw new BadSettingException("--idle-listening is a share of the time, from 0 to 1.");
        }
        if (!(milliampHours > 0 && Double.isFinite(milliampHours))) {
            throw new BadSettingException("--battery-mah must be above 0.");
        }
    }

    /** The figures of a radio that had power for so many seconds. */
    FieldReport.Node node(String name, RadioModel radio, double sendSeconds, double receiveSeconds, double seconds) {
        double idleSeconds = listeningShare * Math.max(0, seconds - sendSeconds - receiveSeconds);
        double idleJoules = idleSeconds * radio.receiveWatts();
        double joules = sendSeconds * radio.sendWatts() + receiveSeconds * radio.receiveWatts() + idleJoules;
        double batteryJoules = milliampHours / 1000 * TimeUnit.HOURS.toSeconds(1) * radio.volts();
        return new FieldReport.Node(
                name,
                sendSeconds,
                receiveSeconds,
                idleSeconds,
                joules,
                idleJoules,
                batteryJoules / joules * seconds / TimeUnit.DAYS.toSeconds(1));
    }
}
