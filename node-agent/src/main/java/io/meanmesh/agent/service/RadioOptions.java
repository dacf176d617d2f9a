package io.meanmesh.agent.service;

import com.google.protobuf.ByteString;
import io.meanmesh.console.option.ModemOptions;
import io.meanmesh.console.option.RadioSpec;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.cipher.MasterKey;
import io.meanmesh.transport.cipher.NodeKeyFile;
import io.meanmesh.transport.cipher.NodeKeys;
import io.meanmesh.transport.tcp.Tls;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that give an agent a radio, and its keys for that. */
final class RadioOptions {
    static final String UNPROTECTED = "With no \"radio-key\", packets are not protected: anyone in reach can read and"
            + " forge them. For a real network, use \"meanmesh init --radio\".";

    @Option(
            names = "--radio",
            paramLabel = "SPEC",
            description = "udp:GROUP:PORT; or kiss:, rnode: or meshcore:, then a modem's serial device or HOST:PORT."
                    + " Reach neighbours by radio, and not by TCP. With no --coordinator, reach that through"
                    + " them too.")
    @Nullable
    String text;

    @Option(names = "--radio-key", paramLabel = "FILE", description = "This node's keys for the radio, from init.")
    @Nullable
    Path keyFile;

    @Mixin
    ModemOptions modem = new ModemOptions();

    boolean isGiven() {
        return text != null;
    }

    /** Null if there is no radio. */
    @Nullable
    RadioSpec spec() {
        if (text == null && keyFile != null) {
            throw new BadInputException("--radio-key needs --radio SPEC.");
        }
        RadioSpec spec = text == null ? null : RadioSpec.parse(text);
        modem.check(spec);
        return spec;
    }

    /** Refuses a key file that is not of the certificate, if there is one. */
    NodeKeys keys(@Nullable Tls tls, String name, boolean insecure) {
        if (keyFile == null) {
            if (!insecure) {
                throw new BadInputException("--radio needs --radio-key FILE. Make keys and configs with \"meanmesh init"
                        + " --radio\", or give --insecure on a network that you trust.");
            }
            return MasterKey.PUBLIC.keysOf(addressOf(name), 0, ByteString.EMPTY);
        }
        NodeKeyFile file;
        try {
            file = NodeKeyFile.read(keyFile);
        } catch (IOException e) {
            throw new BadInputException(String.valueOf(e.getMessage()), e);
        }
        if (tls != null && !file.certificate().equals(tls.credentials().serial())) {
            throw new BadInputException(keyFile + " does not go with the certificate of \""
                    + tls.credentials().name() + "\". Copy both from one node's folder.");
        }
        NodeKeys keys = file.keys();
        // An insecure coordinator signs no plans.
        return insecure ? new NodeKeys(keys.address(), keys.own(), keys.network(), ByteString.EMPTY) : keys;
    }

    /** Among 50 names, two have the same address in one cluster of 850. */
    private static int addressOf(String name) {
        CRC32C hash = new CRC32C();
        hash.update(name.getBytes(StandardCharsets.UTF_8));
        return 1 + (int) (hash.getValue() % NodeKeys.MAX_ADDRESS);
    }
}
