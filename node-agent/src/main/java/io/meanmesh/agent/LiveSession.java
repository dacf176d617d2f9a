package io.meanmesh.agent;

import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.agent.healing.Election;
import io.meanmesh.agent.healing.MessageChecks;
import io.meanmesh.agent.healing.NeighbourLinks;
import io.meanmesh.agent.healing.ViewDesign;
import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.FrameKind;
import io.meanmesh.averaging.frame.LinkTraffic;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.view.MeshGroup;
import io.meanmesh.averaging.view.NodeLayout;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.message.ViewPart;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An agent's part in one live plan. It runs one view after another, and needs no word from the coordinator to do so.
 */
final class LiveSession implements NeighbourLinks.Listener, Election.Node {

    private final SharedPlan plan;
    private final Wire.Neighbourhood neighbourhood;
    private final LiveContext context;
    private final LiveProtocol protocol;
    private final Codec codec;
    private final Clock clock;
    private final NeighbourLinks links;
    private final Election election;
    private final BlockOutputs output;
    private final BlockDriver driver;
    private final LiveUpkeep upkeep;

    private final IncomingViews incoming;

    /** Null before the first, and from when one breaks until the next. */
    private @Nullable View view;

    /** The last view's ballot, if that broke. */
    private Wire.@Nullable Ballot broken;

    /** Whether the coordinator would hear this node as a root. */
    private boolean listenedTo;

    private boolean ended;

    private record View(Wire.Ballot ballot, NodeLayout part, MeshGroup node, ViewLinks outbound) {}

    LiveSession(SharedPlan plan, Wire.Neighbourhood neighbourhood, LiveContext context) {
        this.plan = plan;
        this.neighbourhood = neighbourhood;
        this.context = context;
        incoming = new IncomingViews(plan.length());
        if (!(context.plugins().protocols().apply(plan.wire().getProtocol()) instanceof LiveProtocol live)) {
            throw new IllegalArgumentException(
                    "this agent's \"" + plan.wire().getProtocol() + "\" is not a live protocol");
        }
        protocol = live;
        codec = context.plugins().codecs().apply(plan.wire().getCodec());
        clock = context.clock(() -> !ended);
        links = new NeighbourLinks(plan, neighbourhood, context.dialer(), clock, this);
        election = new Election(plan, neighbourhood.getNode(), links, clock, this);
        output = new BlockOutputs(plan, context);
        driver = new BlockDriver(
                plan,
                neighbourhood.getNode(),
                clock,
                context.time(),
                context.samples(),
                new LevelReporter(context, links.meter()),
                output,
                () -> {
                    breakView();
                    election.call();
                });
        upkeep = new LiveUpkeep(plan, context, links.meter(), driver);
    }

    /** @param first as the coordinator gave it; without a view in it, the node looks for its neighbours */
    void start(Wire.LiveStart first) {
        listenedTo = first.hasPlan();
        context.time().setGrid(plan.wire().getGrid());
        context.listener().planned(neighbourhood.getNode());
        context.coordinator().setLive(upkeep);
        if (first.hasView()) {
            election.installFirst(first.getAbsentList());
            first.getView().getNeighboursList().forEach(links::expect);
            install(first.getView(), Election.FIRST);
        } else {
            links.neighbours().forEach(links::dial);
        }
        timeChanged();
        clock.after(Math.min(plan.timeout(), plan.heartbeat()), () -> {
            if (!context.time().isKnown()) {
                context.time()
                        .guess(Math.max(
                                plan.tick(0),
                                IntStream.range(0, plan.quantities().shown().size())
                                        .mapToLong(quantity -> context.averages(plan.quantities(), quantity)
                                                .end(plan.wire().getGrid().getRun()))
                                        .max()
                                        .orElse(0)));
                timeChanged();
            }
        });
        clock.after(plan.heartbeat() / NeighbourLinks.CHECKS_PER_HEARTBEAT, this::check);
    }

    SharedPlan plan() {
        return plan;
    }

    NeighbourLinks links() {
        return links;
    }

    /** See {@link BlockDriver#abandonView}. */
    void abandonView() {
        driver.abandonView();
    }

    /** Ends the plan. Returns the traffic that its audits have not reported. */
    LinkTraffic leave() {
        driver.end();
        stopView();
        ended = true;
        context.coordinator().setLive(null);
        output.withdraw();
        links.closeAll();
        return links.takeTraffic();
    }

    void timeChanged() {
        if (context.time().takeJump() > driver.timing().window() / 2
                && view != null
                && !view.ballot().equals(Election.FIRST)) {
            // The others must make the same jump, and an election's messages carry the time.
            breakView();
            election.call();
        }
        driver.wake();
        if (context.time().isKnown() && election.ballot() == null) {
            election.call();
        }
    }

    /** The coordinator can only follow a view from its start, so a root that it has missed calls a new one. */
    void listen(boolean elect) {
        listenedTo = true;
        boolean unheard = elect
                || (view != null && view.part().isRoot() && !view.outbound().isFeeding());
        // The coordinator asks again and again, so each request could otherwise end the ballot that the last one began.
        if (unheard && !driver.isOver() && context.time().isKnown() && !election.isUnderWay()) {
            election.call();
        }
    }

    void coordinatorLost() {
        listenedTo = false;
        upkeep.coordinatorLost();
        if (view != null && view.outbound().isFeeding()) {
            view.outbound().endFeed();
            checkCoordinator(view.part());
        }
    }

    @Override
    public Wire.PeerHello hello() {
        Wire.PeerHello.Builder hello = Wire.PeerHello.newBuilder()
                .setVersion(Frames.VERSION)
                .setNode(neighbourhood.getNode())
                .setPlan(plan.number());
        Optional.ofNullable(election.ballot()).ifPresent(hello::setBallot);
        context.time().position().ifPresent(hello::setPosition);
        return hello.build();
    }

    @Override
    public void linkUp(int peer, Wire.PeerHello hello, boolean dialed) {
        if (hello.hasPosition()) {
            takeTime(Wire.MeshMessage.newBuilder()
                    .setPosition(hello.getPosition())
                    .build());
        }
        if (context.time().isKnown()) {
            election.linkUp(peer, hello, dialed);
        }
    }

    @Override
    public void linkDown(int peer, String problem) {
        incoming.linkDown(peer);
        if (driver.isOver()) {
            return;
        }
        boolean inView = view != null && view.outbound().indexOf(peer) >= 0;
        if (inView) {
            breakView();
            if (listenedTo) {
                context.coordinator()
                        .send(Wire.ToCoordinator.newBuilder()
                                .setLinkFailure(Wire.LinkFailure.newBuilder()
                                        .setPeer(peer)
                                        .setProblem(problem)));
            }
        }
        election.linkDown(peer, inView);
    }

    @Override
    public void received(int peer, byte[] frame) {
        try {
            FrameKind kind = FrameKind.of(frame);
            if (kind == FrameKind.CONTROL) {
                control(peer, Wire.MeshMessage.parser().parseFrom(frame, 1, frame.length - 1));
            } else if (kind != FrameKind.HEARTBEAT) {
                toView(peer, frame);
            }
        } catch (MalformedCodeException | InvalidProtocolBufferException e) {
            links.refuse(peer, e);
        }
    }

    @Override
    public void planOffered(Wire.SignedPlan offered) {
        context.onPlanOffered().accept(offered);
    }

    @Override
    public void send(int peer, Wire.MeshMessage.Builder message) {
        context.time().position().ifPresent(message::setPosition);
        links.send(peer, List.of(FrameKind.CONTROL.frame(message.build().toByteArray())));
    }

    @Override
    public Wire.Echo.Node.Builder describe() {
        return Wire.Echo.Node.newBuilder()
                .setNode(neighbourhood.getNode())
                .setWeight(plan.weightOf(neighbourhood))
                .setHearsCoordinator(listenedTo);
    }

    @Override
    public Wire.@Nullable Ballot brokenView() {
        return broken;
    }

    @Override
    public List<Wire.View> design(List<Wire.Echo.Node> nodes) {
        return ViewDesign.of(
                nodes,
                plan,
                protocol,
                codec,
                Math.max(0, plan.blockDueAt(context.time().tick())));
    }

    @Override
    public void check(Wire.View wire) {
        ViewDesign.check(wire, plan, protocol, codec, context.time().tick());
    }

    @Override
    public void install(Wire.View wire, Wire.Ballot ballot) {
        stopView();
        ViewPart part = ViewPart.fromWire(wire, plan, protocol, codec);
        ViewLinks outbound = new ViewLinks(part.plan(), links, context.coordinator(), context.listener(), clock);
        MeshGroup node = new MeshGroup(plan.quantities(), part.parts(), outbound);
        view = new View(ballot, part.plan(), node, outbound);
        broken = null;
        if (!ballot.equals(Election.FIRST)) {
            if (!wire.getNeighboursList().stream().allMatch(links::isUp)) {
                breakView();
                election.call();
                return;
            }
            wire.getNeighboursList()
                    .forEach(peer -> send(peer, Wire.MeshMessage.newBuilder().setSwitchTo(ballot)));
            // Whatever ended the last view may have put the clock out, or cut off the coordinator too.
            context.time().resync();
            context.coordinator().sendHeartbeat();
        }
        if (part.plan().isRoot() && listenedTo) {
            outbound.startFeed(plan.number(), wire);
        }
        driver.start(node, part);
        wire.getNeighboursList().forEach(peer -> incoming.replay(peer, ballot, frame -> received(peer, frame)));
    }

    private void control(int peer, Wire.MeshMessage message) {
        MessageChecks.check(message);
        takeTime(message);
        switch (message.getKindCase()) {
            case SWITCH_TO -> incoming.switched(peer, message.getSwitchTo());
            case TIME_REQUEST -> send(peer, Wire.MeshMessage.newBuilder().setTimeReply(message.getTimeRequest()));
            case CHECK_COORDINATOR -> {
                if (view != null
                        && !view.part().isRoot()
                        && view.part().neighbours().get(0) == peer) {
                    checkCoordinator(view.part());
                }
            }
            default -> {
                if (view != null
                        && message.getExplore().hasBroken()
                        && message.getExplore().getBroken().equals(view.ballot())) {
                    breakView();
                }
                election.received(peer, message);
            }
        }
    }

    private void toView(int peer, byte[] frame) {
        Wire.Ballot ballot = incoming.ballot(peer);
        if (view != null && view.ballot().equals(ballot)) {
            int index = view.outbound().indexOf(peer);
            if (index >= 0) {
                driver.heard(view.node().received(index, frame));
            }
        } else if (ballot.equals(election.ballot()) && !ballot.equals(broken)) {
            incoming.hold(peer, frame);
        }
    }

    private void takeTime(Wire.MeshMessage message) {
        NodeClock time = context.time();
        long before = time.isKnown() ? time.timeOf(0) : 0;
        upkeep.takeTime(message);
        if (time.isKnown() && time.timeOf(0) != before) {
            timeChanged();
        }
    }

    private void checkCoordinator(NodeLayout part) {
        context.coordinator().sendHeartbeat();
        IntStream.range(0, part.neighbours().size())
                .filter(part::isChild)
                .forEach(index -> send(
                        part.neighbours().get(index),
                        Wire.MeshMessage.newBuilder().setCheckCoordinator(true)));
    }

    private void breakView() {
        if (view != null) {
            broken = view.ballot();
            stopView();
            output.withdraw();
        }
    }

    private void stopView() {
        View stopped = view;
        if (stopped != null) {
            driver.stop();
            view = null;
            stopped.outbound().end();
            links.meter().add(stopped.node().heldTraffic());
        }
    }

    private void check() {
        if (driver.isOver()) {
            return;
        }
        links.check();
        View present = view;
        upkeep.check(present != null && present.part().isRoot());
        if (present != null && present.part().isRoot()) {
            present.outbound().keepFeedAlive(plan.heartbeat() - plan.heartbeat() / NeighbourLinks.CHECKS_PER_HEARTBEAT);
        } else if (present != null) {
            upkeep.timeRequest()
                    .ifPresent(request -> send(present.part().neighbours().get(0), request));
        }
        for (int peer : links.neighbours()) {
            if (!election.isInside(peer) && (present == null || !present.node().hasContributor(peer))) {
                links.probe(peer);
            } else if (present != null
                    && links.isUp(peer)
                    && election.isSettled()
                    && present.outbound().indexOf(peer) < 0) {
                links.retire(peer);
            }
        }
        clock.after(plan.heartbeat() / NeighbourLinks.CHECKS_PER_HEARTBEAT, this::check);
    }
}
