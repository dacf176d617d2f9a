package io.meanmesh.coordinator.steering;

import io.meanmesh.averaging.codec.AverageCodec;
import io.meanmesh.averaging.protocol.BlockPlanner;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Move;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Report;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.membership.MembershipView;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSettings;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One crew's work under one plan, block after block, until a fault or a change ends it. It acts only when all answers
 * of a step are in, so its decisions do not depend on their timing.
 *
 * <p>Nothing is ever repaired inside a term. An estimate is kept only if every exchange of its block was reported done
 * by both ends, so an exchange takes effect at both or at neither.
 */
final class Epoch {
    /** The gateway's average may add this share of the block's distortion. */
    private static final double UPLINK_NOISE = 1.0 / 20;

    private final int id;
    private final MembershipView crew;
    private final MemberRegistry roster;
    private final Telemetry telemetry;
    private final Listener listener;
    private final OrderDispatcher dispatcher;
    private final StallDetector watchdog;
    private @Nullable ResponseCollector gathering;
    private @Nullable BlockPlanner pilot;
    private Target target;
    private BlockSlot slot;
    private BlockAttempts tally;
    private int lengthTold;
    private List<String> contributors = List.of();
    private long filled;

    /** What a term cannot settle by itself. */
    interface Listener {
        void done(BlockResult result);

        void faulty(Member member, String problem);

        void broken(Member a, Member b, String problem);

        /** The protocol itself has failed. */
        void stuck(RuntimeException cause);
    }

    /** Welcomes the crew. */
    Epoch(int id, MembershipView crew, BlockSlot first, MemberRegistry roster, Telemetry telemetry, Listener listener) {
        this.id = id;
        this.crew = crew;
        this.roster = roster;
        this.telemetry = telemetry;
        this.listener = listener;
        slot = first;
        tally = new BlockAttempts(first.index());
        target = crew.plan().target();
        dispatcher = new OrderDispatcher(roster, crew.graph(), crew.members());
        watchdog = new StallDetector(node -> roster.ping(member(node)));
        Method method = crew.plan().method();
        Wire.Welcome.Builder welcome = Wire.Welcome.newBuilder()
                .setVersion(Frames.VERSION)
                .setNodes(crew.size())
                .setProtocol(crew.plan().protocol().name())
                .setCodec(method.codec().name())
                .setTransform(method.transform())
                .setMessageBits(method.capped() ? method.messageBits() : 0)
                .setSeed(method.seed())
                .setTerm(id)
                .setBlock(first.index())
                .setTick(first.firstTick());
        everyone().forEach(node -> {
            Member member = member(node);
            member.node = node;
            member.joined = false;
            member.engaged = true;
            roster.send(member, Wire.ToAgent.newBuilder().setWelcome(welcome.setNode(node)));
        });
    }

    MembershipView crew() {
        return crew;
    }

    /** False if its steering was made for what was left of one block's budget. */
    boolean reusable() {
        return target.equals(crew.plan().target());
    }

    /** From now on, nothing that its members say concerns it. */
    void end() {
        gathering = null;
        crew.members().forEach(member -> member.node = -1);
    }

    void begin(BlockSlot next, BlockAttempts count) {
        slot = next;
        tally = count;
        Wire.Sample sample = Wire.Sample.newBuilder()
                .setLength(next.length() == lengthTold ? 0 : next.length())
                .build();
        lengthTold = next.length();
        gather(Wire.ToCoordinator.KindCase.READY, everyone(), this::ready);
        tellAll(Wire.ToAgent.newBuilder().setSample(sample));
    }

    /** Tells the crew that its block is stored. */
    void kept() {
        tellAll(Wire.ToAgent.newBuilder().setKept(Wire.Kept.getDefaultInstance()));
    }

    private void tellAll(Wire.ToAgent.Builder message) {
        crew.members().forEach(member -> roster.send(member, message));
    }

    /** Takes what a member of the crew says. Until it has joined, that is about an earlier term. */
    void take(Member member, Wire.ToCoordinator message) {
        if (message.hasJoined()) {
            member.joined |= message.getJoined().getTerm() == id;
        } else if (message.hasPong()) {
            watchdog.pong(member.node, message.getPong());
        } else if (member.joined && message.hasTrouble()) {
            Wire.Trouble trouble = message.getTrouble();
            if (gathering != null && trouble.getWave() == dispatcher.wave()) {
                blame(member.node, trouble.getPeer(), trouble.getProblem());
            }
        } else if (member.joined) {
            watchdog.progress();
            if (gathering == null || !gathering.take(member.node, message)) {
                listener.faulty(member, "it sent " + message.getKindCase() + " out of turn");
            }
        }
    }

    /** Call it once a patience. */
    void watch() {
        if (gathering != null) {
            StallDetector.Verdict verdict = watchdog.check(gathering.owing());
            verdict.edges().forEach(edge -> blame(edge.from(), edge.to(), "nothing gets through"));
            verdict.nodes().forEach(node -> listener.faulty(member(node), "it does not answer"));
        }
    }

    private void blame(int node, int peer, String problem) {
        if (peer >= 0 && peer < crew.size() && crew.graph().joins(node, peer)) {
            listener.broken(member(node), member(peer), problem);
        } else {
            listener.faulty(member(node), "it complains of a node that is not its neighbour");
        }
    }

    private void ready(List<Wire.ToCoordinator> answers) {
        int length = slot.length();
        IntPredicate contributes =
                node -> RunPlan.contributes(answers.get(node).getReady().getMissing(), length);
        contributors = everyone().allMatch(contributes)
                ? crew.names()
                : everyone().filter(contributes).mapToObj(crew.names()::get).toList();
        filled = everyone()
                .filter(contributes)
                .mapToLong(node -> answers.get(node).getReady().getMissing())
                .sum();
        crew.members().forEach(member -> member.block = slot.index());
        if (contributors.isEmpty()) {
            listener.done(without(null));
            return;
        }
        long seed = SplitMix.derive(crew.plan().method().seed(), 'b', slot.index());
        dispatcher.beginBlock(seed, length, crew.weights(contributes));
        play(() -> pilot().begin(seed, length));
    }

    private BlockPlanner pilot() {
        if (pilot == null) {
            target = tally.remaining(target, crew.size(), slot.length(), roster.allowances(slot.index()));
            pilot = new BlockPlanner(crew.plan().protocol(), crew.graph(), crew.method(), target);
        }
        return pilot;
    }

    private void play(Supplier<Move> steering) {
        Move move;
        try {
            move = steering.get();
            if (move instanceof Move.Wave wave) {
                gather(
                        Wire.ToCoordinator.KindCase.REPORT,
                        wave.orders().stream().mapToInt(Order::node),
                        answers -> reported(wave, answers));
                wave.orders().forEach(order -> member(order.node()).allowance = order.budget());
                dispatcher.send(wave.orders());
                return;
            }
        } catch (RuntimeException e) {
            listener.stuck(e);
            return;
        }
        close((Move.Done) move);
    }

    private void reported(Move.Wave wave, List<Wire.ToCoordinator> answers) {
        List<Telemetry.Message> heard = new ArrayList<>();
        List<Report> reports = new ArrayList<>();
        for (int i = 0; i < answers.size(); i++) {
            Order order = wave.orders().get(i);
            try {
                reports.add(dispatcher.read(order, answers.get(i).getReport(), heard::add));
            } catch (RuntimeException e) {
                listener.faulty(member(order.node()), "its report is malformed: " + e.getMessage());
                return;
            }
        }
        wave.orders().forEach(order -> member(order.node()).allowance = 0);
        List<Telemetry.Message> messages = new ArrayList<>();
        long largest = 0;
        for (Telemetry.Message message : heard) {
            member(message.from()).descriptionBits += message.bits();
            largest = Math.max(largest, message.bits());
            messages.add(
                    new Telemetry.Message(crew.places()[message.from()], crew.places()[message.to()], message.bits()));
        }
        tally.add(new Traffic(wave.rounds(), messages.size(), Report.totalBits(reports), 0, 0, largest));
        Move next;
        try {
            next = wave.then().apply(reports);
        } catch (RuntimeException e) {
            listener.stuck(e);
            return;
        }
        if (!messages.isEmpty()) {
            telemetry.wave(
                    slot.index(),
                    tally.traffic.rounds(),
                    messages,
                    pilot().steering().distortion());
        }
        play(() -> next);
    }

    private void close(Move.Done done) {
        int gateway = pilot().steering().gateway();
        double scale = target instanceof Target.Distortion wanted ? wanted.meanSquare() : done.distortion();
        Wire.Close.Builder asked = Wire.Close.newBuilder().setGateway(true);
        if (scale > 0) {
            asked.setNoiseLevel(Frames.level(UPLINK_NOISE * scale));
        }
        gather(Wire.ToCoordinator.KindCase.CLOSED, everyone(), answers -> closed(done, gateway, answers));
        everyone()
                .forEach(node -> roster.send(
                        member(node),
                        Wire.ToAgent.newBuilder()
                                .setClose(node == gateway ? asked.build() : Wire.Close.getDefaultInstance())));
    }

    private void closed(Move.Done done, int gateway, List<Wire.ToCoordinator> answers) {
        everyone().forEach(node -> {
            Wire.Closed closed = answers.get(node).getClosed();
            member(node).wireBytes += closed.getWireBytes();
            tally.add(Traffic.between(0, 8 * closed.getWireBytes() - closed.getExcessBits()));
        });
        double[] average;
        try {
            byte[] code = answers.get(gateway).getClosed().getAverage().toByteArray();
            average = AverageCodec.decode(crew.plan().method().codec(), code, slot.length());
        } catch (RuntimeException e) {
            listener.faulty(member(gateway), "its average is malformed: " + e.getMessage());
            return;
        }
        listener.done(result(contributors, done.distortion(), done.shortfall(), average));
    }

    /** The block, with no average. */
    BlockResult without(@Nullable String reason) {
        return result(List.of(), Double.NaN, reason, null);
    }

    private BlockResult result(
            List<String> averaged, double distortion, @Nullable String shortfall, double @Nullable [] average) {
        gathering = null;
        tally.add(Traffic.control(roster.takeBits()));
        return new BlockResult(
                slot,
                BlockSettings.of(crew.plan(), tally.nodes),
                crew.names(),
                averaged,
                averaged.isEmpty() ? 0 : filled,
                tally.attempts,
                tally.traffic,
                distortion,
                shortfall,
                average);
    }

    private void gather(Wire.ToCoordinator.KindCase kind, IntStream nodes, Consumer<List<Wire.ToCoordinator>> then) {
        gathering = new ResponseCollector(kind, nodes, then);
        watchdog.progress();
    }

    private Member member(int node) {
        return crew.members().get(node);
    }

    private IntStream everyone() {
        return IntStream.range(0, crew.size());
    }
}
