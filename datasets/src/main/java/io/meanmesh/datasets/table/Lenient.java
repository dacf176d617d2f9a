package io.meanmesh.datasets.table;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;

/**
 * Decodes text, and takes a byte that does not fit as Windows-1252, or else as Latin-1. The usual replacement character
 * would give different nodes the same name.
 */
final class Lenient extends CharsetDecoder {
    static final Charset WINDOWS = Charset.forName("windows-1252");

    private final CharsetDecoder strict;

    Lenient(Charset charset) {
        super(charset, 1, 2);
        strict = charset.newDecoder();
    }

    @Override
    protected CoderResult decodeLoop(ByteBuffer in, CharBuffer out) {
        CoderResult result = strict.decode(in, out, false);
        while (result.isError()) {
            if (!out.hasRemaining()) {
                return CoderResult.OVERFLOW;
            }
            byte stray = in.get();
            char windows = new String(new byte[] {stray}, WINDOWS).charAt(0);
            out.put(windows == '\uFFFD' ? (char) (stray & 0xff) : windows);
            result = strict.decode(in, out, false);
        }
        return result;
    }
}
