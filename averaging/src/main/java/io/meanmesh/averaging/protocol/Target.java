package io.meanmesh.averaging.protocol;

import io.meanmesh.averaging.BadSettingException;

/** What a block must achieve: a distortion, a bound on the error, a budget of bits, or a fixed number of rounds. */
public sealed interface Target {
    /** Throws {@link BadSettingException} at a {@link FixedPlan}, which only the paper's gossip can follow. */
    default void refuseFixedPlan() {
        if (this instanceof FixedPlan) {
            throw new BadSettingException(
                    "--rounds and --local-distortion are the paper's plan for gossip. Use --protocol gossip.");
        }
    }

    /** Throws {@link BadSettingException} at a {@link MaxError}, which only some live protocols can hold. */
    default void refuseMaxError() {
        if (this instanceof MaxError) {
            throw new BadSettingException(
                    "--max-error needs --protocol live-tree or live-hub. For this protocol, give --rmse.");
        }
    }

    /** The RMSE or the bound that is wanted; 0 if there is none. */
    default double accuracy() {
        return this instanceof Distortion wanted
                ? Math.sqrt(wanted.meanSquare())
                : this instanceof MaxError max ? max.bound() : 0;
    }

    /** A bound on the error of every estimate of every sample. */
    record MaxError(double bound) implements Target {
        public MaxError {
            if (!(bound >= 1e-100 && bound <= 1e100)) {
                throw new BadSettingException("--max-error must be above 0, between 1e-100 and 1e100.");
            }
        }
    }

    /** A mean square error to reach, in as few bits as possible. */
    record Distortion(double meanSquare) implements Target {
        public Distortion {
            if (!(meanSquare >= 1e-200 && meanSquare <= 1e200)) {
                throw new BadSettingException("The target distortion must be above 0, between 1e-200 and 1e200"
                        + " (an RMSE between 1e-100 and 1e100).");
            }
        }

        /** Whether one block's distortion is at most 1.5 times the target. The margin is for the audit's noise. */
        public boolean metByBlock(double distortion) {
            return distortion <= 1.5 * meanSquare;
        }

        /**
         * Whether a run's distortion is at most 1.1 times the target. Each of its blocks must pass its own test too.
         */
        public boolean metByRun(double distortion) {
            return distortion <= 1.1 * meanSquare;
        }
    }

    /** A cap on each block's rate, to be spent on as little error as possible. */
    record Budget(double bitsPerSample) implements Target {
        public Budget {
            if (!(bitsPerSample >= 0 && bitsPerSample <= 1e6)) {
                throw new BadSettingException("--budget must be from 0 to 1,000,000 bits a sample.");
            }
        }

        /** The most bits that a block may take. */
        public long bits(int nodes, int length) {
            double samples = (double) nodes * length;
            long bits = (long) (bitsPerSample * samples);
            return bits / samples > bitsPerSample ? bits - 1 : bits;
        }
    }

    /** The paper's plan: so many rounds, each description with error d times its power. */
    record FixedPlan(int rounds, double localDistortion) implements Target {
        public FixedPlan {
            if (rounds < 0) {
                throw new BadSettingException("--rounds cannot be negative.");
            }
            if (!(localDistortion > 0 && localDistortion < 1)) {
                throw new BadSettingException("--local-distortion must lie between 0 and 1, both left out.");
            }
        }
    }
}
