package io.meanmesh.averaging.view;

import io.meanmesh.averaging.belief.BeliefSettings;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.FramePacker;
import io.meanmesh.averaging.protocol.Target;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.SortedMap;
import java.util.stream.Stream;

/** One end of a link that several quantities may cross. Their frames are told apart among those that do. */
public final class SharedLink {
    /** Ascending. */
    private final int[] quantities;

    private final FramePacker out;
    private final FramePacker in;
    private final List<Deque<byte[]>> queues;
    private boolean hasQueued;

    /** @param crossing the settings of each quantity that crosses it, by the quantity's index; at least one */
    public SharedLink(SortedMap<Integer, ViewSettings> crossing) {
        quantities = crossing.keySet().stream().mapToInt(Integer::intValue).toArray();
        List<BeliefSettings> beliefs =
                crossing.values().stream().map(ViewSettings::beliefs).toList();
        boolean joins = crossing.values().stream()
                .noneMatch(each -> each.method().capped() || each.target() instanceof Target.Budget);
        out = new FramePacker(beliefs, joins);
        in = new FramePacker(beliefs, joins);
        queues = Stream.<Deque<byte[]>>generate(() -> new ArrayDeque<>(1))
                .limit(quantities.length)
                .toList();
    }

    void queue(int quantity, List<byte[]> frames) {
        queues.get(Arrays.binarySearch(quantities, quantity)).addAll(frames);
        hasQueued = true;
    }

    /** Takes all that is queued. */
    List<byte[]> pack() {
        List<byte[]> frames = hasQueued ? out.pack(queues) : List.of();
        hasQueued = false;
        return frames;
    }

    /** Each quantity's own frames, with its index in the plan. Throws {@link MalformedCodeException}. */
    public List<FramePacker.Part> unpack(byte[] frame) {
        return in.unpack(frame).stream()
                .map(part -> new FramePacker.Part(quantities[part.quantity()], part.frame()))
                .toList();
    }
}
