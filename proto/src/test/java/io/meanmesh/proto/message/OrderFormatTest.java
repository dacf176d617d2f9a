package io.meanmesh.proto.message;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class OrderFormatTest {
    private static final List<Probe> PROBES = List.of(new Probe(Probe.Subject.ESTIMATE, 64, 3, 0.25));

    private final List<Integer> introduced = new ArrayList<>();
    private final OrderEncoder encoder =
            new OrderEncoder(node -> Wire.PeerAddress.newBuilder().setNode(node).build());
    private final OrderDecoder decoder = new OrderDecoder(4, address -> introduced.add(address.getNode()));

    /** Its numbers are powers of two, which levels hold exactly. */
    private static Order order(int peer) {
        return new Order(4, 2, new int[] {peer}, new int[] {-1, 9}, 500, 0.125, 4, 0.5, new Order.Span(8, 0.1), PROBES);
    }

    @Test
    void orderComesBackAsItWasWritten() {
        assertThat(decoder.decode(encoder.encode(order(7), 3, 1.5)))
                .usingRecursiveComparison()
                .withEqualsForType((a, b) -> Math.abs(a - b) < 1e-12, Double.class)
                .isEqualTo(order(7));
        assertThat(decoder.wave()).isEqualTo(3);
        assertThat(decoder.scale()).isEqualTo(1.5);
    }

    @Test
    void whatTheAgentKnowsIsLeftOutAndFilledInAgain() {
        Order first = decoder.decode(encoder.encode(order(7), 1, 1.5));
        Wire.Order again = encoder.encode(order(7), 5, 1.5);
        assertThat(again.getProbesList()).isEmpty();
        assertThat(again.hasScale()).isFalse();
        assertThat(decoder.decode(again).probes()).isEqualTo(first.probes());
        assertThat(decoder.wave()).isEqualTo(5);
        assertThat(decoder.scale()).isEqualTo(1.5);
        decoder.decode(encoder.encode(order(8), 6, 1.5));
        assertThat(introduced).containsExactly(7, 8);
    }
}
