package io.meanmesh.agent.live;

import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Uplink;
import java.util.List;

/** What a root sends the coordinator: a view's start, all its frames, and its end. */
final class RootFeed {
    private final Uplink uplink;
    private final Clock clock;
    private State state = State.UNWANTED;
    private long fedAt;

    private enum State {
        /** The coordinator is away, or has not asked this node. */
        UNWANTED,
        /** It would follow the next view that has this node for its root. */
        WANTED,
        /** It has heard every frame of the present view. */
        FEEDING
    }

    RootFeed(Uplink uplink, Clock clock) {
        this.uplink = uplink;
        this.clock = clock;
    }

    boolean isWanted() {
        return state != State.UNWANTED;
    }

    /** Whether the coordinator would hear a view that has this node for its root. */
    boolean canFeed() {
        return isWanted() && !uplink.isRelayed();
    }

    boolean isFeeding() {
        return state == State.FEEDING;
    }

    void wanted() {
        state = isFeeding() ? State.FEEDING : State.WANTED;
    }

    void coordinatorLost() {
        state = State.UNWANTED;
    }

    /** This node has become a view's root. */
    void viewStarted(long plan, Wire.View view) {
        if (canFeed()) {
            state = State.FEEDING;
            fedAt = clock.nanos();
            uplink.send(Wire.ToCoordinator.newBuilder()
                    .setViewStarted(Wire.ViewStarted.newBuilder().setPlan(plan).setView(view)));
        }
    }

    void viewEnded() {
        if (isFeeding()) {
            state = State.WANTED;
            uplink.send(Wire.ToCoordinator.newBuilder().setViewEnded(Wire.ViewEnded.getDefaultInstance()));
        }
    }

    void send(List<byte[]> frames) {
        if (isFeeding()) {
            fedAt = clock.nanos();
            uplink.sendFrames(frames);
        }
    }

    /** Sends an empty frame if there has been none for this long. */
    void keepAlive(long maxSilence) {
        if (clock.nanos() - fedAt > maxSilence) {
            send(List.of(new byte[0]));
        }
    }
}
