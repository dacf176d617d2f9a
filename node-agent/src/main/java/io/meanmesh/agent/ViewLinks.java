package io.meanmesh.agent;

import io.meanmesh.agent.healing.NeighbourLinks;
import io.meanmesh.averaging.belief.CorrectionFormat;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.LinkTraffic;
import io.meanmesh.averaging.view.MeshNode;
import io.meanmesh.averaging.view.NodeLayout;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Carries one view's frames: to the neighbours, and from the root to the coordinator while that listens. */
final class ViewLinks implements MeshNode.Outbound {
    private final NodeLayout part;
    private final NeighbourLinks links;
    private final CoordinatorClient coordinator;
    private final EstimateListener listener;
    private final Clock clock;

    /** By each neighbour's number. The root of a star has all the nodes for neighbours. */
    private final Map<Integer, Integer> indices;

    /** Whether the coordinator has heard every frame of this view's root. */
    private boolean feeding;

    private long fedAt;
    private boolean ended;

    ViewLinks(
            NodeLayout part,
            NeighbourLinks links,
            CoordinatorClient coordinator,
            EstimateListener listener,
            Clock clock) {
        this.part = part;
        this.links = links;
        this.coordinator = coordinator;
        this.listener = listener;
        this.clock = clock;
        indices = IntStream.range(0, part.neighbours().size())
                .boxed()
                .collect(Collectors.toUnmodifiableMap(part.neighbours()::get, index -> index, Math::min));
    }

    /** A node's index among the view's neighbours; −1 if it is none of them. */
    int indexOf(int peer) {
        return indices.getOrDefault(peer, -1);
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

    /** The view is over. */
    void end() {
        ended = true;
        endFeed();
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
    public void malformed(int index, MalformedCodeException cause) {
        // The link's end breaks the view, which must not happen in the middle of its step.
        clock.after(0, () -> {
            if (!ended) {
                links.refuse(part.neighbours().get(index), cause);
            }
        });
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
