package io.meanmesh.agent.lockstep;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A map in insertion order that takes a third of a {@link LinkedHashMap}'s memory while it has few entries. An agent
 * has a dozen maps by neighbour, most with one or two entries, and a simulation may hold a million agents.
 */
final class SmallMap<K, V> {
    /** Beyond so many entries, hashing is quicker than searching. */
    private static final int MAX_LISTED = 8;

    private static final Object[] NONE = {};

    /** Each key, then its value. Empty once {@link #hashed} is in use. */
    private Object[] listed = NONE;

    private @Nullable Map<K, V> hashed;

    int size() {
        return hashed == null ? listed.length / 2 : hashed.size();
    }

    boolean isEmpty() {
        return size() == 0;
    }

    boolean containsKey(K key) {
        return get(key) != null;
    }

    @Nullable
    V get(K key) {
        if (hashed != null) {
            return hashed.get(key);
        }
        int index = find(key);
        return index < 0 ? null : at(index + 1);
    }

    /** A key that is there already keeps its place. */
    void put(K key, V value) {
        int index = find(key);
        if (index >= 0) {
            listed[index + 1] = value;
        } else if (hashed != null) {
            hashed.put(key, value);
        } else if (size() < MAX_LISTED) {
            listed = Arrays.copyOf(listed, listed.length + 2);
            listed[listed.length - 2] = key;
            listed[listed.length - 1] = value;
        } else {
            Map<K, V> all = new LinkedHashMap<>();
            forEach(all::put);
            all.put(key, value);
            hashed = all;
            listed = NONE;
        }
    }

    /** Returns the value that the key had; null if it had none. */
    @Nullable
    V remove(K key) {
        if (hashed != null) {
            return hashed.remove(key);
        }
        int index = find(key);
        if (index < 0) {
            return null;
        }
        V value = at(index + 1);
        Object[] rest = listed.length == 2 ? NONE : Arrays.copyOf(listed, listed.length - 2);
        System.arraycopy(listed, index + 2, rest, index, rest.length - index);
        listed = rest;
        return value;
    }

    /** Removes the key only if it has this value, and says whether it had. */
    boolean remove(K key, V value) {
        return value.equals(get(key)) && remove(key) != null;
    }

    void clear() {
        listed = NONE;
        hashed = null;
    }

    /** A copy, oldest first. */
    List<K> keys() {
        List<K> keys = new ArrayList<>(size());
        forEach((key, value) -> keys.add(key));
        return keys;
    }

    /** The action must not change the map. */
    void forEach(BiConsumer<K, V> action) {
        if (hashed != null) {
            hashed.forEach(action);
        }
        for (int index = 0; index < listed.length; index += 2) {
            action.accept(at(index), at(index + 1));
        }
    }

    private int find(K key) {
        for (int index = 0; index < listed.length; index += 2) {
            if (key.equals(listed[index])) {
                return index;
            }
        }
        return -1;
    }

    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    private <T> T at(int index) {
        return (T) listed[index];
    }
}
