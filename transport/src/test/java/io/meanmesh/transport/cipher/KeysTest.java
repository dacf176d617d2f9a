package io.meanmesh.transport.cipher;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeysTest {
    private static final HexFormat HEX = HexFormat.of();
    private static final MasterKey MASTER = new MasterKey(HEX.parseHex("5a".repeat(32)));

    private static NodeKeys keys(int address, int generation) {
        return MASTER.keysOf(address, generation, ByteString.EMPTY);
    }

    /** RFC 3394, section 2.2.1. */
    private static byte[] wrapped(byte[] key, byte[] data) throws GeneralSecurityException {
        Cipher aes = Cipher.getInstance("AES/ECB/NoPadding");
        aes.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(key, "AES"));
        ByteBuffer out = ByteBuffer.allocate(8 + data.length)
                .putLong(0xA6A6A6A6A6A6A6A6L)
                .put(data);
        int words = data.length / 8;
        for (int step = 0; step < 6 * words; step++) {
            int at = 8 * (1 + step % words);
            ByteBuffer block = ByteBuffer.wrap(aes.doFinal(ByteBuffer.allocate(16)
                    .putLong(out.getLong(0))
                    .putLong(out.getLong(at))
                    .array()));
            out.putLong(0, block.getLong() ^ (step + 1)).putLong(at, block.getLong());
        }
        return out.array();
    }

    /** The RFC has no vector of 24 bytes under a key of 16, so its vectors check the calculation above. */
    @Test
    void networkKeyIsWrappedAsInRfc3394() throws GeneralSecurityException {
        byte[] own = HEX.parseHex("000102030405060708090A0B0C0D0E0F");
        String key = "00112233445566778899AABBCCDDEEFF";
        assertThat(wrapped(own, HEX.parseHex(key)))
                .as("4.1")
                .isEqualTo(HEX.parseHex("1FA68B0A8112B447AEF34BD8FB5A7B829D3E862371D2CFE5"));
        assertThat(wrapped(
                        HEX.parseHex("000102030405060708090A0B0C0D0E0F1011121314151617"),
                        HEX.parseHex(key + "0001020304050607")))
                .as("4.4")
                .isEqualTo(HEX.parseHex("031D33264E15D33268F24EC260743EDCE1C6C7DDEE725A936BA814915C6762D2"));

        NetworkKey network = new NetworkKey(0x123, ByteString.fromHex(key));
        NodeKeys keys = new NodeKeys(1, ByteString.copyFrom(own), network, ByteString.EMPTY);
        ByteString expected = ByteString.copyFrom(wrapped(own, HEX.parseHex("0000000000000123" + key)));
        assertThat(keys.wrap()).isEqualTo(expected);
        assertThat(keys.unwrap(expected)).contains(network);
    }

    @Test
    void wrappedKeyOpensOnlyForItsNodeAndOnlyIfItIsWhole() {
        ByteString wrapped = keys(7, 1).wrap();
        NodeKeys stale = keys(7, 0);
        assertThat(stale.unwrap(wrapped)).contains(keys(7, 1).network());
        assertThat(keys(8, 1).unwrap(wrapped)).isEmpty();
        assertThat(MasterKey.PUBLIC.keysOf(7, 0, ByteString.EMPTY).unwrap(wrapped))
                .isEmpty();
        for (int at = 0; at < wrapped.size(); at++) {
            byte[] damaged = wrapped.toByteArray();
            damaged[at] ^= 1;
            assertThat(stale.unwrap(ByteString.copyFrom(damaged))).isEmpty();
            assertThat(stale.unwrap(wrapped.substring(0, at))).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 4095})
    void eachNetworkKeyIsTheHashOfTheNext(int generation) throws GeneralSecurityException {
        NetworkKey newer = keys(1, generation).network();
        byte[] hash = MessageDigest.getInstance("SHA-256").digest(newer.bytes().toByteArray());
        assertThat(keys(2, generation - 1).network().bytes()).isEqualTo(ByteString.copyFrom(hash, 0, 16));
        assertThat(newer.older(0)).isEqualTo(keys(3, 0).network());
        assertThat(newer.network()).isEqualTo(keys(3, 0).network().network());
    }

    /** The label's byte is free, so no sender's cipher key can be another's authentication key or salt. */
    @Test
    void addressAndSaltHaveBytesOfTheirOwnBesideTheLabel() {
        NetworkKey key = keys(1, 0).network();
        Srtp expected = new Srtp(
                key.bytes().toByteArray(),
                HEX.parseHex("0fedcb" + "f1e2d3c4" + "00" + "b5a69788" + "0000"),
                0xfedcb,
                8);
        assertThat(key.cipher(0xfedcb, 0xf1e2d3c4b5a69788L).seal(0x1ff, new byte[2], new byte[20]))
                .isEqualTo(expected.seal(0x1ff, new byte[2], new byte[20]));
    }

    /** The layout is linear, so an overlap would show between single bits. */
    @Test
    void noTwoSendersOrSaltsShareAKey() {
        NetworkKey key = keys(1, 0).network();
        List<Srtp> ciphers = new ArrayList<>(List.of(key.cipher(0, 0)));
        IntStream.range(0, 20).forEach(bit -> ciphers.add(key.cipher(1 << bit, 0)));
        IntStream.range(0, 64).forEach(bit -> ciphers.add(key.cipher(0, 1L << bit)));
        // The tag of nothing depends on the master salt alone.
        assertThat(ciphers.stream().map(cipher -> HEX.formatHex(cipher.seal(0, new byte[0], new byte[0]))))
                .doesNotHaveDuplicates();
    }

    @Test
    void keysNeverShowInALog() {
        NodeKeys keys = keys(7, 1);
        assertThat(keys + " " + keys.network()).doesNotContain("ByteString");
    }
}
