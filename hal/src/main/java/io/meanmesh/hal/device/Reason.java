package io.meanmesh.hal.device;

/** Why a reading is missing. The names are stable, so that they can be counted and reported. */
public enum Reason {
    /** Nothing answers at the address, or the sensor's file is not there. */
    NO_DEVICE,
    /** The I²C, SPI or 1-Wire bus is not enabled. */
    NO_BUS,
    /** This user may not open the bus or file. */
    NO_PERMISSION,
    /** Pi4J's provider, or its native library, cannot be loaded. */
    NO_PROVIDER,
    /** The chip that answers is not the one that the spec names. */
    WRONG_CHIP,
    /** A transfer failed, a conversion never ended, or the answer makes no sense. */
    IO_ERROR,
    /** The bytes were damaged on the wire. */
    BAD_CHECKSUM,
    /** The chip lost power, and gave its power-on value. */
    POWER_ON_VALUE,
    /** The data line is held low. */
    LINE_LOW,
    /** The file has no reading for this tick, or the topic has had none yet. */
    NO_DATA,
    /** The reading is outside the range that the user gave as valid. */
    OUT_OF_RANGE,
    /** A read has not returned. */
    TIMEOUT,
    /** The last reading is too old to stand. */
    STALE,
    /** A message or a program's output does not hold the number that the spec names. */
    BAD_DATA
}
