package io.meanmesh.transport;

import com.google.protobuf.ByteString;
import java.math.BigInteger;

/**
 * What a certificate says of its holder.
 *
 * @param fingerprint the first 16 bytes of the certificate's SHA-256; empty on a plain link
 * @param publicKey as X.509's SubjectPublicKeyInfo; empty on a plain link
 */
public record Credentials(
        String name, boolean coordinator, ByteString fingerprint, BigInteger serial, ByteString publicKey) {
    /** For a link without TLS. */
    public static final Credentials NONE =
            new Credentials("", false, ByteString.EMPTY, BigInteger.ZERO, ByteString.EMPTY);

    public boolean authenticated() {
        return !fingerprint.isEmpty();
    }
}
