package io.meanmesh.agent.uplink;

/**
 * Decides when a sensor's failure or recovery is worth a message out of turn. The regular ones are a minute or a whole
 * block apart.
 */
final class HealthWatch {
    /** A change is news once it has lasted so many intervals. One failed read then never is. */
    private static final double LASTING_INTERVALS = 1.25;

    /** A sensor that comes and goes may tell of so many recoveries at once, and then of one in so many samples. */
    private static final int BURST = 4;

    private static final int SAMPLES_PER_RECOVERY = 60;

    /** The problem that the coordinator has last heard of. */
    private String told = "";

    private boolean isWell = true;
    private long changedAt;

    /** How many recoveries and changes of the problem may be told now. */
    private double credit = BURST;

    private long lookedAt;

    HealthWatch(long now) {
        changedAt = now;
        lookedAt = now;
    }

    /** Call it for every message that tells the coordinator of the problem, in turn or not. */
    void told(String problem) {
        credit = told.isEmpty() || told.equals(problem) ? credit : Math.max(0, credit - 1);
        told = problem;
    }

    /** Call it twice an interval. A failure is never held back, so the coordinator errs on the side of a warning. */
    boolean isNews(String problem, long now, long interval) {
        credit = Math.min(BURST, credit + (double) (now - lookedAt) / interval / SAMPLES_PER_RECOVERY);
        lookedAt = now;
        changedAt = problem.isEmpty() == isWell ? changedAt : now;
        isWell = problem.isEmpty();
        return !problem.equals(told)
                && now - changedAt >= LASTING_INTERVALS * interval
                && (told.isEmpty() || credit >= 1);
    }
}
