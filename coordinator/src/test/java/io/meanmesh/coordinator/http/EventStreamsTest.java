package io.meanmesh.coordinator.http;

import static io.meanmesh.coordinator.report.TestBlocks.block;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.coordinator.dashboard.Controls;
import io.meanmesh.coordinator.dashboard.Dashboard;
import io.meanmesh.coordinator.report.TestBlocks;
import io.meanmesh.coordinator.report.Totals;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpContent;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class EventStreamsTest {
    private final Dashboard dashboard = new Dashboard(TestBlocks.INFO, new Controls(), new Totals());
    private final EventStreams streams = new EventStreams(dashboard);
    private final EmbeddedChannel channel = new EmbeddedChannel();

    private void publish(long first, long end) {
        LongStream.range(first, end).forEach(index -> dashboard.publish(block(index)));
    }

    private List<Long> blocksSent() {
        return channel.outboundMessages().stream()
                .flatMap(message ->
                        ((HttpContent) message).content().toString(UTF_8).lines())
                .filter(line -> line.startsWith("id: "))
                .map(line -> Long.valueOf(line.substring(4)))
                .toList();
    }

    private void stall(boolean stalled) {
        channel.unsafe().outboundBuffer().setUserDefinedWritability(1, !stalled);
    }

    @Test
    void listenerGoesOnAfterTheLastBlockThatItSaw() {
        publish(0, 4);
        streams.add(channel, true, 1L);
        publish(4, 5);
        streams.push(false);
        streams.push(false);
        assertThat(blocksSent()).containsExactly(2L, 3L, 4L);
    }

    @Test
    void nothingIsQueuedForAStalledListenerAndItCatchesUpWithTheLatestThousand() {
        streams.add(channel, true, null);
        channel.releaseOutbound();
        stall(true);
        for (int beat = 0; beat < 30; beat++) {
            publish(100 * beat, 100 * beat + 100);
            streams.push(false);
        }
        assertThat(channel.outboundMessages()).isEmpty();

        stall(false);
        streams.push(false);
        assertThat(blocksSent()).hasSize(1000).startsWith(2000L).endsWith(2999L);
    }

    @Test
    void listenerThatStallsForAMinuteIsDropped() {
        streams.add(channel, false, null);
        stall(true);
        for (int millis = 0; millis <= 60_000; millis += EventStreams.PUSH_MILLIS) {
            assertThat(channel.isOpen()).isTrue();
            streams.push(false);
        }
        assertThat(channel.isOpen()).isFalse();
    }
}
