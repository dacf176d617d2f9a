package io.meanmesh.proto.message;

import io.meanmesh.proto.wire.Wire;
import java.util.List;
import java.util.stream.Stream;

/**
 * A request, at the end of a block, for an agent's estimate as the network's average.
 *
 * @param noise the mean square error with which it is to code that; 0 for as little as possible
 */
public record BlockClose(int quantity, double noise) {
    /** One for each quantity of which the agent is the gateway. */
    public static List<BlockClose> fromWire(Wire.CloseBlock wire) {
        return Stream.concat(Stream.of(wire), wire.getLaterList().stream())
                .filter(Wire.CloseBlock::getGateway)
                .map(each -> new BlockClose(
                        each.getQuantity(), each.hasNoiseLevel() ? Levels.value(each.getNoiseLevel()) : 0))
                .toList();
    }

    public static Wire.CloseBlock toWire(List<BlockClose> requests) {
        return requests.isEmpty()
                ? Wire.CloseBlock.getDefaultInstance()
                : requests.get(0)
                        .toWire()
                        .addAllLater(requests.stream()
                                .skip(1)
                                .map(later -> later.toWire().build())
                                .toList())
                        .build();
    }

    private Wire.CloseBlock.Builder toWire() {
        Wire.CloseBlock.Builder wire =
                Wire.CloseBlock.newBuilder().setGateway(true).setQuantity(quantity);
        return noise > 0 ? wire.setNoiseLevel(Levels.of(noise)) : wire;
    }
}
