package io.meanmesh.transport.cipher;

import com.google.protobuf.ByteString;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** The secret from which all keys of a radio network follow. Only {@code init} and the coordinator have it. */
public final class MasterKey {
    public static final int BYTES = 32;

    /** For a cluster without keys, and for simulations. Anyone can work out its keys. */
    public static final MasterKey PUBLIC = new MasterKey(new byte[BYTES]);

    private final byte[] secret;

    /** The last that was asked for, as each takes thousands of hashes. */
    private volatile @Nullable NetworkKey latest;

    public MasterKey(byte[] secret) {
        if (secret.length != BYTES) {
            throw new IllegalArgumentException("a master key has " + BYTES + " bytes");
        }
        this.secret = secret.clone();
    }

    /** A node's keys, after so many revocations. */
    public NodeKeys keysOf(int address, int generation, ByteString coordinator) {
        NetworkKey network = latest;
        if (network == null || network.generation() != generation) {
            network = new NetworkKey(NetworkKey.MAX_GENERATION, derive("network")).older(generation);
            latest = network;
        }
        return new NodeKeys(address, derive("node " + address), network, coordinator);
    }

    byte[] secret() {
        return secret.clone();
    }

    private ByteString derive(String purpose) {
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(secret, "HmacSHA256"));
            return ByteString.copyFrom(mac.doFinal(purpose.getBytes(StandardCharsets.UTF_8)), 0, NetworkKey.BYTES);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this Java lacks HMAC", e);
        }
    }
}
