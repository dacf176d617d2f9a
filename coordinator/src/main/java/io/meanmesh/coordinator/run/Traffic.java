package io.meanmesh.coordinator.run;

/**
 * What was sent.
 *
 * @param descriptionBits in descriptions, with their own headers, retries and refinements
 * @param wireBits written to the links between nodes
 * @param controlBits between agents and coordinator, both ways
 */
public record Traffic(
        long rounds, long messages, long descriptionBits, long wireBits, long controlBits, long largestMessageBits) {
    public static final Traffic NONE = new Traffic(0, 0, 0, 0, 0, 0);

    public Traffic plus(Traffic other) {
        return new Traffic(
                rounds + other.rounds,
                messages + other.messages,
                descriptionBits + other.descriptionBits,
                wireBits + other.wireBits,
                controlBits + other.controlBits,
                Math.max(largestMessageBits, other.largestMessageBits));
    }

    public static Traffic betweenNodes(long descriptionBits, long wireBits) {
        return new Traffic(0, 0, descriptionBits, wireBits, 0, 0);
    }

    public static Traffic control(long bits) {
        return new Traffic(0, 0, 0, 0, bits, 0);
    }
}
