package io.meanmesh.averaging.belief;

/** One change to a belief. */
sealed interface Correction {
    /** How many blocks after that of the belief's last message it applies. */
    int gap();

    Correction withGap(int other);

    /**
     * Quantized coefficients. With none, it only moves the block and the step on; if it moves neither, it confirms a
     * belief of zeros.
     *
     * @param exponentChange of the quantizer's step, which then stays
     * @param first the coefficient that the indices start at
     */
    record Quantized(int gap, int exponentChange, int first, int[] indices) implements Correction {
        static Quantized empty(int gap, int exponentChange) {
            return new Quantized(gap, exponentChange, 0, new int[0]);
        }

        @Override
        public Correction withGap(int other) {
            return new Quantized(other, exponentChange, first, indices);
        }
    }

    /** A description in the run's codec. */
    record Described(int gap, byte[] code) implements Correction {
        @Override
        public Correction withGap(int other) {
            return new Described(other, code);
        }
    }
}
