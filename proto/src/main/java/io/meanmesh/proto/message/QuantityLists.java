package io.meanmesh.proto.message;

import com.google.protobuf.ByteString;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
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

    public static Wire.BlockReady.Builder ready(List<Wire.BlockReady> all) {
        return all.get(0).toBuilder().addAllLater(laterUnlessAll(Wire.BlockReady.getDefaultInstance(), all));
    }

    /** One for each of the wave's orders. */
    public static List<Wire.Report> reports(Wire.Report wire) {
        return join(wire, wire.getLaterList());
    }

    public static Wire.Report reports(List<Wire.Report> all) {
        return all.size() == 1
                ? all.get(0)
                : all.get(0).toBuilder().addAllLater(later(all)).build();
    }

    /** One code for each {@link BlockClose} that a gateway was sent. */
    public static List<ByteString> averages(Wire.BlockClosed wire) {
        return join(wire.getAverage(), wire.getLaterAveragesList());
    }

    public static Wire.BlockClosed.Builder averages(List<ByteString> all) {
        Wire.BlockClosed.Builder wire = Wire.BlockClosed.newBuilder();
        return all.isEmpty() ? wire : wire.setAverage(all.get(0)).addAllLaterAverages(later(all));
    }

    /** Takes, for each quantity, how many of the block's members did not contribute. */
    public static Wire.Commit commit(List<Integer> absent) {
        return Wire.Commit.newBuilder()
                .setAbsent(absent.get(0))
                .addAllLaterAbsent(laterUnlessAll(0, absent))
                .build();
    }

    public static int absent(Wire.Commit wire, int quantity) {
        List<Integer> all = join(wire.getAbsent(), wire.getLaterAbsentList());
        return quantity < all.size() ? all.get(quantity) : 0;
    }

    /** The descriptions in a frame, each on its own. They are of consecutive quantities. */
    public static List<Wire.Description> descriptions(Wire.Description frame) {
        List<Wire.Description> later = new ArrayList<>(0);
        frame.getLaterList()
                .forEach(code -> later.add(Wire.Description.newBuilder()
                        .setWave(frame.getWave())
                        .setQuantity(frame.getQuantity() + 1 + later.size())
                        .setCode(code)
                        .build()));
        return join(frame, later);
    }

    /** Adds a description to a frame, if it is of the next quantity and all codes then take at most so many bytes. */
    public static boolean append(Wire.Description.Builder frame, Wire.DescriptionOrBuilder next, int maxBytes) {
        int bytes = join(frame.getCode(), frame.getLaterList()).stream()
                .mapToInt(ByteString::size)
                .sum();
        boolean fits = frame.getWave() == next.getWave()
                && frame.getQuantity() + frame.getLaterCount() + 1 == next.getQuantity()
                && bytes + next.getCode().size() <= maxBytes;
        if (fits) {
            frame.addLater(next.getCode());
        }
        return fits;
    }

    private static <T> List<T> later(List<T> all) {
        return all.subList(1, all.size());
    }

    private static <T> List<T> laterUnlessAll(T nothing, List<T> all) {
        return later(all).stream().allMatch(nothing::equals) ? List.of() : later(all);
    }

    private static <T> List<T> join(T first, List<T> later) {
        return later.isEmpty()
                ? List.of(first)
                : Stream.concat(Stream.of(first), later.stream()).toList();
    }
}
