package io.meanmesh.agent.service;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.console.doctor.CheckResult;
import io.meanmesh.console.option.ModemOptions;
import io.meanmesh.console.option.RadioSpec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SerialDevicesTest {
    @TempDir
    Path dev;

    private List<String> check(Path device) {
        return new ModemCheck(new SerialDevices(dev))
                .run((RadioSpec.Modem) RadioSpec.parse("kiss:" + device), new ModemOptions()).stream()
                        .map(CheckResult::text)
                        .toList();
    }

    @Test
    void doctorListsWhatIsPluggedInAndAdvisesLastingNames() throws IOException {
        assertThat(check(dev.resolve("ttyUSB1")).get(0)).endsWith("No USB serial device is plugged in.");

        for (String name : List.of("ttyACM0", "ttyUSB0", "tty1")) {
            Files.createFile(dev.resolve(name));
        }
        Path lasting = Files.createSymbolicLink(
                Files.createDirectories(dev.resolve("serial/by-id")).resolve("usb-CP2102"), Path.of("../../ttyUSB0"));

        assertThat(check(dev.resolve("ttyUSB1")).get(0))
                .endsWith("here: " + dev.resolve("ttyACM0") + ", " + lasting + ".");
        assertThat(check(dev.resolve("ttyUSB0"))).last().asString().endsWith("Write kiss:" + lasting + ".");
        assertThat(check(lasting)).noneMatch(text -> text.contains("another name"));
    }
}
