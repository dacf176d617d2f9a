package io.meanmesh.transport.tcp;

import io.meanmesh.proto.Framing;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.TooLongFrameException;
import java.nio.ByteBuffer;
import java.util.List;

/** Cuts a stream into frames. Unlike Netty's own varint decoder, it refuses a long frame before buffering it. */
final class FrameDecoder extends ByteToMessageDecoder {
    private final Framing framing = new Framing();
    private int maxFrameBytes;

    FrameDecoder(int maxFrameBytes) {
        this.maxFrameBytes = maxFrameBytes;
    }

    void acceptFramesUpTo(int bytes) {
        maxFrameBytes = bytes;
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
        ByteBuffer bytes = in.nioBuffer();
        int start = bytes.position();
        try {
            byte[] frame = framing.read(bytes, maxFrameBytes);
            if (frame != null) {
                in.skipBytes(bytes.position() - start);
                out.add(frame);
            }
        } catch (IllegalArgumentException e) {
            in.skipBytes(in.readableBytes());
            throw new TooLongFrameException(e.getMessage());
        }
    }
}
