package io.meanmesh.averaging.belief;

/**
 * The change of one sample, and the writer's word on the slope. Both travel in one index: 1 to 3 are one step, with the
 * derived slope, one that leans further back, and one that leans further on. 4 to 9 are the same for two and three
 * steps. Larger changes are jumps, which have no slope. A negative index is the mirror image.
 *
 * @param steps of the value
 * @param lean −1, 0 or 1: steps of the slope, beyond the one that is derived from the last two corrections
 */
record SlopeHint(int steps, int lean) {
    private static final int LEANS = 3;
    private static final int MAX_STEPS = 3;

    static SlopeHint fromIndex(int index) {
        int size = Math.abs(index);
        int sign = Integer.signum(index);
        if (size > LEANS * MAX_STEPS) {
            return new SlopeHint(sign * (size - (LEANS - 1) * MAX_STEPS), 0);
        }
        int place = (size + LEANS - 1) % LEANS;
        return new SlopeHint(sign * ((size + LEANS - 1) / LEANS), sign * (place == 0 ? 0 : place == 1 ? -1 : 1));
    }

    int toIndex() {
        int size = Math.abs(steps);
        int sign = Integer.signum(steps);
        if (size > MAX_STEPS) {
            return sign * (size + (LEANS - 1) * MAX_STEPS);
        }
        return sign * (LEANS * (size - 1) + (lean == 0 ? 1 : lean == -sign ? 2 : 3));
    }
}
