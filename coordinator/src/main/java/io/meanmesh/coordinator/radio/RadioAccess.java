package io.meanmesh.coordinator.radio;

import com.google.protobuf.ByteString;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Credentials;
import io.meanmesh.transport.Link;
import io.meanmesh.transport.cipher.MasterKey;
import io.meanmesh.transport.cipher.NodeKeys;
import io.meanmesh.transport.relay.Circuits;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** Decides who may join a cluster with radios, and gives its members the network key after each revocation. */
public final class RadioAccess {
    public static final String NO_LOCK_STEP =
            "Lock step cannot run on the radio link layer: each of its waves waits for"
                    + " every node to answer the coordinator. Choose a live protocol, such as live-tree.";

    private final MemberRegistry registry;

    /** Null unless the cluster has keys for radios. */
    private @Nullable MasterKey master;

    private int generation;

    /** Whether it has those keys, or a node on a radio has joined. Any thread may read it. */
    private volatile boolean hasRadios;

    public RadioAccess(MemberRegistry registry) {
        this.registry = registry;
    }

    /** Takes the master key, and the number of revoked certificates. A new network key goes to all border nodes. */
    public void setKeys(MasterKey key, int revoked) {
        boolean isNew = master == null || revoked != generation;
        master = key;
        generation = revoked;
        hasRadios = true;
        if (isNew) {
            registry.present().forEach(this::joined);
        }
    }

    /** Throws {@link BadSettingException} if the cluster cannot run a setup. Any thread may call it. */
    public void check(RunSetup setup) {
        if (hasRadios && !setup.isLive()) {
            throw new BadSettingException(NO_LOCK_STEP);
        }
    }

    /** Why a Hello is refused; null if it is not. */
    public @Nullable String refusalReason(Link link, Wire.Hello hello, boolean isLive) {
        OptionalInt address = Circuits.address(link.isRelayed() ? link.remoteHost() : hello.getAddress());
        boolean othersHaveRadios =
                master != null || registry.first().map(Member::hasRadio).orElse(address.isPresent());
        if (hello.getCheckOnly() || (address.isEmpty() && !othersHaveRadios)) {
            return null;
        }
        String name = "\"" + hello.getName() + "\"";
        if (address.isEmpty() || !othersHaveRadios) {
            return name
                    + (address.isEmpty()
                            ? " has no radio, and the others have."
                            : " has a radio, and the others have none.")
                    + " Neighbours must all reach each other in one way.";
        }
        if (link.credentials().authenticated() && master == null) {
            return name + " has a radio, but the coordinator has no \"radio-key\", and so could revoke no node.";
        }
        if (link.credentials().authenticated()
                && Credentials.radioAddress(link.credentials().serial()) != address.getAsInt()) {
            return "The radio key of " + name + " is not that of its certificate. Copy both from one node's folder.";
        }
        return isLive ? null : NO_LOCK_STEP;
    }

    /** Call it before the member is admitted: a border must not relay under a key that a revoked node has. */
    public void joined(Member member) {
        hasRadios |= member.hasRadio();
        if (!member.isRelayed()) {
            Circuits.address(member.address()).ifPresent(address -> sendKey(member, address));
        }
    }

    /** Gives a member the network key for itself or for a neighbour, or says that this one is revoked. */
    public void sendKey(Member member, int address) {
        if (master == null || address < 1 || address > NodeKeys.MAX_ADDRESS) {
            return;
        }
        ByteString wrapped = registry.isRevoked(Credentials.ofRadio("", address))
                ? ByteString.EMPTY
                : master.keysOf(address, generation, ByteString.EMPTY).wrap();
        registry.send(
                member,
                Wire.ToAgent.newBuilder()
                        .setRadioKey(
                                Wire.RadioKey.newBuilder().setAddress(address).setWrapped(wrapped)));
    }
}
