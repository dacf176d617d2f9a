package io.meanmesh.hal.chip;

/** What can be done to a simulated chip. It lasts until another is set. */
public enum ChipFault {
    NONE,
    /** Nothing answers. The chip starts afresh when it is back. */
    UNPLUGGED,
    /** I²C transfers fail; on the other buses, which cannot tell, a bit is flipped. */
    NOISE,
    /** The chip loses power in every conversion. */
    BROWNOUT,
    /** Conversions never end. */
    STUCK,
    /** Every bit reads as 0. */
    LINE_LOW
}
