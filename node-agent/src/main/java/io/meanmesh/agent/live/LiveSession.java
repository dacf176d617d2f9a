package io.meanmesh.agent.live;

import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.agent.election.Election;
import io.meanmesh.agent.election.ViewDesign;
import io.meanmesh.agent.node.LocalNode;
import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.FrameKind;
import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.view.MeshGroup;
import io.meanmesh.averaging.view.NodeLayout;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.message.LiveTiming;
import io.meanmesh.proto.message.MessageChecks;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.message.ViewPart;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Neighbours;
import io.meanmesh.transport.TimeSource;
import io.meanmesh.transport.Uplink;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An agent's part in one live plan. It runs one view after another, and needs no word from the coordinator to do so.
 *
 * <pre>
 *           install              a link is lost, or the clock jumps
 * Searching -------> InView --------------------------------------> Broken        any state ---> Ended
 *                      ^--------------------- install ----------------'
 * </pre>
 */
final class LiveSession implements Neighbours.Listener, Election.Node {
    private final SharedPlan plan;
    private final Wire.Neighbourhood neighbourhood;
    private final LocalNode node;
    private final Neighbours neighbours;
    private final Uplink uplink;
    private final TimeSource time;
    private final Consumer<Wire.SignedPlan> onPlanOffered;
    private final LiveProtocol protocol;
    private final Codec codec;
    private final Clock clock;
    private final Election election;
    private final ViewDesign design;
    private final Ticker ticker;
    private final TimeSync sync;
    private final LiveHeartbeats heartbeats;
    private final RootFeed feed;
    private final RadioReporter radio;
    private final IncomingViews incoming;
    private State state = new Searching();

    private sealed interface State {}

    /** The node has no view, and has lost none. */
    private record Searching() implements State {}

    private record InView(Wire.Ballot ballot, NodeLayout layout, MeshGroup group, ViewLinks links) implements State {}

    /** The view of this ballot has lost a link. Its answers are withdrawn, and an election is due or under way. */
    private record Broken(Wire.Ballot ballot) implements State {}

    /** The plan is over here, and its timers do nothing. */
    private record Ended() implements State {}

    LiveSession(
            SharedPlan plan,
            Wire.Neighbourhood neighbourhood,
            LocalNode node,
            Neighbours neighbours,
            Uplink uplink,
            TimeSource time,
            Consumer<Wire.SignedPlan> onPlanOffered) {
        this.plan = plan;
        this.neighbourhood = neighbourhood;
        this.node = node;
        this.neighbours = neighbours;
        this.uplink = uplink;
        this.time = time;
        this.onPlanOffered = onPlanOffered;
        if (!(node.plugins().protocols().apply(plan.wire().getProtocol()) instanceof LiveProtocol live)) {
            throw new IllegalArgumentException(
                    "this agent's \"" + plan.wire().getProtocol() + "\" is not a live protocol");
        }
        protocol = plan.configured(live);
        codec = node.plugins().codecs().apply(plan.wire().getCodec());
        clock = node.clock().onlyWhile(() -> !(state instanceof Ended));
        design = new ViewDesign(plan, protocol, codec);
        election = new Election(plan, neighbourhood.getNode(), neighbours, clock, this);
        radio = new RadioReporter(neighbours, uplink, clock, plan, node.log());
        LevelReporter levels = new LevelReporter(node.sensors(), neighbours, uplink, radio::rideAlong);
        HeldReporter held = new HeldReporter(node.samples(), uplink, plan.wire().getReportsHeldAtOnce());
        ticker = new Ticker(
                plan,
                neighbourhood.getNode(),
                node,
                time,
                new Ticker.Reporters(levels, held, new VerifyReporter(plan, node, uplink, time)),
                this::replaceView);
        sync = new TimeSync(plan, clock, time, uplink, ticker);
        heartbeats = new LiveHeartbeats(plan.heartbeat(), node, neighbours, sync);
        feed = new RootFeed(uplink, clock);
        incoming = new IncomingViews(
                plan.length() * (1L + protocol.channels(plan.wire().getNodeLimit())));
    }

    /** @param first as the coordinator gave it; without a view in it, the node looks for its neighbours */
    void start(Wire.LiveStart first) {
        neighbours.start(plan, neighbourhood, this);
        if (first.hasPlan()) {
            feed.wanted();
        }
        time.setGrid(plan.wire().getGrid());
        node.listener().planned(neighbourhood.getNode());
        uplink.setHeartbeats(heartbeats);
        if (first.hasView()) {
            election.installFirst(first.getAbsentList());
            first.getView().getNeighboursList().forEach(neighbours::expect);
            install(first.getView(), Election.FIRST);
        } else {
            neighbours.all().forEach(neighbours::connect);
        }
        timeChanged();
        clock.after(Math.min(plan.timeout(), plan.heartbeat()), () -> {
            if (!time.isKnown()) {
                time.guess(Math.max(plan.tick(0), ticker.spooledUpTo()));
                timeChanged();
            }
        });
        clock.after(plan.heartbeat() / Neighbours.CHECKS_PER_HEARTBEAT, this::check);
        neighbours.answerWaiting();
    }

    /** On a radio a plan begins with a ballot. If only the members have changed, that is a repair like any other. */
    void follow(LiveSession before) {
        if (neighbours.sharesChannel() && plan.hasSettingsOf(before.plan)) {
            ticker.inherit(before.ticker);
        }
    }

    SharedPlan plan() {
        return plan;
    }

    /** See {@link Ticker#rouse}. */
    void rouse() {
        ticker.rouse();
    }

    /** See {@link Ticker#abandonView}. */
    void abandonView() {
        ticker.abandonView();
    }

    /** Ends the plan, even if its last answer throws, and counts the traffic that its audits have not reported. */
    void leave() {
        try {
            ticker.end();
        } finally {
            ticker.abandonView();
            enter(new Ended());
            uplink.setHeartbeats(null);
            ticker.withdraw();
            node.counters().add(neighbours.stop());
        }
    }

    void timeChanged() {
        if (time.takeJump() > ticker.timing().window() / 2
                && state instanceof InView view
                && !view.ballot().equals(Election.FIRST)) {
            // The others must make the same jump, and an election's messages carry the time.
            replaceView();
        }
        ticker.wake();
        if (time.isKnown() && election.ballot() == null) {
            election.call();
        }
    }

    /** The coordinator can only follow a view from its start, so a root that it has missed calls a new one. */
    void listen(boolean elect) {
        feed.wanted();
        boolean unheard = elect || (isRoot() && !feed.isFeeding());
        // The coordinator asks again and again, so each request could otherwise end the ballot that the last one began.
        if (unheard && !ticker.isOver() && time.isKnown() && !election.isUnderWay()) {
            election.call();
        }
    }

    void coordinatorLost() {
        boolean wasFeeding = feed.isFeeding();
        feed.coordinatorLost();
        heartbeats.coordinatorLost();
        radio.coordinatorLost();
        if (wasFeeding && state instanceof InView view) {
            checkCoordinator(view.layout());
        }
    }

    @Override
    public Wire.PeerHello hello() {
        Wire.PeerHello.Builder hello = Wire.PeerHello.newBuilder()
                .setVersion(Frames.VERSION)
                .setNode(neighbourhood.getNode())
                .setPlan(plan.number());
        Optional.ofNullable(election.ballot()).ifPresent(hello::setBallot);
        sync.position().ifPresent(hello::setPosition);
        return hello.build();
    }

    @Override
    public void linkUp(int peer, Wire.PeerHello hello, boolean asked) {
        if (hello.hasPosition()) {
            takeTime(Wire.MeshMessage.newBuilder()
                    .setPosition(hello.getPosition())
                    .build());
        }
        if (time.isKnown()) {
            election.linkUp(peer, hello, asked);
        }
    }

    @Override
    public void linkDown(int peer, String problem) {
        incoming.linkDown(peer);
        if (ticker.isOver()) {
            return;
        }
        boolean inView = state instanceof InView view && view.links().indexOf(peer) >= 0;
        if (inView) {
            breakView();
            if (feed.isWanted()) {
                uplink.send(Wire.ToCoordinator.newBuilder()
                        .setLinkFailure(
                                Wire.LinkFailure.newBuilder().setPeer(peer).setProblem(problem)));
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
            neighbours.refuse(peer, e);
        }
    }

    @Override
    public void planOffered(Wire.SignedPlan offered) {
        onPlanOffered.accept(offered);
    }

    @Override
    public void send(int peer, Wire.MeshMessage.Builder message) {
        neighbours.send(peer, framed(message));
    }

    @Override
    public Wire.Echo.Node.Builder describe() {
        return Wire.Echo.Node.newBuilder()
                .setNode(neighbourhood.getNode())
                .setWeight(plan.weightOf(neighbourhood))
                .setZone(plan.zoneNumber(node.identity().zone()))
                .setHearsCoordinator(feed.canFeed())
                .setLiveVersion(LiveVersion.LATEST.number());
    }

    @Override
    public Wire.@Nullable Ballot brokenView() {
        return state instanceof Broken broken ? broken.ballot() : null;
    }

    @Override
    public Wire.Install.Builder design(List<Wire.Echo.Node> nodes) {
        return design.of(nodes, Math.max(0, plan.blockDueAt(time.tick())), neighbours.sharesChannel());
    }

    @Override
    public List<Wire.View> parts(Wire.Tree tree) {
        return design.parts(tree);
    }

    @Override
    public void check(Wire.View wire) {
        design.check(wire, time.tick());
    }

    @Override
    public void install(Wire.View wire, Wire.Ballot ballot) {
        enter(new Searching());
        ViewPart part = ViewPart.fromWire(wire, plan, protocol, codec);
        ViewLinks links = new ViewLinks(part.layout(), neighbours, feed, node, clock, ticker::blockOfRun);
        MeshGroup group = new MeshGroup(plan.quantities(), part.group(), links);
        enter(new InView(ballot, part.layout(), group, links));
        boolean toleratesDelay = neighbours.sharesChannel() && group.hasCommonEstimate() && !plan.hasBound();
        if (toleratesDelay) {
            links.tolerateDelay();
        }
        if (!ballot.equals(Election.FIRST)) {
            if (!wire.getNeighboursList().stream().allMatch(neighbours::isUp)) {
                replaceView();
                return;
            }
            neighbours.send(
                    wire.getNeighboursList(),
                    framed(Wire.MeshMessage.newBuilder().setSwitchTo(ballot)));
            sync.viewStarted();
            // Whatever ended the last view may have cut off the coordinator too.
            uplink.sendHeartbeat();
        }
        int height = part.settings().size().height();
        LiveTiming timing = toleratesDelay && !plan.hasDerived()
                ? plan.timing(height).withLongTurns(height, plan.timeout())
                : plan.timing(height);
        timing = neighbours.viewStarted(ballot, part, timing, group.hasCommonEstimate());
        wire.getNeighboursList()
                .forEach(peer -> neighbours.use(peer, part.settings().version()));
        if (isRoot()) {
            feed.viewStarted(plan.number(), wire);
        }
        ticker.start(group, part, timing);
        wire.getNeighboursList().forEach(peer -> incoming.replay(peer, ballot, frame -> received(peer, frame)));
    }

    private void control(int peer, Wire.MeshMessage message) {
        MessageChecks.check(message);
        takeTime(message);
        switch (message.getKindCase()) {
            case SWITCH_TO -> incoming.switched(peer, message.getSwitchTo());
            case TIME_REQUEST -> send(peer, Wire.MeshMessage.newBuilder().setTimeReply(message.getTimeRequest()));
            case CHECK_COORDINATOR -> viewBelow(peer).ifPresent(view -> checkCoordinator(view.layout()));
            case WIDENING -> viewBelow(peer).ifPresent(view -> view.links().inheritWidening(message.getWidening()));
            default -> {
                if (state instanceof InView view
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
        if (state instanceof InView view && view.ballot().equals(ballot)) {
            int index = view.links().indexOf(peer);
            if (index >= 0) {
                ticker.received(index, frame);
            }
        } else if (ballot.equals(election.ballot()) && !ballot.equals(brokenView())) {
            incoming.hold(peer, frame);
        }
    }

    /** Every control message carries the time. */
    private List<byte[]> framed(Wire.MeshMessage.Builder message) {
        sync.position().ifPresent(message::setPosition);
        return List.of(FrameKind.CONTROL.frame(message.build().toByteArray()));
    }

    private void takeTime(Wire.MeshMessage message) {
        if (sync.take(message)) {
            timeChanged();
        }
    }

    private void checkCoordinator(NodeLayout layout) {
        uplink.sendHeartbeat();
        tellChildren(layout, Wire.MeshMessage.newBuilder().setCheckCoordinator(true));
    }

    private void tellChildren(NodeLayout layout, Wire.MeshMessage.Builder message) {
        neighbours.send(
                IntStream.range(0, layout.neighbours().size())
                        .filter(layout::isChild)
                        .mapToObj(layout.neighbours()::get)
                        .toList(),
                framed(message));
    }

    /** The present view, if this neighbour is the node's parent in it. */
    private Optional<InView> viewBelow(int peer) {
        return state instanceof InView view
                        && !isRoot()
                        && view.layout().neighbours().get(0) == peer
                ? Optional.of(view)
                : Optional.empty();
    }

    private boolean isRoot() {
        return state instanceof InView view && view.layout().isRoot();
    }

    private void replaceView() {
        breakView();
        election.call();
    }

    private void breakView() {
        if (state instanceof InView view) {
            enter(new Broken(view.ballot()));
            ticker.withdraw();
        }
    }

    /** Every change of state goes through here, and stops the view that runs. */
    private void enter(State next) {
        if (state instanceof InView view) {
            ticker.stop();
            view.links().end();
            feed.viewEnded();
            neighbours.meter().add(view.group().heldTraffic());
        }
        state = next;
    }

    private void check() {
        if (ticker.isOver()) {
            return;
        }
        neighbours.check();
        if (heartbeats.isUrgent(isRoot())) {
            uplink.sendHeartbeat();
        }
        feed.keepAlive(plan.heartbeat() - plan.heartbeat() / Neighbours.CHECKS_PER_HEARTBEAT);
        if (state instanceof InView view && !isRoot()) {
            sync.request().ifPresent(request -> send(view.layout().neighbours().get(0), request));
        }
        if (state instanceof InView view) {
            view.links()
                    .takeNewWidening()
                    .ifPresent(octaves -> tellChildren(
                            view.layout(), Wire.MeshMessage.newBuilder().setWidening(octaves)));
            election.checkLinks(view.layout().neighbours());
        }
        radio.check();
        if (!election.areAllInside()
                || (state instanceof InView view
                        && neighbours.inUse() > view.layout().neighbours().size())) {
            tendSpareLinks();
        }
        clock.after(plan.heartbeat() / Neighbours.CHECKS_PER_HEARTBEAT, this::check);
    }

    /** Looks for neighbours that are outside the view, and lets go of those inside that it has no link to. */
    private void tendSpareLinks() {
        for (int peer : neighbours.all()) {
            if (!election.isInside(peer)
                    && !(state instanceof InView view && view.group().hasContributor(peer))) {
                neighbours.probe(peer);
            } else if (state instanceof InView view
                    && election.isSettled()
                    && view.links().indexOf(peer) < 0) {
                neighbours.retire(peer);
            }
        }
    }
}
