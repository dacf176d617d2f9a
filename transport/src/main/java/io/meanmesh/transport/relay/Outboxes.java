package io.meanmesh.transport.relay;

import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.datagram.Station;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Holds what is to be relayed for a moment, and then until its link has sent the last batch. So much goes in one batch,
 * where it deflates well. All children that are ready get the same batch, from the same packets.
 */
final class Outboxes {
    /** Far more than the largest network sends at once. Beyond it, the radio is too slow to ever catch up. */
    private static final int MAX_BYTES = 1 << 21;

    /** A node that relays for many has more to gain by waiting, and its airtime is what limits the network. */
    private static final int ROUTES_PER_HOLD = 16;

    private final Station station;
    private final Clock clock;
    private final Map<Integer, Wire.RelayBatch.Builder> boxes = new TreeMap<>();
    private final Map<Integer, Integer> sizes = new HashMap<>();
    private boolean holding;

    Outboxes(Station station, Clock clock) {
        this.station = station;
        this.clock = clock;
    }

    /** @param routes how many circuits pass through this node */
    void add(int neighbour, Wire.Relayed item, boolean up, int routes) {
        Wire.RelayBatch.Builder box = boxes.computeIfAbsent(neighbour, key -> Wire.RelayBatch.newBuilder());
        if (up) {
            box.addUp(item);
        } else {
            box.addDown(item);
        }
        sizes.merge(neighbour, item.getSerializedSize(), Integer::sum);
        if (!holding) {
            holding = true;
            clock.after(station.hold() * (ROUTES_PER_HOLD + routes) / ROUTES_PER_HOLD, () -> {
                holding = false;
                flush();
            });
        }
    }

    boolean isOverfull() {
        return sizes.values().stream().mapToLong(Integer::longValue).sum() > MAX_BYTES;
    }

    void clear(int neighbour) {
        boxes.remove(neighbour);
        sizes.remove(neighbour);
    }

    void clear() {
        boxes.clear();
        sizes.clear();
    }

    void sendNow(int neighbour) {
        Optional.ofNullable(boxes.get(neighbour))
                .ifPresent(
                        box -> station.sendBulk(List.of(neighbour), box.build().toByteArray()));
        clear(neighbour);
    }

    /** Call it whenever a link has sent its batch. */
    void flush() {
        if (holding) {
            return;
        }
        List<Integer> children = new ArrayList<>();
        Wire.RelayBatch.Builder down = Wire.RelayBatch.newBuilder();
        for (int neighbour : List.copyOf(boxes.keySet())) {
            if (station.hasBulk(neighbour)) {
                continue;
            }
            Wire.RelayBatch batch = Objects.requireNonNull(boxes.get(neighbour)).build();
            clear(neighbour);
            if (batch.getUpCount() > 0) {
                station.sendBulk(List.of(neighbour), batch.toByteArray());
            } else {
                children.add(neighbour);
                down.mergeFrom(batch);
            }
        }
        if (!children.isEmpty()) {
            station.sendBulk(children, down.build().toByteArray());
        }
    }
}
