package io.meanmesh.examples;

import io.meanmesh.averaging.pairwise.Meeting;
import io.meanmesh.averaging.pairwise.PairProtocol;

/**
 * {@code --protocol swap}: each node subtracts half of the vector that it sent, and adds half of the one that it
 * received. Both nodes know both decoded vectors, so one gains exactly what the other loses.
 */
public final class SwapProtocol extends PairProtocol {
    @Override
    public String name() {
        return "swap";
    }

    @Override
    protected boolean conservesSum() {
        return true;
    }

    @Override
    protected void meet(Meeting meeting) {
        double[] estimate = meeting.estimate();
        double[] sent = meeting.say(estimate, meeting.noise());
        meeting.hear(received -> {
            for (int i = 0; i < estimate.length; i++) {
                estimate[i] += (received[i] - sent[i]) / 2;
            }
            return estimate;
        });
    }
}
