package io.meanmesh.transport.cipher;

import com.google.protobuf.ByteString;
import io.meanmesh.transport.Credentials;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;

/**
 * The coordinator's {@code radio.key}.
 *
 * @param coordinator the public key of the coordinator's certificate, which tells this cluster's file from another's
 */
public record MasterKeyFile(MasterKey master, ByteString coordinator) {
    /** With a new secret. */
    public static MasterKeyFile create(ByteString coordinator) {
        byte[] secret = new byte[MasterKey.BYTES];
        new SecureRandom().nextBytes(secret);
        return new MasterKeyFile(new MasterKey(secret), coordinator);
    }

    /** A failure's message names the file, and says what to do. */
    public static MasterKeyFile read(Path file) throws IOException {
        return KeyText.read(
                file,
                KeyText.Holder.COORDINATOR,
                values -> new MasterKeyFile(
                        new MasterKey(KeyText.bytes(values.get(0)).toByteArray()), KeyText.bytes(values.get(1))));
    }

    /** The file of the node whose certificate has this serial number, after so many revocations. */
    public NodeKeyFile forNode(BigInteger certificate, int revoked) {
        return new NodeKeyFile(certificate, master.keysOf(Credentials.radioAddress(certificate), revoked, coordinator));
    }

    public String text() {
        return KeyText.write(
                KeyText.Holder.COORDINATOR,
                List.of(KeyText.hex(ByteString.copyFrom(master.secret())), KeyText.hex(coordinator)));
    }
}
