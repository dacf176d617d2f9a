package io.meanmesh.transport.cipher;

import com.google.protobuf.ByteString;
import io.meanmesh.transport.Credentials;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Optional;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;

/**
 * What one node needs to join a radio network.
 *
 * @param address no other node of the cluster has it, or ever has had
 * @param own known only to this node and the coordinator. New network keys come wrapped in it (RFC 3394).
 * @param coordinator the public key that checks plans; empty if they are not signed
 */
public record NodeKeys(int address, ByteString own, NetworkKey network, ByteString coordinator) {
    public static final int MAX_ADDRESS = Credentials.MAX_RADIO_ADDRESS;
    public static final int WRAPPED_BYTES = 32;

    public NodeKeys {
        if (address < 1 || address > MAX_ADDRESS || own.size() != NetworkKey.BYTES) {
            throw new IllegalArgumentException("a node's radio keys are malformed");
        }
    }

    /** Empty unless the coordinator has wrapped it for this node. */
    public Optional<NetworkKey> unwrap(ByteString wrapped) {
        if (wrapped.size() != WRAPPED_BYTES) {
            return Optional.empty();
        }
        try {
            ByteBuffer plain = ByteBuffer.wrap(keyWrap(Cipher.DECRYPT_MODE).doFinal(wrapped.toByteArray()));
            return Optional.of(new NetworkKey((int) plain.getLong(), ByteString.copyFrom(plain)));
        } catch (GeneralSecurityException forged) {
            return Optional.empty();
        }
    }

    /** The network key, in the form that only this node can read. */
    public ByteString wrap() {
        try {
            return ByteString.copyFrom(keyWrap(Cipher.ENCRYPT_MODE)
                    .doFinal(ByteBuffer.allocate(Long.BYTES + NetworkKey.BYTES)
                            .putLong(network.generation())
                            .put(network.bytes().toByteArray())
                            .array()));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this Java cannot wrap keys", e);
        }
    }

    @Override
    public String toString() {
        return "the keys of radio address " + address;
    }

    private Cipher keyWrap(int mode) throws GeneralSecurityException {
        Cipher cipher = Cipher.getInstance("AES/KW/NoPadding");
        cipher.init(mode, new SecretKeySpec(own.toByteArray(), "AES"));
        return cipher;
    }
}
