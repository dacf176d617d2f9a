package io.meanmesh.averaging.view;

/**
 * Notices at the root that the average moves more than the audits have lately seen. Nodes that moved apart are then
 * likely to move together, and their errors to add up, long before the next audit would show that.
 */
final class SurgeDetector {
    /** Activity is the mean square of the average's corrections, over the target, in about so many samples. */
    private static final double SMOOTHING_SAMPLES = 16;

    /** A surge is so many times the highest activity that has been audited. */
    private static final double SURGE = 4;

    /** That record fades over so many samples. */
    private static final double MEMORY_SAMPLES = 4096;

    /** Of the present block in the activity. It is also the activity of one correction the size of the target. */
    private final double weight;

    /** Up to the last block, and with the present one. */
    private double before;

    private double activity;

    private double auditedPeak;
    private double unauditedPeak;

    SurgeDetector(int blockLength) {
        weight = Math.min(1, blockLength / SMOOTHING_SAMPLES);
    }

    /**
     * Takes the mean square, over the target, of all corrections of the present block so far. Returns how many times
     * its record the activity is, if that is a surge; else 1.
     */
    double moved(double share) {
        activity = before + weight * (share - before);
        double ratio = activity / (auditedPeak + weight);
        if (!(ratio > SURGE)) {
            return 1;
        }
        auditedPeak = activity;
        return ratio;
    }

    void blockEnded() {
        before = activity;
        unauditedPeak = Math.max(unauditedPeak, activity);
    }

    void audited(int samples) {
        auditedPeak = Math.max(unauditedPeak, auditedPeak / (1 + samples / MEMORY_SAMPLES));
        unauditedPeak = 0;
    }
}
