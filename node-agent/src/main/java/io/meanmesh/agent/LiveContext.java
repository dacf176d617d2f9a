package io.meanmesh.agent;

import io.meanmesh.agent.sampling.AverageSpool;
import io.meanmesh.agent.sampling.LiveStorage;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Dialer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * What a live plan needs of its agent.
 *
 * @param guard runs a timer's work, and deals with whatever it throws
 * @param onPlanOffered takes a plan that a neighbour says is newer
 */
record LiveContext(
        Environment environment,
        CoordinatorClient coordinator,
        NodeClock time,
        SampleSource samples,
        NodeSensors sensors,
        LiveStorage storage,
        EstimateListener listener,
        PluginRegistry plugins,
        Consumer<Runnable> guard,
        Consumer<Wire.SignedPlan> onPlanOffered) {
    /** A clock whose timers are guarded, and are dropped once the test fails. */
    Clock clock(BooleanSupplier running) {
        Clock clock = environment.clock();
        return new Clock() {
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
                clock.after(Math.max(0, nanos), () -> {
                    if (running.getAsBoolean()) {
                        guard.accept(task);
                    }
                });
            }
        };
    }

    AverageSpool averages(Quantities quantities, int quantity) {
        return storage.averages(
                quantities.get(quantity).name(), quantities.shown().size());
    }

    /** An address with no host is on the coordinator's. */
    Dialer dialer() {
        return (address, expected) ->
                environment.dialer().dial(address.startsWith(":") ? coordinator.host() + address : address, expected);
    }
}
