package io.meanmesh.agent.lockstep;

import io.meanmesh.agent.node.EstimateListener;
import io.meanmesh.agent.node.LocalNode;
import io.meanmesh.proto.message.BlockClose;
import io.meanmesh.proto.message.EpochStart;
import io.meanmesh.proto.message.SamplingHealth;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Dialer;
import io.meanmesh.transport.Link;
import io.meanmesh.transport.TimeSource;
import io.meanmesh.transport.Uplink;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A node in lock step: it takes part in one epoch after another, and keeps a closed block until that is committed. */
public final class LockStepMode {
    /** How many times within one timeout the node checks whether the sampler has finished a block. */
    private static final int POLLS_PER_TIMEOUT = 1000;

    private final LocalNode node;
    private final Uplink uplink;
    private final TimeSource time;
    private final Dialer dialer;
    private final int maxLinks;

    /** Null unless the node is connected and has a part in the present epoch. */
    private @Nullable EpochSession session;

    /** The block that waits for its commit, which may come on a later link; null if none does. */
    private @Nullable ClosedBlock closed;

    private SamplingHealth lastHealthSent = SamplingHealth.OK;

    /** @param maxLinks how many links it keeps open of those that it opened itself */
    public LockStepMode(LocalNode node, Uplink uplink, TimeSource time, Dialer dialer, int maxLinks) {
        this.node = node;
        this.uplink = uplink;
        this.time = time;
        this.dialer = dialer;
        this.maxLinks = maxLinks;
    }

    public void start(EpochStart start) {
        if (start.includesNode()) {
            EpochSettings settings = EpochSettings.of(start, node.plugins());
            node.sensors().select(settings.quantities());
            session = new EpochSession(settings, node, new PeerLinks(node, settings, dialer, maxLinks), uplink);
            node.samples().release(start.firstTick());
        }
    }

    public void leave() {
        if (session != null) {
            session.leave();
            session = null;
        }
    }

    public void coordinatorLost() {
        lastHealthSent = SamplingHealth.OK;
        leave();
    }

    public void describeClosedBlock(Wire.Hello.Builder hello) {
        if (closed != null) {
            hello.setClosedTick(closed.firstTick()).setClosedRun(closed.run());
        }
    }

    public void answer(Wire.Pong.Builder pong) {
        if (session != null) {
            session.answer(pong);
        }
    }

    public void readBlock(Wire.ReadBlock request) {
        awaitBlock(session(), session().prepareBlock(request), 0);
    }

    public void execute(Wire.Order order) {
        session().execute(order);
    }

    public void closeBlock(Wire.CloseBlock request) {
        List<EstimateListener.Result> results = session().close(BlockClose.fromWire(request));
        // Only a run on a sampling grid commits its blocks.
        closed = time.grid().getIntervalNanos() > 0
                ? new ClosedBlock(
                        session().quantities(),
                        results,
                        session().nodes(),
                        time.grid().getRun())
                : null;
    }

    public void commit(Wire.Commit commit) {
        ClosedBlock block = Objects.requireNonNull(closed, "a block was committed before it was closed");
        closed = null;
        node.samples().release(block.firstTick() + block.length());
        // The next block takes a period to sample, and may take as long again to average.
        block.commit(
                commit,
                node.listener(),
                time.timeOf(block.firstTick() + block.length() - 1),
                2L * block.length() * time.grid().getIntervalNanos() + uplink.timeout() / 10);
    }

    /** Whether a link has said who it is. */
    public boolean knows(Link link) {
        return session != null && session.knows(link);
    }

    /** Takes another node's frame. Outside an epoch, its link is closed. */
    public void received(Link link, byte[] frame) {
        if (session != null) {
            session.received(link, frame);
        } else {
            link.close();
        }
    }

    public void closed(Link link, @Nullable String problem) {
        node.counters().addWireBytes(link.takeOverheadWritten());
        if (session != null) {
            session.closed(link, problem);
        }
    }

    /** Waits up to one timeout for the block's last sample. Samples that have not come by then count as missing. */
    private void awaitBlock(EpochSession current, long endTick, int polls) {
        if (!current.equals(session)) {
            return;
        }
        if (!node.samples().hasSampledUpTo(endTick) && polls < POLLS_PER_TIMEOUT) {
            node.clock().after(uplink.timeout() / POLLS_PER_TIMEOUT, () -> awaitBlock(current, endTick, polls + 1));
            return;
        }
        Wire.BlockReady.Builder ready = current.readBlock();
        SamplingHealth health = node.samples().health();
        if (!health.equals(lastHealthSent)) {
            ready.setHealth(health.toWire());
            lastHealthSent = health;
        }
        uplink.send(Wire.ToCoordinator.newBuilder().setBlockReady(ready));
    }

    private EpochSession session() {
        return Objects.requireNonNull(session, "the coordinator gave an order outside an epoch");
    }
}
