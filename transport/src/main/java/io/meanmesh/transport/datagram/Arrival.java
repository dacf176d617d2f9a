package io.meanmesh.transport.datagram;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A member's packet, as it concerns this node.
 *
 * @param entries those that are for this node
 * @param asked how many entries, for anyone, ask for an answer
 * @param missed how many of the sender's packets were lost just before it
 * @param airtime in nanoseconds
 */
record Arrival(@Nullable Beacon beacon, List<Entry> entries, int asked, long missed, long airtime) {
    static Arrival of(Contents contents, int receiver, long missed, long airtime) {
        List<Entry> own = new ArrayList<>(1);
        int asked = 0;
        for (Entry entry : contents.entries()) {
            boolean asks = entry instanceof Entry.Data data
                    ? data.prompt()
                    : !(entry instanceof Entry.Ack ack) || ack.prompt();
            asked += asks ? 1 : 0;
            if (entry.peer() == receiver) {
                own.add(entry);
            }
        }
        return new Arrival(contents.beacon(), own, asked, missed, airtime);
    }

    boolean hasCall() {
        return entries.stream()
                .anyMatch(entry -> entry instanceof Entry.Hello hello && hello.stage() == Entry.Stage.CALL);
    }

    boolean isFull() {
        return beacon != null;
    }
}
