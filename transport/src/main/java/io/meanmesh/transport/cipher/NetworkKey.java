package io.meanmesh.transport.cipher;

import com.google.protobuf.ByteString;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;

/**
 * The key that all members of a radio network share. Each revocation raises its generation. A key is the hash of the
 * next, so a member can work out all older ones, and a revoked node no newer one.
 */
public record NetworkKey(int generation, ByteString bytes) {
    public static final int MAX_GENERATION = 4095;
    public static final int BYTES = 16;

    /** How many of a packet's counter's low bits are sent. */
    public static final int COUNTER_BITS = 8;

    public NetworkKey {
        if (generation < 0 || generation > MAX_GENERATION || bytes.size() != BYTES) {
            throw new IllegalArgumentException("a network key is malformed");
        }
    }

    /** The key of this or an earlier generation. */
    public NetworkKey older(int wanted) {
        MessageDigest hash = sha256();
        byte[] key = bytes.toByteArray();
        for (int at = generation; at > wanted; at--) {
            key = Arrays.copyOf(hash.digest(key), BYTES);
        }
        return new NetworkKey(wanted, ByteString.copyFrom(key));
    }

    /** A byte that is the same in all generations, and tells most other networks from this one. It is no secret. */
    public int network() {
        return sha256().digest(older(0).bytes().toByteArray())[0] & 0xff;
    }

    /** The cipher of one node's packets, under a random number that it has drawn for them. */
    public Srtp cipher(int address, long salt) {
        // The address takes three bytes, which leaves the label's byte free between the halves of the salt.
        ByteBuffer masterSalt = ByteBuffer.allocate(Srtp.SALT_BYTES)
                .putInt(0, address << Byte.SIZE)
                .putInt(Srtp.LABEL_BYTE - Integer.BYTES, (int) (salt >>> Integer.SIZE))
                .putInt(Srtp.LABEL_BYTE + 1, (int) salt);
        return new Srtp(bytes.toByteArray(), masterSalt.array(), address, COUNTER_BITS);
    }

    @Override
    public String toString() {
        return "the network key of generation " + generation;
    }

    static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this Java lacks SHA-256", e);
        }
    }
}
