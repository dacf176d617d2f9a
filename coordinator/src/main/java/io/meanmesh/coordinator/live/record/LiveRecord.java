package io.meanmesh.coordinator.live.record;

import io.meanmesh.coordinator.live.plan.IssuedPlan;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.proto.message.AverageWindow;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * Puts what the coordinator hears under one live plan in order, with every tick in exactly one stretch. Ticks that it
 * did not hear are fetched from the nodes, and all that is later waits for them.
 */
public final class LiveRecord {
    private final IssuedPlan plan;
    private final StretchStore store;
    private final Backfill backfill;
    private final boolean watched;

    /** Bits for each node and sample; infinite if there is no budget. */
    private final double budget;

    private final StretchBuilder stretches;

    /** Each is tried until it says that it is done. */
    private final Deque<BooleanSupplier> steps = new ArrayDeque<>();

    /** The tick after the last that has been heard or asked for. */
    private long end;

    /** The tick after the last that is in a stretch. */
    private long recorded;

    /** For each quantity. */
    private List<Accuracy> lastAccuracy;

    /** Traffic that no stretch has yet. */
    private Traffic unassigned = Traffic.NONE;

    /** Records from a tick on. If the run is {@code watched}, a stretch ends at every audit. */
    public LiveRecord(IssuedPlan plan, long firstTick, StretchStore store, Backfill backfill, boolean watched) {
        this.plan = plan;
        this.store = store;
        this.backfill = backfill;
        this.watched = watched;
        budget = plan.run().quantities().totalBudget();
        end = firstTick;
        recorded = firstTick;

        lastAccuracy = Collections.nCopies(plan.run().quantities().shown().size(), Accuracy.UNKNOWN);
        stretches = new StretchBuilder(stretch -> store.add(plan, stretch));
        backfill.reset();
    }

    long end() {
        return end;
    }

    /** Whether nothing waits for a gap to be filled. */
    public boolean isCaughtUp() {
        return steps.isEmpty();
    }

    public void count(Traffic traffic) {
        unassigned = unassigned.plus(traffic);
    }

    void heard(LiveBlock block) {
        if (block.firstTick() < end) {
            return;
        }
        fillUpTo(block.firstTick());
        end = block.endTick();

        then(() -> {
            stretches.setBudget(budget * block.members().size());
            lastAccuracy = block.accuracies();
            add(block);
        });
    }

    void audited(ViewFeed.Audit audit) {
        then(() -> {
            count(audit.traffic());
            lastAccuracy = audit.accuracy();
            closeUpTo(audit.endTick(), audit.accuracy());
            if (watched) {
                stretches.flush();
            }
        });
    }

    /** What was heard from this tick on cannot be trusted, and is to be fetched. */
    void distrustFrom(long tick) {
        if (tick < end) {
            end = tick;
            then(() -> recorded = Math.min(recorded, stretches.dropFrom(tick)));
        }
    }

    /** Fetches the ticks from the last that was heard up to this one. */
    public void fillUpTo(long tick) {
        if (tick > end) {
            end = tick;
            steps.add(() -> fill(tick));
        }
    }

    public void advance() {
        while (!steps.isEmpty() && steps.element().getAsBoolean()) {
            steps.remove();
        }
    }

    /**
     * Finishes the last stretches, with the last audit's figure. What still waits for a gap is left for the next plan
     * to fetch.
     *
     * @return the traffic that belongs to no stretch
     */
    public Traffic finish() {
        closeUpTo(Long.MAX_VALUE, lastAccuracy);
        stretches.flush();
        store.store();
        return unassigned.plus(stretches.takeCarried());
    }

    /** The tick after the last that is in a stretch. */
    public long recorded() {
        return recorded;
    }

    private boolean fill(long toTick) {
        closeUpTo(Long.MAX_VALUE, lastAccuracy);
        while (recorded < toTick) {
            List<AverageWindow> part = backfill.poll(plan, recorded, toTick);
            if (part.isEmpty()) {
                return false;
            }
            if (part.get(0).firstTick() > recorded) {
                stretches.flush();
            }
            LiveBlock.of(part).forEach(this::add);
            closeUpTo(Long.MAX_VALUE, Collections.nCopies(part.size(), Accuracy.UNKNOWN));
        }
        return true;
    }

    private void add(LiveBlock block) {
        if (block.members().isEmpty() && store.awaitsFirstAverage()) {
            recorded = block.endTick();
            return;
        }
        store.current(plan, block);
        if (block.firstTick() >= recorded) {
            stretches.add(block);
            recorded = block.endTick();
        }
    }

    private void closeUpTo(long tick, List<Accuracy> accuracy) {
        if (stretches.hasUnauditedBefore(tick)) {
            Traffic traffic = unassigned;
            unassigned = Traffic.NONE;
            stretches.audited(tick, traffic, accuracy);
        }
    }

    private void then(Runnable work) {
        steps.add(() -> {
            work.run();
            return true;
        });
        advance();
    }
}
