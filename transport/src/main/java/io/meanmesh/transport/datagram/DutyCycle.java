package io.meanmesh.transport.datagram;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;

/**
 * Keeps a node's airtime in any hour under its limit, across restarts too. As that runs short, bulk stops first and
 * acknowledgements last.
 *
 * <p>Airtime is written to the disk before it is used, a fiftieth of the hour's at a time. A board has no clock that it
 * can trust, so after a restart no time is taken to have passed.
 */
final class DutyCycle {
    static final long HOUR = TimeUnit.HOURS.toNanos(1);

    private static final String FILE = "airtime";
    private static final long MINUTE = TimeUnit.MINUTES.toNanos(1);

    /** The present minute, the last sixty, and one for a packet that began before them and for the clock's drift. */
    private static final int MINUTES = 62;

    private static final int RESERVATIONS = 50;

    // The shares of the hour's airtime up to which bulk and other data are sent.
    private static final double BULK_SHARE = 0.8;
    private static final double DATA_SHARE = 0.95;

    private final long budget;
    private final StationFiles files;

    /** The airtime in each minute, the present one last. */
    private final long[] minutes = new long[MINUTES];

    private long minute;
    private long used;

    /** What the disk has beyond that. */
    private long reserved;

    /** What may be sent. Each allows all that those before it do. */
    enum Room {
        NONE,
        ACKS,
        DATA,
        BULK;

        boolean hasData() {
            return compareTo(DATA) >= 0;
        }
    }

    /** @param limit a share of the time */
    DutyCycle(double limit, StationFiles files) throws IOException {
        budget = limit < 1 ? (long) (limit * HOUR) : Long.MAX_VALUE;
        this.files = files;
        ByteBuffer stored = limit < 1 ? files.read(FILE) : null;
        if (stored != null && stored.remaining() == MINUTES * Long.BYTES) {
            stored.asLongBuffer().get(minutes);
        } else if (stored != null) {
            // It is damaged. Half is assumed, so that the node can still join.
            minutes[MINUTES - 1] = budget / 2;
        }
        used = Arrays.stream(minutes).sum();
    }

    /** What may go in a packet of this airtime. */
    Room room(long now, long airtime) {
        double share = share(now) + (double) airtime / budget;
        return share <= BULK_SHARE ? Room.BULK : share <= DATA_SHARE ? Room.DATA : share <= 1 ? Room.ACKS : Room.NONE;
    }

    /** How much of the hour's airtime is used. */
    double share(long now) {
        return (double) used(now) / budget;
    }

    /** The airtime of the last hour. */
    long used(long now) {
        for (; minute < now / MINUTE; minute = used == 0 ? now / MINUTE : minute + 1) {
            used -= minutes[0];
            System.arraycopy(minutes, 1, minutes, 0, MINUTES - 1);
            minutes[MINUTES - 1] = 0;
        }
        return used;
    }

    /** When there may be more room. */
    long nextChange(long now) {
        return (now / MINUTE + 1) * MINUTE;
    }

    /** Call it before the packet is sent. */
    void spend(long now, long airtime) {
        used = used(now) + airtime;
        minutes[MINUTES - 1] += airtime;
        reserved -= airtime;
        if (reserved < 0 && budget != Long.MAX_VALUE) {
            reserved = budget / RESERVATIONS;
            ByteBuffer stored = ByteBuffer.allocate(MINUTES * Long.BYTES);
            stored.asLongBuffer().put(minutes).put(MINUTES - 1, minutes[MINUTES - 1] + reserved);
            files.write(FILE, stored.array());
        }
    }
}
