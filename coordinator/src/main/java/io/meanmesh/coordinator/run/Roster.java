package io.meanmesh.coordinator.run;

import com.google.protobuf.ByteString;
import io.meanmesh.transport.Credentials;
import io.meanmesh.transport.relay.Circuits;
import java.math.BigInteger;
import java.util.List;

/**
 * The members of a run's last live plan, as a restarted coordinator must know them to go on with it.
 *
 * @param digest of all that the plan tells the nodes, which shows whether the settings still give the same plan
 * @param entries by the nodes' numbers, which are never used again
 */
public record Roster(long run, long number, long firstTick, long digest, List<Entry> entries) {
    /** What stands for a contributor that has no entry, or an unknown one. No agent may call itself so. */
    public static String unknownName(int number) {
        return "#" + number;
    }

    /** Where a node stood when the plan was made. */
    public enum Standing {
        PRESENT,
        AWAY,
        /** It is no longer a member, or has come back with another certificate and so another number. */
        REMOVED
    }

    /** One node, as its neighbours are to reach and recognise it. */
    public record Entry(
            String name, String address, ByteString fingerprint, BigInteger serial, String zone, Standing standing) {
        /** For a number that was given out after the copy that the state has been restored from. */
        public static final Entry UNKNOWN = new Entry("", "", ByteString.EMPTY, BigInteger.ZERO, "", Standing.REMOVED);

        public boolean isUnknown() {
            return name.isEmpty();
        }

        public boolean isPresentByRadio() {
            return standing == Standing.PRESENT && Circuits.address(address).isPresent();
        }

        public Credentials credentials() {
            return fingerprint.isEmpty()
                    ? Credentials.NONE
                    : new Credentials(name, false, fingerprint, serial, ByteString.EMPTY);
        }

        public Entry with(Standing next) {
            return new Entry(name, address, fingerprint, serial, zone, next);
        }
    }
}
