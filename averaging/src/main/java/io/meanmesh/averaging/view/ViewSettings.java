package io.meanmesh.averaging.view;

import io.meanmesh.averaging.aggregate.Aggregate;
import io.meanmesh.averaging.belief.BeliefSettings;
import io.meanmesh.averaging.frame.AttendanceFeed;
import io.meanmesh.averaging.frame.AuditFeed;
import io.meanmesh.averaging.frame.HolderFeed;
import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.averaging.frame.Timeline;
import io.meanmesh.averaging.frame.ViewSize;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.live.Trend;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;

/**
 * What is the same for one quantity at every node of a view.
 *
 * @param tagged whether the links carry several quantities, so that a correction may take a byte more
 */
public record ViewSettings(Computation computation, Method method, ViewSize size, Timeline timeline, boolean tagged) {
    /** Under a budget a slope is only this share of the trend. A full one keeps a belief about noise swinging. */
    private static final double BUDGET_SLOPE = 0.6;

    public Aggregate aggregate() {
        return computation.aggregate();
    }

    public Target target() {
        return computation.target();
    }

    public LiveVersion version() {
        return timeline.version();
    }

    public int nodes() {
        return size.nodes();
    }

    /** One end of a node's audit reports. */
    public AuditFeed auditFeed(int node) {
        return new AuditFeed(size, timeline, target(), method.seed(), node);
    }

    /** One end of a link's attendance, in one direction. */
    public AttendanceFeed attendanceFeed() {
        return new AttendanceFeed(size.nodeLimit(), timeline.length());
    }

    /** Whether the nodes tell each other which of them has the result for its reading. */
    public boolean namesNode() {
        return aggregate().namesNode() && version() != LiveVersion.V1;
    }

    /** One end of a link's word of that, in one direction. */
    public HolderFeed holderFeed() {
        return new HolderFeed(size.nodeLimit(), timeline.length());
    }

    /** See {@link LiveProtocol#channels}. */
    int channels() {
        return computation.protocol().channels(size.nodeLimit());
    }

    public BeliefSettings beliefs() {
        Trend trend = computation.protocol().trend();
        if (target() instanceof Target.Budget budget) {
            // A slope runs on until there are bits to correct it, so it must be gentler the rarer those are.
            double samplesForAByte = Byte.SIZE / Math.max(budget.bitsPerSample(), Double.MIN_NORMAL);
            trend = new Trend(BUDGET_SLOPE * trend.gain(), trend.damping() + 2 * samplesForAByte, trend.memory());
        }
        Method room = tagged && method.capped()
                ? new Method(
                        method.codec(),
                        method.schedule(),
                        method.sideInformation(),
                        method.transform(),
                        method.messageBits() - Byte.SIZE,
                        method.seed())
                : method;
        boolean compact = version() != LiveVersion.V1 && !method.capped() && !(target() instanceof Target.Budget);
        return new BeliefSettings(timeline.length(), room, trend, compact);
    }
}
