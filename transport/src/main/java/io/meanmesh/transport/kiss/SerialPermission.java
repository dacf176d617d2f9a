package io.meanmesh.transport.kiss;

import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.util.Set;

/** Says why a user may not open a serial device, and what to do. */
final class SerialPermission {
    /** The user of the Debian package's service. It must stay out of dialout, which would open every port to it. */
    private static final String SERVICE = "meanmesh-agent";

    private static final Set<PosixFilePermission> OWNER_USES =
            Set.of(PosixFilePermission.OWNER_READ, PosixFilePermission.OWNER_WRITE);

    private SerialPermission() {}

    static String problem(String user, PosixFileAttributes device) {
        return "the user " + user + " may not open it. " + advice(user, device);
    }

    private static String advice(String user, PosixFileAttributes device) {
        if (device.owner().getName().equals(user)) {
            return device.permissions().containsAll(OWNER_USES)
                    ? "It is that user's own, so a service's DeviceAllow= lacks its kind of device"
                    : "It is that user's own, but its mode does not let its owner read and write";
        }
        return user.equals(SERVICE)
                ? "The service is given the device under /dev that /etc/meanmesh-agent/agent.yaml names, and no"
                        + " other. After a change there, run \"sudo systemctl restart meanmesh-agent\""
                : "Its group is " + device.group().getName() + ", and should be one of the user's, usually dialout";
    }
}
