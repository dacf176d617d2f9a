package io.meanmesh.coordinator.membership;

import io.meanmesh.coordinator.run.Health;
import io.meanmesh.proto.message.Admission;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Credentials;
import io.meanmesh.transport.Link;
import io.meanmesh.transport.relay.Circuits;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * One agent, as the coordinator knows it. It outlives the agent's links, so that its traffic is counted once across
 * them. Only the {@link MemberRegistry} changes who and where it is.
 */
public final class Member {
    private final String name;
    private final MemberTraffic traffic = new MemberTraffic();

    /** Null while the agent is away. */
    private @Nullable Link link;

    // These three are from the latest link, and stay when it is gone.
    private String address = "";
    private String zone = "";
    private Credentials credentials = Credentials.NONE;

    private Health health = Health.OK;
    private long lastFrameAt;

    /** Its number in the last epoch that it had a part in. */
    private int node;

    /** When it was pinged because another agent claims its name; empty once any frame has come since. */
    private OptionalLong challengedAt = OptionalLong.empty();

    Member(String name) {
        this.name = name;
    }

    public String name() {
        return name;
    }

    public MemberTraffic traffic() {
        return traffic;
    }

    public boolean isPresent() {
        return link != null;
    }

    /** Whether its link goes through other nodes, which watch over it. */
    public boolean isRelayed() {
        return link != null && link.isRelayed();
    }

    /** How many nanoseconds its answer may take. */
    public long answerTime(long timeout) {
        return isRelayed() ? Admission.RELAYED_TIMEOUTS * timeout : timeout;
    }

    /** Whether its neighbours reach it by radio. */
    public boolean hasRadio() {
        return Circuits.address(address).isPresent();
    }

    public Credentials credentials() {
        return credentials;
    }

    /** Where its neighbours reach it. */
    public String address() {
        return address;
    }

    /** Empty if it is in none. */
    public String zone() {
        return zone;
    }

    public int node() {
        return node;
    }

    public void setNode(int number) {
        node = number;
    }

    public Health health() {
        return health;
    }

    /** How a neighbour reaches and recognises it, as the node of this number. */
    public Wire.PeerAddress asPeer(int node) {
        return Wire.PeerAddress.newBuilder()
                .setNode(node)
                .setAddress(address)
                .setCertificate(credentials.fingerprint())
                .build();
    }

    @Nullable
    Link link() {
        return link;
    }

    void connected(Link newLink, String newAddress, String newZone) {
        zone = newZone;
        link = newLink;
        address = newAddress;
        credentials = newLink.credentials();
        health = Health.OK;
    }

    void disconnected() {
        link = null;
    }

    public void setHealth(Health newHealth) {
        health = newHealth;
    }

    void frameReceived(long now) {
        lastFrameAt = now;
        challengedAt = OptionalLong.empty();
    }

    /** Notes that it must show a sign of life. Returns false if it has been asked to already. */
    boolean challenge(long now) {
        if (challengedAt.isPresent()) {
            return false;
        }
        challengedAt = OptionalLong.of(now);
        return true;
    }

    /** Whether it has sent nothing for too long, or has left a challenge unanswered for a timeout. */
    public boolean isSilent(long now, long maxSilence, long timeout) {
        return now - lastFrameAt > maxSilence || now - challengedAt.orElse(now) >= timeout;
    }
}
