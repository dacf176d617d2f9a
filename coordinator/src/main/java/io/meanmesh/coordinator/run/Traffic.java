package io.meanmesh.coordinator.run;

import io.meanmesh.averaging.frame.LinkTraffic;
import java.util.function.LongUnaryOperator;

/**
 * What was sent.
 *
 * @param descriptionBits in descriptions, with their own headers, retries and refinements
 * @param wireBits written to the links between nodes
 * @param controlBits between agents and coordinator, both ways
 * @param frames on all links. Between nodes in lock step, a coordinator knows only of the descriptions.
 */
public record Traffic(
        long rounds,
        long messages,
        long descriptionBits,
        long wireBits,
        long controlBits,
        long largestMessageBits,
        long frames) {
    public static final Traffic NONE = new Traffic(0, 0, 0, 0, 0, 0, 0);

    public Traffic plus(Traffic other) {
        return new Traffic(
                rounds + other.rounds,
                messages + other.messages,
                descriptionBits + other.descriptionBits,
                wireBits + other.wireBits,
                controlBits + other.controlBits,
                Math.max(largestMessageBits, other.largestMessageBits),
                frames + other.frames);
    }

    public static Traffic betweenNodes(long descriptionBits, long wireBits) {
        return new Traffic(0, 0, descriptionBits, wireBits, 0, 0, 0);
    }

    /** Under a live plan, each correction counts as a round. */
    public static Traffic of(LinkTraffic live) {
        return new Traffic(
                live.corrections(),
                live.corrections(),
                Byte.SIZE * live.correctionBytes(),
                Byte.SIZE * live.wireBytes(),
                0,
                Byte.SIZE * live.largestBytes(),
                live.frames());
    }

    public static Traffic control(long bits, long frames) {
        return new Traffic(0, 0, 0, 0, bits, 0, frames);
    }

    /** On all links, between nodes and with the coordinator. */
    public long allBits() {
        return wireBits + controlBits;
    }

    public Traffic withFrames(long counted) {
        return new Traffic(rounds, messages, descriptionBits, wireBits, controlBits, largestMessageBits, counted);
    }

    /** The part from one fraction of this to another. Parts that adjoin add up exactly. */
    public Traffic part(double from, double to) {
        LongUnaryOperator part = count -> Math.round(count * to) - Math.round(count * from);
        return new Traffic(
                part.applyAsLong(rounds),
                part.applyAsLong(messages),
                part.applyAsLong(descriptionBits),
                part.applyAsLong(wireBits),
                part.applyAsLong(controlBits),
                largestMessageBits,
                part.applyAsLong(frames));
    }
}
