package io.meanmesh.transport.tcp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.wire.Wire;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.TooLongFrameException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FrameDecoderTest {
    @Test
    void framesWrittenByProtobufArriveWholeHoweverTheStreamIsCut() throws IOException {
        List<Wire.Description> sent = Stream.of(0, 1, 125, 126, 20_000)
                .map(size -> Wire.Description.newBuilder()
                        .setCode(ByteString.copyFrom(new byte[size]))
                        .build())
                .toList();
        ByteArrayOutputStream stream = new ByteArrayOutputStream();
        for (Wire.Description message : sent) {
            message.writeDelimitedTo(stream);
        }
        EmbeddedChannel channel = new EmbeddedChannel(new FrameDecoder(Frames.MAX_FRAME_BYTES));
        for (byte single : stream.toByteArray()) {
            channel.writeInbound(Unpooled.wrappedBuffer(new byte[] {single}));
        }
        for (Wire.Description message : sent) {
            assertThat(channel.<byte[]>readInbound()).isEqualTo(message.toByteArray());
        }
        assertThat(sent.stream()
                        .mapToInt(message -> Frames.sizeOnWire(message.toByteArray()))
                        .sum())
                .isEqualTo(stream.size());
    }

    @Test
    void noiseIsCutIntoFramesWithinTheLimitOrRefused() {
        Random random = new Random(1);
        int refused = 0;
        for (int stream = 0; stream < 2000; stream++) {
            byte[] noise = new byte[random.nextInt(600)];
            random.nextBytes(noise);
            EmbeddedChannel channel = new EmbeddedChannel(new FrameDecoder(Frames.MAX_HELLO_BYTES));
            try {
                channel.writeInbound(Unpooled.wrappedBuffer(noise));
            } catch (TooLongFrameException e) {
                refused++;
            }
            assertThat(channel.inboundMessages().stream()
                            .mapToInt(frame -> Frames.sizeOnWire((byte[]) frame))
                            .sum())
                    .isLessThanOrEqualTo(noise.length);
            channel.finishAndReleaseAll();
        }
        assertThat(refused).isBetween(1000, 1999);
    }

    @Test
    void longFrameIsRefusedByItsLengthAlone() {
        EmbeddedChannel channel = new EmbeddedChannel(new FrameDecoder(Frames.MAX_FRAME_BYTES));
        assertThatThrownBy(() -> channel.writeInbound(Unpooled.wrappedBuffer(new byte[] {-1, -1, -1, 0x7f})))
                .isInstanceOf(TooLongFrameException.class);
    }
}
