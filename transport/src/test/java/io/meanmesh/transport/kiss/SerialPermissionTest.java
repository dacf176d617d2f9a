package io.meanmesh.transport.kiss;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SerialPermissionTest {
    private static PosixFileAttributes device(Path folder, String mode) throws IOException {
        Path file = Files.createFile(folder.resolve(mode));
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(mode));
        return Files.readAttributes(file, PosixFileAttributes.class);
    }

    @Test
    void personIsSentToTheDevicesGroupAndTheServiceNever(@TempDir Path folder) throws IOException {
        PosixFileAttributes device = device(folder, "rw-rw----");
        assertThat(SerialPermission.problem("someone else", device))
                .contains("Its group is " + device.group().getName(), "dialout");
        assertThat(SerialPermission.problem("meanmesh-agent", device))
                .contains("systemctl restart meanmesh-agent")
                .doesNotContain("dialout");
    }

    @Test
    void ownerIsSentToTheModeOrElseToSystemd(@TempDir Path folder) throws IOException {
        String owner = Files.getOwner(folder).getName();
        assertThat(SerialPermission.problem(owner, device(folder, "r--rw----"))).contains("its mode");
        assertThat(SerialPermission.problem(owner, device(folder, "rw-rw----"))).contains("DeviceAllow=");
    }
}
