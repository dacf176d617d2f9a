package io.meanmesh.averaging.belief;

/** What a belief's band stands for. */
public enum BandUse {
    /** No sample may be further off. */
    BOUND,
    /** The block's RMS, of an error that stands alone, as the root's does. */
    RMS,
    /** The block's RMS, of an error that is added to those of a few other nodes. */
    FEW_SUMMED_RMS,
    /** The block's RMS, of an error that is added to those of many other nodes. */
    SUMMED_RMS
}
