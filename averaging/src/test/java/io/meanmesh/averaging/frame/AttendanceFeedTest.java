package io.meanmesh.averaging.frame;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;

/** The range of the readings, at the end of an attendance. */
class AttendanceFeedTest {
    private static final Attendance TWO = new Attendance(List.of(new Attendance.Run(0, NodeSet.range(1, 3), 2)));

    private static AttendanceFeed feed() {
        return new AttendanceFeed(4, 1);
    }

    @Test
    void readerHoldsValuesToTheRangeAndAnEighthOfIt() {
        AttendanceFeed writer = feed();
        AttendanceFeed reader = feed();
        reader.receive(Objects.requireNonNull(writer.change(TWO, new ReadingRange(16, 24))));
        assertThat(List.of(reader.limit(-3), reader.limit(24.5), reader.limit(51.7)))
                .containsExactly(15.0, 24.5, 25.0);

        reader.receive(Objects.requireNonNull(writer.change(TWO, new ReadingRange(-0.0, 24))));
        assertThat(reader.limit(-9)).isEqualTo(-3);
        assertThat(writer.change(TWO, new ReadingRange(-0.0, 24))).isNull();
    }

    /** Release 0.1.0 writes the frame without a range, and reads no further than its bits. */
    @Test
    void rangeOnlyAddsBitsAfterThoseOfAFrameWithNone() {
        byte[] plain = Objects.requireNonNull(feed().change(TWO, null));
        byte[] longer = Objects.requireNonNull(feed().change(TWO, new ReadingRange(16, 24)));
        int last = plain.length - 1;
        assertThat(Arrays.copyOf(longer, last)).isEqualTo(Arrays.copyOf(plain, last));
        assertThat((byte) (longer[last] & -Integer.lowestOneBit(plain[last]))).isEqualTo(plain[last]);

        AttendanceFeed reader = feed();
        reader.receive(plain);
        assertThat(reader.range()).isNull();
        assertThat(reader.limit(51.7)).isEqualTo(51.7);
    }

    @Test
    void rangeThatIsUpsideDownOrEndlessIsRefused() {
        for (ReadingRange range : List.of(
                new ReadingRange(24, 16),
                new ReadingRange(0, Double.POSITIVE_INFINITY),
                new ReadingRange(0, Double.NaN))) {
            assertThatThrownBy(() -> feed().change(TWO, range)).isInstanceOf(MalformedCodeException.class);
        }
    }
}
