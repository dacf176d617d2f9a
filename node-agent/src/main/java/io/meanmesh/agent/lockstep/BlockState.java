package io.meanmesh.agent.lockstep;

import io.meanmesh.agent.sampling.Readings;
import io.meanmesh.averaging.aggregate.Aggregate;
import io.meanmesh.averaging.audit.CodedSketch;
import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.audit.SketchChannel;
import io.meanmesh.averaging.audit.SketchSalts;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Role;
import io.meanmesh.averaging.signal.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A node's state in one block: its readings, the span that the protocol covers, and its stream of sketches. */
final class BlockState {
    /** The sensor's. */
    private final Readings readings;

    private final Aggregate aggregate;

    /** Gives this node's estimates of the aggregate's needs, which are done by the block's first order. */
    private final Supplier<List<double[]>> needed;

    private final Role role;
    private final SketchChannel channel;

    /** The readings times the node's scale; null until the block's first order. */
    private double @Nullable [] weighted;

    private Order.Span span;
    /** How many samples are sketched: the protocol's span, even after an order has set this node's span to 0. */
    private int audited;

    BlockState(
            Readings readings, Aggregate aggregate, Supplier<List<double[]>> needed, Role role, SketchChannel channel) {
        this.aggregate = aggregate;
        this.needed = needed;
        this.readings = readings;
        this.role = role;
        this.channel = channel;
        audited = readings.values().length;
        span = new Order.Span(audited, 1);
    }

    /** Starts the protocol on the block's first order, and again on any order with a span. */
    void prepare(double scale, Order.@Nullable Span restart) {
        if (weighted != null && restart == null) {
            return;
        }
        double[] signal = aggregate.prepare(readings.values(), needed.get());
        weighted = scale == 1 ? signal : Vectors.scaled(signal, scale);
        if (restart != null) {
            if (restart.length() < 0 || restart.length() > weighted.length) {
                throw new IllegalArgumentException("a span of " + restart.length() + " does not fit the block");
            }
            span = restart;
        }
        if (span.length() > 0) {
            audited = span.length();
            role.begin(head(weighted));
        }
    }

    Readings readings() {
        return readings;
    }

    /** The number of samples that the protocol works on. */
    int length() {
        return audited;
    }

    /** The estimate of the whole block; NaN if no order has come in it, as no node had this quantity. */
    double[] estimate() {
        double[] own = weighted;
        if (own == null) {
            return Vectors.filled(readings.values().length, Double.NaN);
        }
        if (span.length() == own.length) {
            return role.estimate();
        }
        double[] estimate = Vectors.scaled(own, span.gain());
        if (span.length() > 0) {
            System.arraycopy(role.estimate(), 0, estimate, 0, span.length());
        }
        return estimate;
    }

    CodedSketch sketch(Probe probe, Order order) {
        if (probe.salt() == SketchSalts.RESULT_SIZE && probe.subject() == Probe.Subject.READINGS && order.noise() > 0) {
            return sketch(probe, head(aggregate.sizeSignal(estimate(), order.noise())));
        }
        return sketch(
                probe, head(probe.subject() == Probe.Subject.READINGS ? Objects.requireNonNull(weighted) : estimate()));
    }

    CodedSketch sketch(Probe probe, double[] signal) {
        return channel.write(probe, signal);
    }

    private double[] head(double[] signal) {
        return signal.length == audited ? signal : Arrays.copyOf(signal, audited);
    }
}
