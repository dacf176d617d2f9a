package io.meanmesh.transport.datagram;

import io.meanmesh.transport.Clock;

/** One timer that is set again and again, on a time that counts from its making. It may ring early, but never late. */
final class Alarm {
    static final long NEVER = Long.MAX_VALUE;

    private final Clock clock;
    private final long origin;
    private final Runnable task;
    private long ringsAt = NEVER;

    Alarm(Clock clock, Runnable task) {
        this.clock = clock;
        this.task = task;
        origin = clock.nanos();
    }

    long now() {
        return clock.nanos() - origin;
    }

    void ringBy(long time) {
        if (time < ringsAt) {
            ringsAt = time;
            clock.after(Math.max(0, time - now()), () -> {
                if (ringsAt == time) {
                    ringsAt = NEVER;
                    task.run();
                }
            });
        }
    }
}
