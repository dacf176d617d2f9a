package io.meanmesh.transport.cipher;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.HexFormat;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SrtpTest {
    private static final HexFormat HEX = HexFormat.of();

    // RFC 3711, appendix B.3.
    private static final byte[] MASTER_KEY = HEX.parseHex("E1F97A0D3E018BE0D64FA32C06DE4139");
    private static final byte[] MASTER_SALT = HEX.parseHex("0EC675AD498AFEEBB6960B3AABE6");
    private static final String CIPHER_KEY = "C61E7A93744F39EE10734AFE3FF7A087";
    private static final String CIPHER_SALT = "30CBBC08863D8C85D49DB34A9AE1";
    private static final String AUTHENTICATION_KEY = "CEBE321F6FF7716B6FD4AB49AF256A156D38BAA4";

    private static final int SOURCE = 0xcafebabe;
    private static final byte[] HEADER = HEX.parseHex("800f1234decafbadcafebabe");

    private final Srtp srtp = new Srtp(MASTER_KEY, MASTER_SALT, SOURCE, 16);

    /** Section 4.1.1, block by block. */
    private static byte[] keystream(String key, String salt, int source, long index, int blocks)
            throws GeneralSecurityException {
        Cipher aes = Cipher.getInstance("AES/ECB/NoPadding");
        aes.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(HEX.parseHex(key), "AES"));
        BigInteger first = new BigInteger(salt, 16)
                .shiftLeft(16)
                .xor(BigInteger.valueOf(Integer.toUnsignedLong(source)).shiftLeft(64))
                .xor(BigInteger.valueOf(index).shiftLeft(16));
        ByteBuffer stream = ByteBuffer.allocate(16 * blocks);
        for (int block = 0; block < blocks; block++) {
            stream.put(aes.doFinal(HEX.parseHex(String.format("%032x", first.add(BigInteger.valueOf(block))))));
        }
        return stream.array();
    }

    /** From libsrtp's srtp_validate, whose tag has two bytes more. */
    @Test
    void packetIsThatOfTheReferenceImplementation() {
        byte[] payload = HEX.parseHex("ab".repeat(16));
        byte[] packet = HEX.parseHex("800f1234decafbadcafebabe4e55dc4ce79978d88ca4d215949d2402b78d6acc99ea179b");
        assertThat(srtp.seal(0x1234, HEADER, payload)).isEqualTo(packet);
        assertThat(srtp.open(0x1234, packet, HEADER.length)).isEqualTo(payload);
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 0xffff, 0x10000, 0xfe_dcba_9876L})
    void keysAndKeystreamAreThoseOfAppendixB(long index) throws GeneralSecurityException {
        assertThat(keystream("2B7E151628AED2A6ABF7158809CF4F3C", "F0F1F2F3F4F5F6F7F8F9FAFBFCFD", 0, 0, 3))
                .as("this test's own counter mode, by B.2")
                .isEqualTo(HEX.parseHex("E03EAD0935C95E80E166B16DD92B4EB4" + "D23513162B02D0F72A43A2FE4A5F97AB"
                        + "41E95B3BB0A2E8DD477901E4FCA894C0"));
        byte[] stream = keystream(CIPHER_KEY, CIPHER_SALT, SOURCE, index, 15);
        Mac mac = Mac.getInstance("HmacSHA1");
        mac.init(new SecretKeySpec(HEX.parseHex(AUTHENTICATION_KEY), "HmacSHA1"));
        mac.update(HEADER);
        mac.update(stream);
        byte[] tag = mac.doFinal(HEX.parseHex(String.format("%08x", index >> 16)));

        assertThat(HEX.formatHex(srtp.seal(index, HEADER, new byte[stream.length])))
                .isEqualTo(HEX.formatHex(HEADER) + HEX.formatHex(stream) + HEX.formatHex(tag, 0, 8));
    }

    @Test
    void packetWithAnyBitFlippedOrAnyEndCutOffIsRefused() {
        byte[] packet = srtp.seal(0x1234, HEADER, new byte[5]);
        for (int bit = 0; bit < 8 * packet.length; bit++) {
            byte[] flipped = packet.clone();
            flipped[bit / 8] ^= (byte) (1 << (bit % 8));
            assertThat(srtp.open(0x1234, flipped, HEADER.length)).isNull();
            assertThat(srtp.open(0x1234, Arrays.copyOf(packet, bit / 8), HEADER.length))
                    .isNull();
        }
    }

    @Test
    void packetIsRefusedOnceTheSentBitsOfItsIndexHaveComeRound() {
        assertThat(srtp.open(0x1_1234, srtp.seal(0x1234, HEADER, new byte[5]), HEADER.length))
                .isNull();
    }
}
