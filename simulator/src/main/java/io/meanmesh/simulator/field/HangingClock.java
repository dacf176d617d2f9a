package io.meanmesh.simulator.field;

import io.meanmesh.transport.Clock;

/** The timers of a sampler's thread, which stand still while a read of the host's sensor hangs. */
record HangingClock(Clock clock, Host.Instance instance) implements Clock {
    @Override
    public long nanos() {
        return clock.nanos();
    }

    @Override
    public long wallMillis() {
        return clock.wallMillis();
    }

    @Override
    public void after(long nanos, Runnable task) {
        clock.after(nanos, () -> {
            if (instance.host().sensorHangs > 0) {
                instance.host().afterHang.add(() -> after(0, task));
            } else {
                task.run();
            }
        });
    }
}
