package io.meanmesh.agent;

import io.meanmesh.agent.sampling.PlanFile;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.proto.message.AverageWindow;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.message.TrafficCounters;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Link;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Which live plan an agent runs: the coordinator's latest, or else the one on its disk, or a newer one that a neighbour
 * has.
 */
final class LivePlans {
    /** Timeouts for which a link waits for its plan, and a plan that has failed waits for another try. */
    private static final int WAIT_TIMEOUTS = 3;

    private final String name;
    private final LiveContext context;
    private final PlanFile file;
    private final TrafficCounters counters;

    /** Links that neighbours have opened under a plan that this agent has yet to get. */
    private final SmallMap<Link, Wire.PeerHello> early = new SmallMap<>();

    /** Null unless a plan runs. */
    private @Nullable LiveSession session;

    /** Those that the coordinator means when it fetches averages. */
    private Quantities fetched = Quantities.UNNAMED;

    LivePlans(String name, LiveContext context, PlanFile file, TrafficCounters counters) {
        this.name = name;
        this.context = context;
        this.file = file;
        this.counters = counters;
    }

    Optional<LiveSession> session() {
        return Optional.ofNullable(session);
    }

    /** The number of the last plan that the coordinator itself gave; 0 if none runs. */
    long given() {
        return session == null
                ? 0
                : stored().map(plan -> plan.getNeighbourhood().getPlan()).orElse(0L);
    }

    Optional<Wire.RunningPlan> running() {
        return session()
                .flatMap(running -> stored().map(plan -> Wire.RunningPlan.newBuilder()
                        .setRun(running.plan().wire().getGrid().getRun())
                        .setNumber(running.plan().number())
                        .setNode(plan.getNeighbourhood().getNode())
                        .setNodeLimit(running.plan().wire().getNodeLimit())
                        .build()));
    }

    /** Has the node sense what these quantities need. A plan for others ends. */
    void select(Quantities quantities) {
        if (session != null && !session.plan().quantities().names().equals(quantities.names())) {
            end();
        }
        fetched = quantities;
        context.sensors().select(quantities);
    }

    /** Goes on with the stored plan, unless one runs. */
    void resume() {
        if (session == null) {
            stored().ifPresent(plan -> {
                context.sensors().select(SharedPlan.fromWire(plan.getPlan()).quantities());
                context.sensors().restore(plan.getExcluded(), plan.getUnitsList());
                run(plan, Wire.LiveStart.getDefaultInstance());
            });
        }
    }

    /** Takes the coordinator's word on this node's readings, which stands until the next, across restarts. */
    void judged(Wire.Exclusion exclusion) {
        context.sensors().judged(exclusion);
        stored().filter(plan -> session != null
                        && session.plan().quantities().sensed().size()
                                == context.sensors().count())
                .ifPresent(plan -> file.save(withJudgement(plan.toBuilder())));
    }

    private Wire.StoredPlan withJudgement(Wire.StoredPlan.Builder plan) {
        return plan.setExcluded(context.sensors().excluded())
                .clearUnits()
                .addAllUnits(context.sensors().units())
                .build();
    }

    /** Takes a plan from the coordinator. */
    void start(Wire.LiveStart start) {
        // A neighbour may have been quicker, and then the first view is over already.
        boolean isLate = session != null
                && session.plan().signed().getPlan().equals(start.getPlan().getPlan());
        select(SharedPlan.fromWire(start.getPlan()).quantities());
        Wire.StoredPlan plan = withJudgement(Wire.StoredPlan.newBuilder()
                .setName(name)
                .setPlan(start.getPlan())
                .setNeighbourhood(start.getNeighbourhood())
                .setCoordinatorKey(context.coordinator().key()));
        file.save(plan);
        run(plan, isLate ? start.toBuilder().clearView().build() : start);
    }

    /** Takes a plan from a neighbour, if it is a newer one of the same run, and the coordinator has signed it. */
    void offered(Wire.SignedPlan signed) {
        Wire.StoredPlan known = stored().orElse(null);
        if (session == null || known == null) {
            return;
        }
        if (!SharedPlan.isSigned(signed, known.getCoordinatorKey())) {
            context.environment()
                    .log()
                    .warn("A neighbour offered a plan that the coordinator has not signed. It is ignored.");
            return;
        }
        SharedPlan plan = SharedPlan.fromWire(signed);
        if (plan.number() > session.plan().number()
                && plan.wire().getGrid().getRun()
                        == session.plan().wire().getGrid().getRun()) {
            Wire.StoredPlan next = known.toBuilder().setPlan(signed).build();
            file.save(next);
            run(next, Wire.LiveStart.getDefaultInstance());
        }
    }

    /** The coordinator has ended the plan, or has left its grid. */
    void end() {
        leave();
        file.clear();
    }

    /** Leaves a plan that has thrown, and tries it again later. */
    void failed() {
        session().ifPresent(LiveSession::abandonView);
        leave();
        if (stored().isPresent()) {
            later(this::resume);
        }
    }

    void accept(Link link, Wire.PeerHello hello) {
        if (session == null || hello.getPlan() > session.plan().number()) {
            early.put(link, hello);
            later(() -> {
                if (early.remove(link) != null) {
                    link.close();
                }
            });
        } else if (!session.links().accept(link, hello) && link.credentials().authenticated()) {
            context.environment()
                    .log()
                    .warn("Refused \"" + link.credentials().name() + "\": the plan names no such neighbour.");
        }
    }

    /** Returns false if the link is not a live plan's. */
    boolean received(Link link, byte[] frame) {
        return (session != null && session.links().received(link, frame)) || early.containsKey(link);
    }

    void closed(Link link, String problem) {
        early.remove(link);
        if (session != null) {
            session.links().closed(link, problem);
        }
    }

    /** Answers the coordinator from the spool of averages. */
    Wire.Fetched.Builder fetch(Wire.Fetch request) {
        AverageWindow window = AverageWindow.fromWire(request);
        Wire.Fetched.Builder answer =
                Wire.Fetched.newBuilder().setFirstTick(request.getFirstTick()).setQuantity(request.getQuantity());
        if (request.getQuantity() < fetched.count()) {
            context.averages(fetched, request.getQuantity())
                    .read(context.time().grid().getRun(), window)
                    .ifPresent(answer::setNextTick);
        }
        window.pieces().stream()
                .filter(piece -> !piece.contributors().isEmpty())
                .forEach(piece -> answer.addAverages(piece.toWire(request.getNoise())));
        return answer;
    }

    void leave() {
        LiveSession ended = session;
        session = null;
        if (ended != null) {
            counters.add(ended.leave());
        }
    }

    private Optional<Wire.StoredPlan> stored() {
        return file.plan().filter(plan -> plan.getName().equals(name));
    }

    private void run(Wire.StoredPlan plan, Wire.LiveStart first) {
        leave();
        SharedPlan shared = SharedPlan.fromWire(plan.getPlan());
        select(shared.quantities());
        LiveSession started = new LiveSession(shared, plan.getNeighbourhood(), context);
        session = started;
        started.start(first);
        Map<Link, Wire.PeerHello> waiting = new LinkedHashMap<>();
        early.forEach(waiting::put);
        early.clear();
        waiting.forEach(this::accept);
    }

    private void later(Runnable task) {
        context.clock(() -> true).after(WAIT_TIMEOUTS * context.coordinator().timeout(), task);
    }
}
