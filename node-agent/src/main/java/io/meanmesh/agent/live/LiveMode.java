package io.meanmesh.agent.live;

import io.meanmesh.agent.node.LocalNode;
import io.meanmesh.agent.sampling.PlanFile;
import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.proto.message.AverageWindow;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Neighbours;
import io.meanmesh.transport.TimeSource;
import io.meanmesh.transport.Uplink;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A live node. It runs one plan at a time: the coordinator's latest, or else the one on its disk, or a newer one that a
 * neighbour has.
 */
public final class LiveMode {
    /** Timeouts after which a plan that has failed is tried again. */
    private static final int RETRY_TIMEOUTS = 3;

    private final String name;
    private final LocalNode node;
    private final Neighbours neighbours;
    private final Uplink uplink;
    private final TimeSource time;
    private final PlanFile file;

    /** Null unless a plan runs. */
    private @Nullable LiveSession session;

    public LiveMode(LocalNode node, Neighbours neighbours, Uplink uplink, TimeSource time) {
        name = node.identity().name();
        this.node = node;
        this.neighbours = neighbours;
        this.uplink = uplink;
        this.time = time;
        file = node.storage().plan();
    }

    public boolean isRunning() {
        return session != null;
    }

    /** The number of the last plan that the coordinator itself gave; 0 if none runs. */
    public long given() {
        return session == null
                ? 0
                : stored().map(plan -> plan.getNeighbourhood().getPlan()).orElse(0L);
    }

    /** Says which plan runs and, if the coordinator asks, what this node can do in another. */
    public void answer(Wire.Ping ping, Wire.Pong.Builder pong) {
        session()
                .ifPresent(running -> stored().ifPresent(plan -> pong.setRunning(Wire.RunningPlan.newBuilder()
                        .setRun(running.plan().wire().getGrid().getRun())
                        .setNumber(running.plan().number())
                        .setNode(plan.getNeighbourhood().getNode())
                        .setNodeLimit(running.plan().wire().getNodeLimit()))));
        if (ping.getAskLive()) {
            List<String> names =
                    ping.getNewQuantitiesCount() > 0 ? ping.getNewQuantitiesList() : ping.getQuantitiesList();
            select(Quantities.fromWire(names));
            pong.setLiveVersion(LiveVersion.LATEST.number())
                    .addAllUnits(names.isEmpty() ? List.of() : node.sensors().units());
        }
    }

    public void listen(Wire.Listen request) {
        if (session != null && session.plan().number() == request.getPlan()) {
            session.listen(request.getElect());
        }
    }

    public void timeChanged() {
        session().ifPresent(LiveSession::timeChanged);
    }

    public void coordinatorLost() {
        session().ifPresent(LiveSession::coordinatorLost);
    }

    /** Goes on with the stored plan, unless one runs. */
    public void resume() {
        if (session == null) {
            stored().ifPresent(plan -> {
                SharedPlan shared = SharedPlan.fromWire(plan.getPlan());
                node.sensors().select(shared.quantities());
                node.sensors().restore(plan.getExcluded(), plan.getUnitsList());
                run(shared, plan.getNeighbourhood(), Wire.LiveStart.getDefaultInstance());
            });
        }
    }

    /** Takes the coordinator's word on this node's readings, which stands until the next, across restarts. */
    public void judged(Wire.Exclusion exclusion) {
        session().ifPresent(LiveSession::rouse);
        node.sensors().judged(exclusion);
        stored().filter(plan -> session != null
                        && session.plan().quantities().sensed().size()
                                == node.sensors().count())
                .ifPresent(plan -> file.save(withJudgement(plan.toBuilder())));
    }

    private Wire.StoredPlan withJudgement(Wire.StoredPlan.Builder plan) {
        return plan.setExcluded(node.sensors().excluded())
                .clearUnits()
                .addAllUnits(node.sensors().units())
                .build();
    }

    /** Takes a plan from the coordinator. */
    public void start(Wire.LiveStart start) {
        // A neighbour may have been quicker, and then the first view is over already.
        boolean isLate = session != null
                && session.plan().signed().getPlan().equals(start.getPlan().getPlan());
        if (uplink.isRelayed() && !SharedPlan.isSigned(start.getPlan(), uplink.coordinatorKey())) {
            throw new IllegalArgumentException("a plan has come that the coordinator has not signed");
        }
        SharedPlan shared = SharedPlan.fromWire(start.getPlan());
        select(shared.quantities());
        // Starting again would only drop it from a ballot that is under way, unless its own part has changed.
        boolean goesOn = isLate
                && !start.hasView()
                && stored().filter(known -> known.getNeighbourhood().toBuilder()
                                .setPlan(shared.number())
                                .build()
                                .equals(start.getNeighbourhood()))
                        .isPresent();
        Wire.StoredPlan plan = withJudgement(Wire.StoredPlan.newBuilder()
                .setName(name)
                .setPlan(start.getPlan())
                .setNeighbourhood(start.getNeighbourhood())
                .setCoordinatorKey(uplink.coordinatorKey()));
        file.save(plan);
        if (goesOn) {
            session().ifPresent(running -> running.listen(false));
        } else {
            run(
                    shared,
                    plan.getNeighbourhood(),
                    isLate ? start.toBuilder().clearView().build() : start);
        }
    }

    /** Takes a plan from a neighbour, if it is a newer one of the same run, and the coordinator has signed it. */
    private void offered(Wire.SignedPlan signed) {
        Wire.StoredPlan known = stored().orElse(null);
        if (session == null || known == null) {
            return;
        }
        if (!SharedPlan.isSigned(signed, known.getCoordinatorKey())) {
            node.log().warn("A neighbour offered a plan that the coordinator has not signed. It is ignored.");
            return;
        }
        SharedPlan plan = SharedPlan.fromWire(signed);
        if (plan.number() > session.plan().number()
                && plan.wire().getGrid().getRun()
                        == session.plan().wire().getGrid().getRun()) {
            Wire.StoredPlan next = known.toBuilder().setPlan(signed).build();
            file.save(next);
            run(plan, next.getNeighbourhood(), Wire.LiveStart.getDefaultInstance());
        }
    }

    /** The coordinator has ended the plan. */
    public void end() {
        leave();
        file.clear();
    }

    /** Ends a plan whose grid the coordinator has left. */
    public void endUnlessOn(Wire.Grid grid) {
        if (session != null && !session.plan().wire().getGrid().equals(grid)) {
            end();
        }
    }

    /** Leaves a plan that has thrown, and tries it again later. */
    public void failed(String problem) {
        if (session != null) {
            node.log().warn("The live plan has failed here: " + problem + ".");
            session.abandonView();
        }
        leave();
        if (stored().isPresent()) {
            node.clock().after(RETRY_TIMEOUTS * uplink.timeout(), this::resume);
        }
    }

    /**
     * Answers the coordinator from the spool of averages. Without a name, a fetch gives the index of a selected
     * quantity.
     */
    public void fetch(Wire.Fetch request) {
        Quantities fetched = node.sensors().quantities();
        AverageWindow window = AverageWindow.fromWire(request);
        Wire.Fetched.Builder answer =
                Wire.Fetched.newBuilder().setFirstTick(request.getFirstTick()).setQuantity(request.getQuantity());
        if (!request.getName().isEmpty() || request.getQuantity() < fetched.count()) {
            node.storage()
                    .averages(
                            request.getName().isEmpty()
                                    ? fetched.get(request.getQuantity()).name()
                                    : request.getName(),
                            fetched.listed().size())
                    .read(time.grid().getRun(), window)
                    .ifPresent(answer::setNextTick);
        }
        window.pieces().stream()
                .filter(piece -> !piece.contributors().isEmpty())
                .forEach(piece -> answer.addAverages(piece.toWire(request.getNoise())));
        uplink.send(Wire.ToCoordinator.newBuilder().setFetched(answer));
    }

    /** Has the node sense what these quantities need. A plan for others ends. */
    private void select(Quantities quantities) {
        if (session != null && !session.plan().quantities().wireNames().equals(quantities.wireNames())) {
            end();
        }
        node.sensors().select(quantities);
    }

    private Optional<LiveSession> session() {
        return Optional.ofNullable(session);
    }

    private void leave() {
        LiveSession ended = session;
        session = null;
        if (ended != null) {
            ended.leave();
        }
    }

    private Optional<Wire.StoredPlan> stored() {
        return file.plan().filter(plan -> plan.getName().equals(name));
    }

    private void run(SharedPlan shared, Wire.Neighbourhood neighbourhood, Wire.LiveStart first) {
        Optional<LiveSession> before = session();
        leave();
        select(shared.quantities());
        session = new LiveSession(shared, neighbourhood, node, neighbours, uplink, time, this::offered);
        before.ifPresent(session::follow);
        session.start(first);
    }
}
