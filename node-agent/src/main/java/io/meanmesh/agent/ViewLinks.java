package io.meanmesh.agent;

import io.meanmesh.agent.healing.NeighbourLinks;
import io.meanmesh.averaging.belief.CorrectionFormat;
import io.meanmesh.averaging.mesh.LinkTraffic;
import io.meanmesh.averaging.mesh.MeshNode;
import io.meanmesh.averaging.mesh.NodePlan;
import io.meanmesh.proto.Clock;
import io.meanmesh.proto.wire.Wire;
import java.util.List;

/** Carries one view's frames: to the neighbours, and from the root to the coordinator while that listens. */
final class ViewLinks implements MeshNode.Outbound {
    private final NodePlan part;
    private final NeighbourLinks links;
    private final CoordinatorClient coordinator;
    private final EstimateListener listener;
    private final Clock clock;

    /** Whether the coordinator has heard every frame of this view's root. */
    private boolean feeding;

    private long fedAt;

    ViewLinks(
            NodePlan part,
            NeighbourLinks links,
            CoordinatorClient coordinator,
            EstimateListener listener,
            Clock clock) {
        this.part = part;
        this.links = links;
        this.coordinator = coordinator;
        this.listener = listener;
        this.clock = clock;
    }

    boolean isFeeding() {
        return feeding;
    }

    void startFeed(long plan, Wire.View view) {
        feeding = true;
        fedAt = clock.nanos();
        coordinator.send(Wire.ToCoordinator.newBuilder()
                .setViewStarted(Wire.ViewStarted.newBuilder().setPlan(plan).setView(view)));
    }

    void endFeed() {
        if (feeding) {
            coordinator.send(Wire.ToCoordinator.newBuilder().setViewEnded(Wire.ViewEnded.getDefaultInstance()));
        }
        feeding = false;
    }

    /** Sends the coordinator an empty frame if it has had none for this long. */
    void keepFeedAlive(long maxSilence) {
        if (clock.nanos() - fedAt > maxSilence) {
            send(MeshNode.COORDINATOR, List.of(new byte[0]));
        }
    }

    @Override
    public void send(int index, List<byte[]> frames) {
        if (index != MeshNode.COORDINATOR) {
            int peer = part.neighbours().get(index);
            for (byte[] frame : frames) {
                if (CorrectionFormat.isCorrection(frame)) {
                    listener.corrected(peer, (long) Byte.SIZE * frame.length);
                }
            }
            links.send(peer, frames);
        } else if (feeding) {
            fedAt = clock.nanos();
            coordinator.sendLive(frames);
        }
    }

    @Override
    public LinkTraffic takeTraffic() {
        return links.takeTraffic();
    }

    @Override
    public void reported(LinkTraffic traffic) {
        if (!feeding) {
            links.meter().add(traffic);
        }
    }
}
