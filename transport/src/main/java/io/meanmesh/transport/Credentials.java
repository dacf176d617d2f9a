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
    public static final int MAX_RADIO_ADDRESS = (1 << 20) - 1;

    /** For a link without TLS. */
    public static final Credentials NONE =
            new Credentials("", false, ByteString.EMPTY, BigInteger.ZERO, ByteString.EMPTY);

    public boolean authenticated() {
        return !fingerprint.isEmpty();
    }

    /** For a node that is known only by its address on the radio. Its name is its own word. */
    public static Credentials ofRadio(String name, int address) {
        BigInteger serial = BigInteger.valueOf(address);
        return new Credentials(name, false, ByteString.copyFrom(serial.toByteArray()), serial, ByteString.EMPTY);
    }

    /** In a cluster with radios, the low bits of a certificate's serial number are its node's radio address. */
    public static int radioAddress(BigInteger serial) {
        return serial.intValue() & MAX_RADIO_ADDRESS;
    }

    /** Whether these are of the certificate with this serial number. */
    public boolean areOf(BigInteger certificate) {
        return authenticated()
                && (serial.equals(certificate) || serial.equals(BigInteger.valueOf(radioAddress(certificate))));
    }
}
