package io.meanmesh.transport.cipher;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.List;

/**
 * A node's {@code radio.key}.
 *
 * @param certificate the serial number of the node's certificate. Every cluster has the same addresses, so the address
 *     alone would not show that a file is another cluster's.
 */
public record NodeKeyFile(BigInteger certificate, NodeKeys keys) {
    private static final int HEX = 16;

    /** A failure's message names the file, and says what to do. */
    public static NodeKeyFile read(Path file) throws IOException {
        return KeyText.read(
                file,
                KeyText.Holder.NODE,
                values -> new NodeKeyFile(
                        new BigInteger(values.get(0), HEX),
                        new NodeKeys(
                                Integer.parseInt(values.get(1)),
                                KeyText.bytes(values.get(2)),
                                new NetworkKey(Integer.parseInt(values.get(3)), KeyText.bytes(values.get(4))),
                                KeyText.bytes(values.get(5)))));
    }

    public String text() {
        return KeyText.write(
                KeyText.Holder.NODE,
                List.of(
                        certificate.toString(HEX),
                        String.valueOf(keys.address()),
                        KeyText.hex(keys.own()),
                        String.valueOf(keys.network().generation()),
                        KeyText.hex(keys.network().bytes()),
                        KeyText.hex(keys.coordinator())));
    }
}
