package io.meanmesh.transport.tcp;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.TooLongFrameException;
import java.util.List;

/** Cuts a stream into frames. Unlike Netty's own varint decoder, it refuses a long frame before buffering it. */
final class FrameDecoder extends ByteToMessageDecoder {
    private static final int MAX_PREFIX_BYTES = 4;

    private int maxFrameBytes;

    FrameDecoder(int maxFrameBytes) {
        this.maxFrameBytes = maxFrameBytes;
    }

    void acceptFramesUpTo(int bytes) {
        maxFrameBytes = bytes;
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
        int length = 0;
        for (int used = 0; used < in.readableBytes(); used++) {
            byte next = in.getByte(in.readerIndex() + used);
            length |= (next & 0x7f) << (7 * used);
            if (length > maxFrameBytes || (next < 0 && used + 1 == MAX_PREFIX_BYTES)) {
                in.skipBytes(in.readableBytes());
                throw new TooLongFrameException("a frame is longer than " + maxFrameBytes + " bytes");
            }
            if (next >= 0) {
                if (in.readableBytes() > used + length) {
                    byte[] frame = new byte[length];
                    in.skipBytes(used + 1).readBytes(frame);
                    out.add(frame);
                }
                return;
            }
        }
    }
}
