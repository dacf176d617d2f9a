package io.meanmesh.simulator.modem;

/** How a radio sends and listens. Two hear each other only if theirs are equal. */
sealed interface Modulation {
    /** With an explicit header and a CRC. Frequency and bandwidth are in Hz, and a coding rate of 5 is 4/5. */
    record Chirps(long frequency, long bandwidth, int spreadingFactor, int codingRate) implements Modulation {
        /** Whether a chip could be set so. */
        boolean isPossible() {
            return frequency > 0
                    && bandwidth >= 7800
                    && bandwidth <= 500_000
                    && spreadingFactor >= 5
                    && spreadingFactor <= 12
                    && codingRate >= 5
                    && codingRate <= 8;
        }

        double symbolMillis() {
            return 1e3 * (1 << spreadingFactor) / bandwidth;
        }

        /** The first eight symbols hold the header and a little more. Then come blocks of one codeword's length. */
        double seconds(int bytes, int preamble, boolean lowDataRate) {
            int bitsLeft = 20 + 8 * bytes + 16 - 4 * (spreadingFactor - 2);
            int bitsPerBlock = 4 * (lowDataRate ? spreadingFactor - 2 : spreadingFactor);
            int blocks = Math.max(0, (bitsLeft + bitsPerBlock - 1) / bitsPerBlock);
            return (preamble + 4.25 + 8 + blocks * codingRate) * symbolMillis() / 1e3;
        }

        @Override
        public String toString() {
            return frequency + "/" + bandwidth + "/SF" + spreadingFactor;
        }
    }

    /** HDLC over an FM radio. */
    record Tones(int bitRate) implements Modulation {
        @Override
        public String toString() {
            return bitRate + "bps";
        }
    }
}
