package io.meanmesh.proto.message;

import io.meanmesh.proto.wire.Wire;

/**
 * The end of a block.
 *
 * @param gateway whether this agent is to send its estimate as the network's average
 * @param noise the mean square error with which it is to code that; 0 for as little as possible
 */
public record BlockClose(boolean gateway, double noise) {
    /** For every agent but the gateway. */
    public static final BlockClose PLAIN = new BlockClose(false, 0);

    public static BlockClose fromWire(Wire.CloseBlock wire) {
        return new BlockClose(wire.getGateway(), wire.hasNoiseLevel() ? Levels.value(wire.getNoiseLevel()) : 0);
    }

    public Wire.CloseBlock toWire() {
        Wire.CloseBlock.Builder wire = Wire.CloseBlock.newBuilder().setGateway(gateway);
        return (noise > 0 ? wire.setNoiseLevel(Levels.of(noise)) : wire).build();
    }
}
