package io.meanmesh.transport.datagram;

import com.google.protobuf.ByteString;
import io.meanmesh.transport.cipher.NetworkKey;
import io.meanmesh.transport.cipher.NodeKeys;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * A node's network key, and the new ones that it passes on. After a revocation the new key spreads from the border: a
 * node that has it, and hears a neighbour that has not, gets it from the coordinator wrapped for that neighbour alone.
 */
final class Keyring {
    private static final String FILE = "network-key";

    // A revoked node can still forge packets under the old key, with any address, so there is one limit for all.
    private static final int BURST = 128;
    private static final int PER_HEARTBEAT = 8;
    private static final int MAX_KNOWN = 256;

    private final NodeKeys keys;
    private final StationFiles files;
    private final RateLimit limit;
    private NetworkKey current;

    /** The coordinator's answers, by address. That for a revoked node is empty. */
    private final Map<Integer, ByteString> wrapped = new HashMap<>();

    /** The addresses whose keys are to be sent. */
    private final Set<Integer> due = new LinkedHashSet<>();

    Keyring(NodeKeys keys, StationFiles files, Pacing pacing) throws IOException {
        this.keys = keys;
        this.files = files;
        limit = new RateLimit(pacing, BURST, PER_HEARTBEAT);
        ByteBuffer stored = files.read(FILE);
        current = keys.network();
        if (stored != null) {
            current = newer(ByteString.copyFrom(stored)).orElse(current);
        }
    }

    NetworkKey current() {
        return current;
    }

    /** Takes a key that is wrapped for this node. Returns false, with nothing changed, unless it is a newer one. */
    boolean replace(ByteString offered) {
        Optional<NetworkKey> next = newer(offered);
        next.ifPresent(key -> {
            files.write(FILE, offered.toByteArray());
            current = key;
            wrapped.clear();
            due.clear();
            limit.refill();
        });
        return next.isPresent();
    }

    boolean isNewer(Header.Full header) {
        return header.generation() > current.generation();
    }

    /** Takes a packet under an older key. Returns whether to ask the coordinator for its sender's new one. */
    boolean heardOlder(Header.Full header, byte[] packet, int headerBytes, long now) {
        if (new Session(current.older(header.generation()), header).open(header, packet, headerBytes) == null) {
            return false;
        }
        int address = header.address();
        ByteString known = wrapped.get(address);
        if (due.contains(address) || (known != null && known.isEmpty()) || !limit.take(now)) {
            return false;
        }
        if (known != null) {
            due.add(address);
        }
        return known == null;
    }

    /** Takes the coordinator's answer for a neighbour. */
    void keep(int address, ByteString key) {
        if (wrapped.size() == MAX_KNOWN) {
            wrapped.clear();
            due.clear();
        }
        boolean isKey = key.size() == NodeKeys.WRAPPED_BYTES;
        wrapped.put(address, isKey ? key : ByteString.EMPTY);
        if (isKey) {
            due.add(address);
        }
    }

    boolean hasHandout() {
        return !due.isEmpty();
    }

    /** Ask only if it {@link #hasHandout}. */
    Header.Handout takeHandout() {
        int address = due.iterator().next();
        due.remove(address);
        return new Header.Handout(address, Objects.requireNonNull(wrapped.get(address)));
    }

    private Optional<NetworkKey> newer(ByteString offered) {
        return keys.unwrap(offered).filter(key -> key.generation() > current.generation());
    }
}
