package io.meanmesh.hal.chip;

import java.util.EnumSet;
import java.util.Set;

/** A simulated chip. It is in its power-on state when it is made. */
public interface Chip {
    /** Forgets all that was written, as after a loss of power. */
    default void powerUp() {}

    /** Lets time pass, in which a conversion may end. */
    default void advance(int micros) {}

    /** The troubles that make a difference to this chip. */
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
        /** The bytes that come out while these go in, with the chip selected throughout. */
        byte[] transfer(byte[] input, int hertz);
    }

    /** A thermometer on a 1-Wire bus. */
    interface OnOneWire extends Chip {
        void startConversion();

        /** Nine bytes, the last a checksum. */
        byte[] scratchpad();
    }
}
