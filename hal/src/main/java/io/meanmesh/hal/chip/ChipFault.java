package io.meanmesh.hal.chip;

/**
 * A fault that can be injected into a simulated chip. Users type these names in {@code sim:} specs, in lower case and
 * with hyphens, so renaming a constant changes the spec syntax.
 */
public enum ChipFault {
    NONE,
    /** Nothing answers. The chip is in its power-on state when it is plugged in again. */
    UNPLUGGED,
    /** I²C transfers fail. SPI and 1-Wire have no acknowledgement, so there a bit is flipped. */
    NOISE,
    /** The chip loses power in every conversion. */
    BROWNOUT,
    /** Conversions never end. */
    STUCK,
    /** Every bit reads as 0. */
    LINE_LOW
}
