package io.meanmesh.averaging.view;

import io.meanmesh.averaging.audit.CountSketch;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.AuditFeed;
import io.meanmesh.averaging.frame.AuditReport;
import io.meanmesh.averaging.frame.LinkTraffic;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.averaging.signal.Vectors;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One node's part in the audit: it sketches each period, adds its children's reports, and passes the sum up. */
final class NodeAudit {
    /** The most periods that may wait for a slow child. */
    private static final int MAX_PENDING = 1024;

    private final ViewSettings settings;
    private final AuditFeed up;

    /** For each child, by its index among the neighbours. */
    private final Map<Integer, AuditFeed> children = new HashMap<>();

    /** The sums so far of the periods that have not gone up, by their first blocks. */
    private final Map<Long, AuditReport> pending = new HashMap<>();

    /** At a root whose estimate is not everyone's: sketches of what the coordinator believed in those periods. */
    private final Map<Long, double[]> publishedSketches = new HashMap<>(0);

    /** How many children have reported the period that is to go up next. */
    private int childrenReported;

    /** The periods that this node has finished, and that have not gone up. */
    private int finished;

    // The period under way.
    private long start;
    private long end;
    private double @Nullable [] errors;
    private double @Nullable [] estimates;
    private double @Nullable [] published;
    private double lateError;
    private boolean complete = true;

    /** @param samples of its period; 0 for the last, which nothing follows */
    record Finished(AuditReport report, byte[] frame, int samples, boolean isInterim) {}

    NodeAudit(ViewSettings settings, NodeLayout layout) {
        this.settings = settings;
        up = settings.auditFeed(layout.node());
        end = settings.timeline().periodEnd(0, settings.target());
        for (int index = 0; index < layout.neighbours().size(); index++) {
            if (layout.isChild(index)) {
                children.put(index, settings.auditFeed(layout.neighbours().get(index)));
            }
        }
    }

    boolean startsPeriod(long block) {
        return block == start;
    }

    /** The block after the last of the period under way. */
    long periodEnd() {
        return end;
    }

    /** Takes what the coordinator believes of a block. Call it before {@link #add}. */
    void addPublished(long block, double[] values) {
        published = place(published, block, values);
    }

    /**
     * Adds a closed block. Samples with no contributors must be 0 in both arrays.
     *
     * @param estimate null where all nodes have the same
     */
    void add(long block, double[] errorShare, double @Nullable [] estimate, double late) {
        errors = place(errors, block, errorShare);
        estimates = estimate == null ? null : place(estimates, block, estimate);
        lateError += late;
        endBlock(block);
    }

    /** Adds a block in which this node had no sound estimate. */
    void addFailure(long block) {
        complete = false;
        endBlock(block);
    }

    void received(int child, byte[] frame) {
        AuditFeed feed = children.get(child);
        if (feed == null || pending.size() > MAX_PENDING) {
            throw new MalformedCodeException("an audit came out of turn");
        }
        long period = feed.start();
        pending.merge(period, feed.read(frame), AuditReport::plus);
        childrenReported += period == up.start() && feed.start() > period ? 1 : 0;
    }

    /** Whether this node and its children have all finished the period that is to go up next. */
    boolean isDue() {
        return finished > 0 && childrenReported == children.size();
    }

    /** The next report to send up; null until one is due. */
    @Nullable
    Finished poll(Supplier<LinkTraffic> traffic, double rmse) {
        if (!isDue()) {
            return null;
        }
        finished--;
        long period = up.start();
        AuditReport sum = Objects.requireNonNull(pending.remove(period));
        boolean isInterim = settings.timeline().isInterim(period, settings.target());
        AuditReport report = isInterim ? sum : sum.with(sum.traffic().plus(traffic.get()));
        double[] sketch = publishedSketches.remove(period);
        if (sketch != null && report.estimates() > 0) {
            report = report.withPublished(sketch);
        }
        byte[] frame = up.write(report, rmse);
        childrenReported = 0;
        for (AuditFeed child : children.values()) {
            childrenReported += child.start() > up.start() ? 1 : 0;
        }
        return new Finished(
                report,
                frame,
                up.start() == settings.timeline().blocks()
                        ? 0
                        : settings.timeline().samplesIn(period, up.start()),
                isInterim);
    }

    /** What children have reported, and this node has not passed on. */
    LinkTraffic heldTraffic() {
        return pending.values().stream().map(AuditReport::traffic).reduce(LinkTraffic.NONE, LinkTraffic::plus);
    }

    private double[] place(double @Nullable [] period, long block, double[] values) {
        double[] all = period == null ? new double[settings.timeline().samplesIn(start, end)] : period;
        int from = (int) (block - start) * values.length;
        System.arraycopy(values, 0, all, from, Math.min(values.length, all.length - from));
        return all;
    }

    private void endBlock(long block) {
        if (block + 1 < end) {
            return;
        }
        AuditReport own = !complete || errors == null
                ? AuditReport.INCOMPLETE
                : new AuditReport(
                        true,
                        Vectors.meanSquare(errors) == 0 ? new double[0] : sketch(errors),
                        estimates == null ? 0 : 1,
                        estimates == null ? new double[0] : sketch(estimates),
                        lateError / errors.length,
                        LinkTraffic.NONE,
                        0);
        pending.merge(start, own, AuditReport::plus);
        if (published != null) {
            publishedSketches.put(start, sketch(published));
            published = null;
        }
        finished++;
        start = end;
        end = settings.timeline().periodEnd(start, settings.target());
        errors = null;
        estimates = null;
        lateError = 0;
        complete = true;
    }

    private double[] sketch(double[] signal) {
        return CountSketch.of(
                signal,
                settings.timeline().buckets(signal.length),
                SplitMix.derive(settings.method().seed(), 'a', start));
    }
}
