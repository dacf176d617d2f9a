package io.meanmesh.transport.datagram;

import io.meanmesh.transport.cipher.NetworkKey;
import io.meanmesh.transport.cipher.Srtp;
import org.jspecify.annotations.Nullable;

/**
 * One node's packets under one random salt, at their sender or at a receiver. A node draws a new salt whenever it
 * starts or gets a new network key, so no keystream is used twice, even by two copies of one SD card.
 */
final class Session {
    private static final long LOW_MASK = (1 << NetworkKey.COUNTER_BITS) - 1;

    private final Header.Full identity;
    private final Srtp cipher;

    /** Of the last packet that was sealed or opened. */
    private long counter = -1;

    /** How far the counter rose with the last packet that was opened. */
    private long step;

    /** For a sender. */
    Session(NetworkKey key, int address, long salt) {
        this(key, new Header.Full(address, key.network(), key.generation(), salt, 0));
    }

    /** For a receiver of this header. */
    Session(NetworkKey key, Header.Full header) {
        identity = header;
        cipher = key.cipher(header.address(), header.salt());
    }

    /** The header of its first packet. */
    Header.Full identity() {
        return identity;
    }

    int network() {
        return identity.network();
    }

    boolean isNamedBy(Header.Full header) {
        return header.salt() == identity.salt() && header.generation() == identity.generation();
    }

    /** The bytes that the next packet has beside its contents. */
    int overhead(boolean full) {
        return header(full).length + Srtp.TAG_BYTES;
    }

    byte[] seal(byte[] contents, boolean full) {
        byte[] header = header(full);
        return cipher.seal(++counter, header, contents);
    }

    /** Its contents; null if it is not of this session, is damaged, or is no newer than the last. */
    byte @Nullable [] open(Header header, byte[] packet, int headerBytes) {
        long index = header instanceof Header.Full full
                ? full.counter()
                : counter + 1 + ((((Header.Brief) header).lowCounter() - counter - 1) & LOW_MASK);
        byte[] contents = index > counter ? cipher.open(index, packet, headerBytes) : null;
        if (contents != null) {
            step = counter < 0 ? 1 : index - counter;
            counter = index;
        }
        return contents;
    }

    /** How many packets were missed just before the last that was opened. */
    long missed() {
        return step - 1;
    }

    private byte[] header(boolean full) {
        int address = identity.address();
        return (full
                        ? new Header.Full(address, network(), identity.generation(), identity.salt(), counter + 1)
                        : new Header.Brief(address, (int) ((counter + 1) & LOW_MASK)))
                .toBytes();
    }
}
