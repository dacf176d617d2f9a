package io.meanmesh.averaging.signal;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/**
 * A working array that each thread uses again and again. A fresh array is never in the processor's cache, and filling
 * it costs more than most of the arithmetic that follows.
 *
 * <p>The array holds whatever its last user left, and is the caller's only until the thread's next {@link #get}. So it
 * must not be kept, or be handed to a plug-in.
 */
public final class Scratch<A> {
    /** A thread alternates between a few lengths: those of a block and of its sketches. */
    private static final int MAX_LENGTHS = 4;

    private final IntFunction<A> allocator;

    /** The newest first. */
    private final ThreadLocal<List<Held<A>>> held = ThreadLocal.withInitial(ArrayList::new);

    private record Held<A>(A array, int length) {}

    /** @param allocator such as {@code double[]::new} */
    public Scratch(IntFunction<A> allocator) {
        this.allocator = allocator;
    }

    /** This thread's array of exactly this length. */
    public A get(int length) {
        List<Held<A>> arrays = held.get();
        for (int i = 0; i < arrays.size(); i++) {
            if (arrays.get(i).length() == length) {
                return arrays.get(i).array();
            }
        }
        return allocate(arrays, length, MAX_LENGTHS);
    }

    /** This thread's array of this length or more. */
    public A atLeast(int length) {
        List<Held<A>> arrays = held.get();
        return !arrays.isEmpty() && arrays.get(0).length() >= length
                ? arrays.get(0).array()
                : allocate(arrays, length, 1);
    }

    private A allocate(List<Held<A>> arrays, int length, int limit) {
        if (arrays.size() >= limit) {
            arrays.remove(arrays.size() - 1);
        }
        A array = allocator.apply(length);
        arrays.add(0, new Held<>(array, length));
        return array;
    }
}
