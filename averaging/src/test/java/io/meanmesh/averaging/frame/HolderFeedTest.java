package io.meanmesh.averaging.frame;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HolderFeedTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 16})
    void readerHasTheWritersHoldersThoughItsBlocksBeginLater(int length) {
        SplittableRandom random = new SplittableRandom(length);
        HolderFeed writer = new HolderFeed(5, length);
        HolderFeed reader = new HolderFeed(5, length);
        int holder = HolderFeed.NOBODY;
        for (long block = 0; block < 500; block++) {
            int[] holders = new int[length];
            for (int i = 0; i < length; i++) {
                holder = random.nextInt(6) == 0 ? random.nextInt(-1, 5) : holder;
                holders[i] = holder;
            }
            int[] before = reader.value();
            writer.advance(block);
            byte[] frame = writer.change(holders);
            if (frame != null) {
                assertThat(FrameKind.of(frame)).isEqualTo(FrameKind.HOLDER);
                reader.receive(frame);
            }
            assertThat(block == 0 || reader.value() == before).isTrue();
            reader.advance(block);

            assertThat(reader.value()).isEqualTo(holders);
            assertThat(reader.takeLateness()).isFalse();
        }
    }

    @Test
    void holderThatIsNotInThePlanIsMalformed() {
        byte[] frame = new HolderFeed(7, 1).change(new int[] {6});

        assertThatThrownBy(() -> new HolderFeed(5, 1).receive(frame)).isInstanceOf(MalformedCodeException.class);
    }
}
