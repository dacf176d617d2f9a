package io.meanmesh.proto.message;

import com.google.protobuf.ByteString;
import io.meanmesh.proto.wire.Wire;
import java.util.List;
import java.util.stream.Stream;

/**
 * Translates between lists with an item for each quantity, and messages of lock step. Those have the first item in
 * their own fields, where the first release reads it, and the rest in a field called {@code later}.
 */
public final class QuantityLists {
    private QuantityLists() {}

    /** One for each sensed quantity that the agent reports on. */
    public static List<Wire.BlockReady> ready(Wire.BlockReady wire) {
        return join(wire, wire.getLaterList());
    }

    /** One for each of the wave's orders. */
    public static List<Wire.Report> reports(Wire.Report wire) {
        return join(wire, wire.getLaterList());
    }

    /** One code for each {@link BlockClose} that a gateway was sent. */
    public static List<ByteString> averages(Wire.BlockClosed wire) {
        return join(wire.getAverage(), wire.getLaterAveragesList());
    }

    /** @param absent for each quantity, how many of the block's members did not contribute */
    public static Wire.Commit commit(List<Integer> absent) {
        List<Integer> later = absent.subList(1, absent.size());
        return Wire.Commit.newBuilder()
                .setAbsent(absent.get(0))
                .addAllLaterAbsent(later.stream().allMatch(count -> count == 0) ? List.of() : later)
                .build();
    }

    private static <T> List<T> join(T first, List<T> later) {
        return later.isEmpty()
                ? List.of(first)
                : Stream.concat(Stream.of(first), later.stream()).toList();
    }
}
