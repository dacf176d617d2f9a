package io.meanmesh.agent;

import com.google.protobuf.ByteString;
import io.meanmesh.transport.Credentials;
import io.meanmesh.transport.Link;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/** A link that keeps what is sent on it. */
final class FakeLink implements Link {
    final List<byte[]> sent = new ArrayList<>();
    boolean closed;
    private final Credentials credentials;

    /** Without TLS. */
    FakeLink() {
        credentials = Credentials.NONE;
    }

    /** To the holder of a certificate, whose fingerprint is its name. */
    FakeLink(String holder) {
        credentials = new Credentials(holder, false, ByteString.copyFromUtf8(holder), BigInteger.ONE, ByteString.EMPTY);
    }

    @Override
    public Credentials credentials() {
        return credentials;
    }

    @Override
    public void send(byte[] frame) {
        sent.add(frame);
    }

    @Override
    public void close() {
        closed = true;
    }

    byte[] last() {
        return sent.get(sent.size() - 1);
    }
}
