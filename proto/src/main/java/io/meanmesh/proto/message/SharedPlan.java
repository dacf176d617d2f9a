package io.meanmesh.proto.message;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.frame.Timeline;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.live.Parameters;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.averaging.quantity.Zones;
import io.meanmesh.averaging.schedule.Schedules;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.Signatures;
import io.meanmesh.proto.wire.Wire;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** The part of a live plan that is the same for all nodes, as the coordinator signed it. Times are in nanoseconds. */
public final class SharedPlan {
    /** What is signed starts with this, so that the signature can serve no other purpose. */
    private static final ByteString PREFIX = ByteString.copyFromUtf8("meanmesh plan");

    private final Wire.SignedPlan signed;
    private final Wire.LivePlan wire;
    private final Quantities quantities;
    private final List<String> zones;

    // Taken from the wire's form once, as every node asks for them at every block.
    private final int length;
    private final long firstTick;
    private final long samples;
    private final long blocks;

    /** Throws IllegalArgumentException at a plan that makes no sense. */
    private SharedPlan(Wire.SignedPlan signed, Wire.LivePlan wire, Quantities quantities) {
        if (wire.getBlockLength() < 1
                || wire.getBlockLength() > Frames.MAX_BLOCK_LENGTH
                || wire.getHeartbeatMillis() < 1
                || wire.getTimeoutMillis() < 1
                || wire.getGrid().getIntervalNanos() < 1) {
            throw new IllegalArgumentException("the plan is malformed");
        }
        this.signed = signed;
        this.wire = wire;
        this.quantities = quantities;
        zones = quantities.zones();
        length = wire.getBlockLength();
        firstTick = wire.getFirstTick();
        samples = wire.getSamples() == 0 ? Timeline.ENDLESS : wire.getSamples();
        blocks = (samples + length - 1) / length;
    }

    public static SharedPlan sign(Wire.LivePlan plan, UnaryOperator<byte[]> signer) {
        ByteString bytes = plan.toByteString();
        return new SharedPlan(
                Wire.SignedPlan.newBuilder()
                        .setPlan(bytes)
                        .setSignature(ByteString.copyFrom(
                                signer.apply(PREFIX.concat(bytes).toByteArray())))
                        .build(),
                plan,
                quantities(plan));
    }

    /** Does not check the signature. Throws IllegalArgumentException at a plan that makes no sense. */
    public static SharedPlan fromWire(Wire.SignedPlan signed) {
        try {
            Wire.LivePlan plan = Wire.LivePlan.parseFrom(signed.getPlan());
            return new SharedPlan(signed, plan, quantities(plan));
        } catch (InvalidProtocolBufferException | BadSettingException | IndexOutOfBoundsException e) {
            throw new IllegalArgumentException("the plan is malformed", e);
        }
    }

    /** Whether {@link #fromWire} takes it. */
    public static boolean makesSense(Wire.SignedPlan signed) {
        try {
            fromWire(signed);
            return true;
        } catch (IllegalArgumentException e) {
            return false;
        }
    }

    /** Whether the holder of a key has signed a plan. With no key, as on plain links, there is nothing to check. */
    public static boolean isSigned(Wire.SignedPlan signed, ByteString publicKey) {
        return publicKey.isEmpty()
                || Signatures.verify(
                        publicKey.toByteArray(),
                        PREFIX.concat(signed.getPlan()).toByteArray(),
                        signed.getSignature().toByteArray());
    }

    /** A plan with a method and a target, and nothing else yet. */
    public static Wire.LivePlan.Builder builder(LiveProtocol protocol, Method method, Quantities quantities) {
        Target target = quantities.get(0).target();
        Wire.LivePlan.Builder plan = Wire.LivePlan.newBuilder()
                .setProtocol(protocol.name())
                .setCodec(method.codec().name())
                .setTransform(method.transform())
                .setMessageBits(method.capped() ? method.messageBits() : 0)
                .setSeed(method.seed())
                .addAllQuantities(quantities.wireNames())
                .addAllZones(quantities.eachZone());
        Map<String, Double> defaults = defaultParameters(protocol);
        Parameters.of(protocol).forEach((name, value) -> {
            if (!value.equals(defaults.get(name))) {
                plan.addParameters(Wire.Parameter.newBuilder().setName(name).setValue(value));
            }
        });
        quantities.shown().stream()
                .skip(1)
                .map(Quantity::target)
                .forEach(later -> plan.addLaterTargets(
                        later instanceof Target.Distortion wanted
                                ? wanted.meanSquare()
                                : later instanceof Target.Budget budget ? budget.bitsPerSample() : later.accuracy()));
        if (target instanceof Target.Distortion wanted) {
            return plan.setDistortion(wanted.meanSquare());
        }
        return target instanceof Target.MaxError max
                ? plan.setMaxError(max.bound())
                : plan.setBudget(((Target.Budget) target).bitsPerSample());
    }

    public Wire.SignedPlan signed() {
        return signed;
    }

    public Wire.LivePlan wire() {
        return wire;
    }

    public Quantities quantities() {
        return quantities;
    }

    public long number() {
        return wire.getNumber();
    }

    public int length() {
        return length;
    }

    public long interval() {
        return wire.getGrid().getIntervalNanos();
    }

    public long heartbeat() {
        return TimeUnit.MILLISECONDS.toNanos(wire.getHeartbeatMillis());
    }

    public long timeout() {
        return TimeUnit.MILLISECONDS.toNanos(wire.getTimeoutMillis());
    }

    /** The protocol that the plan names, with its parameters. Throws {@link BadSettingException}. */
    public LiveProtocol configured(LiveProtocol protocol) {
        Map<String, Double> values = defaultParameters(protocol);
        wire.getParametersList().forEach(given -> values.put(given.getName(), given.getValue()));
        return Parameters.set(protocol, values);
    }

    /** Empty for a protocol that is not installed, such as one that a library's caller made. */
    private static Map<String, Double> defaultParameters(LiveProtocol protocol) {
        return Protocols.REGISTRY.find(protocol.name()).map(Parameters::of).orElseGet(TreeMap::new);
    }

    public Method method(Codec codec) {
        return new Method(
                codec,
                Schedules.RANDOM,
                true,
                wire.getTransform(),
                wire.getMessageBits() == 0 ? Method.NO_CAP : wire.getMessageBits(),
                wire.getSeed());
    }

    private static Quantities quantities(Wire.LivePlan plan) {
        DoubleFunction<Target> kind =
                switch (plan.getTargetCase()) {
                    case DISTORTION -> Target.Distortion::new;
                    case MAX_ERROR -> Target.MaxError::new;
                    case BUDGET -> Target.Budget::new;
                    case TARGET_NOT_SET ->
                        throw new IllegalArgumentException("the plan has no target that this agent knows");
                };
        Target first = kind.apply(plan.getDistortion() + plan.getMaxError() + plan.getBudget());
        plan.getZonesList().forEach(Zones::checked);
        return Quantities.fromWire(plan.getQuantitiesList(), first)
                .inZones(plan.getZonesList())
                .withTargets(index -> index == 0 ? first : kind.apply(plan.getLaterTargets(index - 1)));
    }

    /** Whether some quantity rests on another's result, so that a block takes two passes. */
    public boolean hasDerived() {
        return IntStream.range(0, quantities.count())
                .anyMatch(quantity -> !quantities.needs(quantity).isEmpty());
    }

    /** Whether every single error of some quantity is bounded. */
    public boolean hasBound() {
        return wire.hasMaxError()
                || quantities.shown().stream()
                        .anyMatch(quantity -> quantity.aggregate().isBounded());
    }

    /** 0 for a node that was told its weight under other weights than this plan's. */
    public double weightOf(Wire.Neighbourhood node) {
        return node.getWeightsDigest() == wire.getWeights().getDigest() ? node.getWeight() : 0;
    }

    /** A zone's number in an election: from 1 if it has quantities, and else 0. */
    public int zoneNumber(String zone) {
        return zones.indexOf(zone) + 1;
    }

    /** The inverse; empty for a number that no zone has. */
    public String zone(int number) {
        return number < 1 || number > zones.size() ? "" : zones.get(number - 1);
    }

    public boolean hasZones() {
        return !zones.isEmpty();
    }

    /** Whether the other differs only in its number, its span and its members. */
    public boolean hasSettingsOf(SharedPlan other) {
        return settings().equals(other.settings());
    }

    private Wire.LivePlan settings() {
        return wire.toBuilder()
                .clearNumber()
                .clearFirstTick()
                .clearSamples()
                .clearNodeLimit()
                .clearRemoved()
                .build();
    }

    public long blocks() {
        return blocks;
    }

    /** How many samples the plan runs for, from a block on. */
    public long samplesFrom(long block) {
        return samples - block * length;
    }

    /** A block's first tick; for the block after the last, the plan's end. */
    public long tick(long block) {
        return firstTick + Math.min(samples, block * length);
    }

    /** The last block that is whole once a tick is due; −1 if none is. */
    public long blockDueAt(long tick) {
        return tick >= tick(blocks) - 1 ? blocks - 1 : Math.max(-1, Math.floorDiv(tick + 1 - firstTick, length) - 1);
    }

    /** When things happen in a view whose tree has this height. */
    public LiveTiming timing(int height) {
        return LiveTiming.of(length(), height, interval(), timeout());
    }
}
