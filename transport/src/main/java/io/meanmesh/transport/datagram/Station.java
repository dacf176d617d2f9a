package io.meanmesh.transport.datagram;

import com.google.protobuf.ByteString;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Radio;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.Logger;

/**
 * One node's end of the radio link layer. It finds neighbours, and keeps a reliable link to each that it has chosen or
 * that has chosen it. Neighbours are named by their radio addresses, and links know nothing of plans.
 */
public final class Station {
    /** With all of its duty cycle used, a node collects bulk so many times longer. */
    private static final int MAX_EXTRA_HOLDS = 24;

    /** Packets of any further member are ignored. */
    private static final int MAX_PEERS = 1024;

    private final RadioSetup setup;
    private final Executor guard;
    private final Logger log;
    private final Pacing pacing;
    private final Alarm alarm;
    private final Keyring keyring;
    private final Transmitter transmitter;
    private final NeighbourDiscovery discovery;
    private final Diagnosis diagnosis;
    private final SurveyReplies surveys;
    private final Clock clock;
    private final Map<Integer, Peer> peers = new TreeMap<>();
    private final List<User> users = new ArrayList<>();
    private final Peer.Events events = new Upcalls();
    private final SharedBulk sharedBulk = new SharedBulk();
    private Session session;

    /** Whether an event is being handled, after which the next is planned anyway. */
    private boolean isHandling;

    /** The neighbours that this event may have given something to do. A dense network has many others. */
    private final List<Peer> touched = new ArrayList<>();

    /** What is told of the links. */
    public interface User {
        void linkUp(int address);

        void linkDown(int address, String problem);

        default void frame(int address, byte[] frame) {}

        /** A message has come, that was queued so many nanoseconds ago. */
        default void message(int address, byte[] message, long age) {}

        default void bulk(int address, byte[] message) {}

        /** All bulk for this neighbour has arrived. */
        default void drained(int address) {}

        /** This neighbour has an older network key. The coordinator's answer goes to {@link Station#takeKey}. */
        default void keyWanted(int address) {}
    }

    /**
     * Reads what an earlier process has stored, and throws if a later release of meanmesh wrote it.
     *
     * @param name is told to those who survey the network
     * @param guard runs each call of a user at once, and lets nothing that it throws reach the station
     */
    public Station(RadioSetup setup, String name, Clock clock, Executor guard, Logger log) throws IOException {
        this.setup = setup;
        this.guard = guard;
        this.log = log;
        pacing = new Pacing(setup.radio().traits());
        alarm = new Alarm(clock, () -> handle(this::tick));
        StationFiles files = new StationFiles(setup.disk(), log);
        keyring = new Keyring(setup.keys(), files, pacing);
        transmitter = new Transmitter(setup.radio(), pacing, setup.random(), files);
        discovery = new NeighbourDiscovery(pacing, setup.random(), peers.values());
        diagnosis = new Diagnosis(log);
        surveys = new SurveyReplies(setup.keys().address(), name, pacing, setup.random());
        this.clock = clock;
        session = newSession();
    }

    public void add(User user) {
        users.add(user);
    }

    /** Starts to listen, and to send beacons. */
    public void start() {
        setup.radio().listen(packet -> handle(() -> received(packet)));
        plan();
        clock.after(pacing.patience(), this::diagnose);
    }

    private void diagnose() {
        diagnosis.review(peers.values().stream().anyMatch(peer -> peer.link() != null));
        clock.after(pacing.heartbeat(), this::diagnose);
    }

    public int address() {
        return setup.keys().address();
    }

    public Pacing pacing() {
        return pacing;
    }

    /** The share of a neighbour's packets that arrive. */
    public double delivery(int address) {
        Peer peer = peers.get(address);
        return peer == null ? 0 : peer.quality.delivery();
    }

    /** All bytes of all packets. */
    public long sentBytes() {
        return transmitter.sentBytes();
    }

    /** How long to collect bulk before it is sent. The less airtime is left, the more is put in one message. */
    public long hold() {
        double used =
                transmitter.dutyCycle(alarm.now()) / setup.radio().traits().dutyCycle();
        return (long) (pacing.hold() * (1 + MAX_EXTRA_HOLDS * used * used));
    }

    /** How short the duty cycle runs; 0 if it does not. */
    public int pressure() {
        return transmitter.pressure(alarm.now());
    }

    /** For the coordinator. */
    public Wire.RadioStatus status() {
        Radio.Traits traits = setup.radio().traits();
        Wire.RadioStatus.Builder status = Wire.RadioStatus.newBuilder()
                .setDutyPpm((int) Math.round(1e6 * transmitter.dutyCycle(alarm.now())))
                .setLimitPpm(traits.dutyCycle() < 1 ? (int) Math.round(1e6 * traits.dutyCycle()) : 0)
                .setPressure(pressure())
                .setFittingIntervalMillis((int) TimeUnit.NANOSECONDS.toMillis(Capacity.safeInterval(traits)));
        peers.values().stream()
                .filter(peer -> peer.link() != null)
                .forEach(peer -> status.addNeighbours(peer.address)
                        .addLosses((int) Math.round(100 * (1 - peer.quality.delivery()))));
        return status.build();
    }

    /** Queues frames, which are dropped if the link is down. The loss of lazy ones may be mended only much later. */
    public void sendFrames(int address, List<byte[]> frames, boolean lazy) {
        send(List.of(address), Lane.FRAMES, Reassembly.packFrames(frames), lazy);
    }

    /** Queues a message, in order with the frames. */
    public void sendMessage(int address, byte[] message) {
        send(List.of(address), Lane.MESSAGES, Reassembly.packMessage(message), false);
    }

    /** Queues a message behind all frames. Several neighbours get it from the same packets. */
    public void sendBulk(Collection<Integer> addresses, byte[] message) {
        send(addresses, Lane.BULK, Reassembly.packMessage(message), false);
    }

    /** Whether any bulk for this neighbour has yet to arrive. */
    public boolean hasBulk(int address) {
        return link(address).filter(link -> link.window().hasBulk()).isPresent();
    }

    /** Says whether a user relies on a link, so that its silent death must be noticed. */
    public void setWatched(User user, int address, boolean watched) {
        handle(() -> link(address).ifPresent(link -> link.setWatched(user, watched, alarm.now())));
    }

    /** Says what this node's or a neighbour's way to the coordinator costs, by which neighbours are chosen. */
    public void setRouteCost(int address, int cost) {
        if (address == address()) {
            handle(() -> discovery.setRouteCost(cost, alarm.now()));
        } else {
            Optional.ofNullable(peers.get(address)).ifPresent(peer -> peer.setRouteCost(cost));
        }
    }

    /** Names this node's view, and says whether all members are in it. If not, the others are looked for. */
    public void setView(int name, boolean whole) {
        handle(() -> {
            // A new plan's heartbeat moves the timers of all links.
            touched.addAll(peers.values());
            discovery.setView(name, whole, alarm.now());
        });
    }

    /** Takes a network key that the coordinator has wrapped for this node or for a neighbour. */
    public void takeKey(int address, ByteString wrapped) {
        handle(() -> {
            if (address != address()) {
                keyring.keep(address, wrapped);
            } else if (keyring.replace(wrapped)) {
                changeKey();
            }
        });
    }

    private void changeKey() {
        log.info("A node has been revoked. This one now has " + keyring.current() + ".");
        session = newSession();
        List<Peer> former = List.copyOf(peers.values());
        peers.clear();
        discovery.restart(alarm.now());
        for (Peer peer : former) {
            boolean wasUp = peer.link() != null;
            peer.drop("the network key has changed");
            if (wasUp) {
                tell(user -> user.keyWanted(peer.address));
            }
        }
    }

    private Session newSession() {
        return new Session(keyring.current(), address(), setup.random().nextLong());
    }

    private void send(Collection<Integer> addresses, Lane lane, ByteString bytes, boolean lazy) {
        SendWindow.Chunk chunk = new SendWindow.Chunk(lane, bytes, alarm.now(), lazy);
        handle(() -> addresses.forEach(
                address -> link(address).ifPresent(link -> link.window().add(chunk))));
    }

    private Optional<DataLink> link(int address) {
        Optional<Peer> peer = Optional.ofNullable(peers.get(address));
        peer.filter(known -> isHandling).ifPresent(touched::add);
        return peer.map(Peer::link);
    }

    private void received(byte[] packet) {
        pacing.addBusy(pacing.airtime(packet.length));
        ByteBuffer in = ByteBuffer.wrap(packet);
        Header header = Header.read(in);
        if (header instanceof Header.Handout handout && handout.address() == address()) {
            takeKey(address(), handout.wrapped());
        }
        if (header instanceof Header.Full full) {
            diagnosis.heard(full, session.identity());
        }
        if (header == null || header instanceof Header.Handout || header.address() == address()) {
            return;
        }
        Peer known = peers.get(header.address());
        Session sender = known == null ? null : known.trusted();
        if (header instanceof Header.Full full) {
            if (full.network() != session.network()) {
                return;
            }
            if (full.generation() != keyring.current().generation()) {
                heardOtherKey(full, packet, in.position());
                return;
            }
            sender = sender != null && sender.isNamedBy(full) ? sender : new Session(keyring.current(), full);
        }
        byte[] plain = sender == null ? null : sender.open(header, packet, in.position());
        Contents contents = plain == null ? null : Contents.read(plain, header instanceof Header.Full);
        if (sender != null && contents != null && (known != null || peers.size() < MAX_PEERS)) {
            Peer peer = peers.computeIfAbsent(header.address(), key -> new Peer(key, pacing, setup.random(), events));
            boolean isTrusted = sender.equals(peer.trusted());
            if (!isTrusted && !(header instanceof Header.Full full && peer.noteUnproven(full))) {
                return;
            }
            if (contents.survey() != null) {
                surveys.heard(peer.address, contents.survey(), setup.radio().signal(), alarm.now());
            }
            // A node that surveys takes no calls.
            if (isTrusted || contents.survey() == null) {
                heard(peer, sender, Arrival.of(contents, address(), sender.missed(), pacing.airtime(packet.length)));
            }
        }
    }

    private void heard(Peer peer, Session sender, Arrival packet) {
        touched.add(peer);
        boolean hadBulk = hasBulk(peer.address);
        if (!packet.entries().isEmpty()) {
            transmitter.spreadOver(alarm.now(), pacing.ackSpread(packet.asked()) - pacing.spread());
        }
        if (peer.link() != null || !packet.hasCall() || discovery.accepts(peer, packet.beacon())) {
            peer.received(sender, packet, alarm.now());
        }
        discovery.heard(peer, packet.beacon(), alarm.now());
        if (sharedBulk.update()) {
            touched.addAll(peers.values());
        }
        if (hadBulk && !hasBulk(peer.address)) {
            tell(user -> user.drained(peer.address));
        }
    }

    private void heardOtherKey(Header.Full header, byte[] packet, int headerBytes) {
        if (keyring.isNewer(header) || link(header.address()).isPresent()) {
            // If it has a newer key, the poll shows it that this node needs one. If it has been restored to an older
            // key, the poll fails, and then it is given the present one.
            Optional.ofNullable(peers.get(header.address())).ifPresent(peer -> {
                touched.add(peer);
                peer.doubt(alarm.now());
            });
        } else if (keyring.heardOlder(header, packet, headerBytes, alarm.now())) {
            tell(user -> user.keyWanted(header.address()));
        }
    }

    private void tick() {
        long now = alarm.now();
        List<Peer> all = List.copyOf(peers.values());
        touched.addAll(all);
        all.forEach(peer -> peer.tick(now));
        transmitter.want(now, urgency(all, now));
        if (transmitter.isReady(now)) {
            transmit(now);
        }
    }

    private void transmit(long now) {
        DutyCycle.Room room = room(now);
        if (room.hasData() && keyring.hasHandout()) {
            transmitter.send(keyring.takeHandout().toBytes(), Radio.Purpose.KEY, false, now);
            return;
        }
        if (room == DutyCycle.Room.BULK && surveys.isDue(now)) {
            byte[] reply = Contents.of(discovery.beacon(now), surveys.take());
            transmitter.send(session.seal(reply, true), Radio.Purpose.SURVEY, false, now);
            return;
        }
        boolean isBeacon = room.hasData() && discovery.wantsBeacon(now);
        if (isBeacon) {
            discovery.callAlong(now);
        }
        boolean full = isBeacon || peers.values().stream().anyMatch(Peer::needsFull);
        Composer composer = new Composer(
                peers.values(),
                new Contents.Writer(pacing.maxBytes() - session.overhead(full), full ? discovery.beacon(now) : null),
                now);
        byte[] packet = session.seal(composer.compose(room), full);
        long leftAt = now + pacing.airtime(packet.length);
        int asked = composer.markLeft(leftAt);
        if (composer.hasBulk() && asked > 1 && room == DutyCycle.Room.BULK) {
            sharedBulk.sent(peers.values(), leftAt, pacing.answerTime(pacing.ackSpread(asked)));
        }
        if (full) {
            discovery.markSent(now);
        }
        transmitter.send(packet, composer.purpose(), composer.hasOnlyFrames(), now);
    }

    private DutyCycle.Room room(long now) {
        DutyCycle.Room room = transmitter.room(now);
        return room == DutyCycle.Room.BULK && sharedBulk.holdsBack(now) ? DutyCycle.Room.DATA : room;
    }

    /** The window in which a packet is to be sent; {@link Alarm#NEVER} if none is. */
    private long urgency(List<Peer> asked, long now) {
        DutyCycle.Room room = room(now);
        if (room == DutyCycle.Room.NONE) {
            return Alarm.NEVER;
        }
        long window = room.hasData() && (keyring.hasHandout() || now >= discovery.nextBeaconAt())
                ? pacing.helloSpread()
                : Alarm.NEVER;
        if (surveys.isDue(now) && room == DutyCycle.Room.BULK) {
            window = pacing.slot();
        }
        for (Peer peer : asked) {
            window = Math.min(window, peer.urgency(room));
        }
        return window;
    }

    private void handle(Runnable work) {
        if (isHandling) {
            work.run();
            return;
        }
        isHandling = true;
        try {
            work.run();
        } finally {
            isHandling = false;
        }
        plan();
    }

    /** Sets the alarm for whatever is next. */
    private void plan() {
        long now = alarm.now();
        long window = urgency(touched, now);
        if (window != Alarm.NEVER) {
            transmitter.want(now, window);
        }
        long next = transmitter.nextTick(now);
        for (long time : new long[] {discovery.nextBeaconAt(), sharedBulk.until(), surveys.dueAt()}) {
            next = time > now ? Math.min(next, time) : next;
        }
        for (Peer peer : touched) {
            next = Math.min(next, peer.nextTick());
        }
        touched.clear();
        alarm.ringBy(next);
    }

    private void tell(Consumer<User> call) {
        users.forEach(user -> guard.execute(() -> call.accept(user)));
    }

    private final class Upcalls implements Peer.Events {
        @Override
        public void up(int address) {
            tell(user -> user.linkUp(address));
        }

        @Override
        public void down(int address, String problem) {
            tell(user -> user.linkDown(address, problem));
        }

        @Override
        public void delivered(int address, Lane lane, byte[] bytes, long age) {
            tell(user -> {
                switch (lane) {
                    case FRAMES -> user.frame(address, bytes);
                    case MESSAGES -> user.message(address, bytes, age);
                    case BULK -> user.bulk(address, bytes);
                }
            });
        }
    }
}
