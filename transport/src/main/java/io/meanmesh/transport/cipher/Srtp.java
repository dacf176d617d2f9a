package io.meanmesh.transport.cipher;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * The default transforms of SRTP (RFC 3711): its key derivation, AES-128 in counter mode, and then HMAC-SHA1 over the
 * header and the ciphertext, here cut to 8 bytes. No index may be used twice under one master key and salt.
 */
public final class Srtp {
    public static final int TAG_BYTES = 8;
    public static final int SALT_BYTES = 14;

    /** The byte of the master salt that the key derivation adds its labels to. */
    static final int LABEL_BYTE = 7;

    private static final int KEY_BYTES = 16;
    private static final int AUTHENTICATION_KEY_BYTES = 20;
    private static final int BLOCK_BYTES = 16;

    private final Cipher cipher;
    private final Mac mac;
    private final SecretKeySpec key;
    private final byte[] salt;
    private final int source;
    private final int sentBits;

    /**
     * Derives the session keys.
     *
     * @param source names the sender, as an SSRC does
     * @param sentBits how many of an index's low bits every header has. The others are authenticated, but not sent.
     */
    public Srtp(byte[] masterKey, byte[] masterSalt, int source, int sentBits) {
        this.source = source;
        this.sentBits = sentBits;
        try {
            cipher = Cipher.getInstance("AES/CTR/NoPadding");
            SecretKeySpec master = new SecretKeySpec(masterKey, "AES");
            key = new SecretKeySpec(derive(master, masterSalt, 0, KEY_BYTES), "AES");
            mac = Mac.getInstance("HmacSHA1");
            mac.init(new SecretKeySpec(derive(master, masterSalt, 1, AUTHENTICATION_KEY_BYTES), "HmacSHA1"));
            salt = derive(master, masterSalt, 2, SALT_BYTES);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this Java lacks AES or HMAC", e);
        }
    }

    /** The header, the encrypted payload and the tag. */
    public byte[] seal(long index, byte[] header, byte[] payload) {
        byte[] packet = Arrays.copyOf(header, header.length + payload.length + TAG_BYTES);
        System.arraycopy(crypt(index, payload, 0, payload.length), 0, packet, header.length, payload.length);
        System.arraycopy(tag(index, packet), 0, packet, packet.length - TAG_BYTES, TAG_BYTES);
        return packet;
    }

    /** A packet's payload; null unless it was sealed with these keys and this index, and is unchanged. */
    public byte @Nullable [] open(long index, byte[] packet, int headerBytes) {
        int end = packet.length - TAG_BYTES;
        return end >= headerBytes
                        && MessageDigest.isEqual(tag(index, packet), Arrays.copyOfRange(packet, end, packet.length))
                ? crypt(index, packet, headerBytes, end - headerBytes)
                : null;
    }

    private byte[] tag(long index, byte[] packet) {
        mac.update(packet, 0, packet.length - TAG_BYTES);
        byte[] rollovers = ByteBuffer.allocate(Integer.BYTES)
                .putInt((int) (index >>> sentBits))
                .array();
        return Arrays.copyOf(mac.doFinal(rollovers), TAG_BYTES);
    }

    private byte[] crypt(long index, byte[] bytes, int offset, int length) {
        ByteBuffer counter = ByteBuffer.wrap(Arrays.copyOf(salt, BLOCK_BYTES));
        counter.putInt(4, counter.getInt(4) ^ source).putLong(8, counter.getLong(8) ^ (index << Short.SIZE));
        return counterMode(key, counter.array(), bytes, offset, length);
    }

    private byte[] derive(SecretKeySpec master, byte[] masterSalt, int label, int length) {
        byte[] counter = Arrays.copyOf(masterSalt, BLOCK_BYTES);
        counter[LABEL_BYTE] ^= (byte) label;
        return counterMode(master, counter, new byte[length], 0, length);
    }

    private byte[] counterMode(SecretKeySpec aes, byte[] counter, byte[] bytes, int offset, int length) {
        try {
            cipher.init(Cipher.ENCRYPT_MODE, aes, new IvParameterSpec(counter));
            return cipher.doFinal(bytes, offset, length);
        } catch (GeneralSecurityException e) {
            throw new IllegalArgumentException("a key is not one of AES", e);
        }
    }
}
