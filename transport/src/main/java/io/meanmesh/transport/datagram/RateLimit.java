package io.meanmesh.transport.datagram;

/** A token bucket for what a node does in answer to packets that could be replays. They must not use up its airtime. */
final class RateLimit {
    private final Pacing pacing;
    private final int burst;
    private final int perHeartbeat;
    private double used;
    private long at;

    RateLimit(Pacing pacing, int burst, int perHeartbeat) {
        this.pacing = pacing;
        this.burst = burst;
        this.perHeartbeat = perHeartbeat;
    }

    boolean take(long now) {
        used = Math.max(0, used - (double) perHeartbeat * (now - at) / pacing.heartbeat());
        at = now;
        boolean allowed = used + 1 <= burst;
        used += allowed ? 1 : 0;
        return allowed;
    }

    void refill() {
        used = 0;
    }
}
