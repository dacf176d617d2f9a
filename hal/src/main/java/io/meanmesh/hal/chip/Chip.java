package io.meanmesh.hal.chip;

import java.util.EnumSet;
import java.util.Set;

/** A simulated chip. It is in its power-on state when it is made. */
public interface Chip {
    /** Returns to the power-on state, as after a loss of power. */
    default void powerUp() {}

    /** Moves the chip's clock on, which may end a running conversion. */
    default void advance(int micros) {}

    /** The faults that can be simulated on this chip. */
    default Set<ChipFault> supportedFaults() {
        return EnumSet.allOf(ChipFault.class);
    }

    /** A chip on an I²C bus. Each call is one transfer, from start to stop. */
    interface OnI2c extends Chip {
        void write(byte[] bytes, int offset, int length);

        void read(byte[] bytes, int offset, int length);
    }

    /** A chip on an SPI bus. */
    interface OnSpi extends Chip {
        /** Clocks these bytes into the chip, which stays selected throughout, and returns the bytes that it sends. */
        byte[] transfer(byte[] input, int hertz);
    }

    /** A thermometer on a 1-Wire bus. */
    interface OnOneWire extends Chip {
        void startConversion();

        /** The chip's nine bytes of memory, the last of which is a checksum. */
        byte[] scratchpad();
    }
}
