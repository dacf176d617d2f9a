package io.meanmesh.coordinator.membership;

import io.meanmesh.coordinator.run.Health;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.proto.Credentials;
import io.meanmesh.proto.Link;
import io.meanmesh.proto.wire.Wire;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** One agent, as the coordinator knows it. It outlives its links, so that its account does. */
public final class Member {
    public final String name;

    /** Null while it is away. */
    public @Nullable Link link;

    public String address = "";
    public Credentials credentials = Credentials.NONE;
    public Health health = Health.SOUND;
    public long heardAt;

    /** When it was asked for a sign of life because another agent claims its name. */
    public OptionalLong challengedAt = OptionalLong.empty();

    /** Whether it may still be acting on a term's orders. */
    public boolean engaged;

    /** Its number in the present term, or −1; and whether it has answered that term's welcome. */
    public int node = -1;

    public boolean joined;

    /** The last block that it worked on. */
    public long block = -1;

    /** How much of its account has been counted. */
    public long wireBytes;

    public long descriptionBits;

    /** Bits that it was allowed to send, and has not yet accounted for. */
    public long allowance;

    Member(String name) {
        this.name = name;
    }

    /** Takes its word for all that it has sent, and returns what of that was not yet counted. */
    public Traffic settle(Wire.Account account) {
        allowance = 0;
        // An agent that has restarted begins a new account. What it sent last before that is known to no one.
        if (account.getWireBytes() == 0) {
            wireBytes = 0;
            descriptionBits = 0;
            return Traffic.NONE;
        }
        Traffic news = Traffic.between(
                Math.max(0, account.getDescriptionBits() - descriptionBits),
                8 * Math.max(0, account.getWireBytes() - wireBytes));
        wireBytes = account.getWireBytes();
        descriptionBits = account.getDescriptionBits();
        return news;
    }
}
