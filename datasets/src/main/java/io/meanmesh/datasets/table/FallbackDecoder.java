package io.meanmesh.datasets.table;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;

/**
 * Decodes text, and reads any byte that is invalid in the charset as Windows-1252, or failing that as Latin-1. The
 * usual replacement character could give different nodes the same name.
 */
final class FallbackDecoder extends CharsetDecoder {
    static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

    private final CharsetDecoder strict;

    FallbackDecoder(Charset charset) {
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
            byte invalidByte = in.get();
            char decoded = new String(new byte[] {invalidByte}, WINDOWS_1252).charAt(0);
            out.put(decoded == '\uFFFD' ? (char) (invalidByte & 0xff) : decoded);
            result = strict.decode(in, out, false);
        }
        return result;
    }
}
