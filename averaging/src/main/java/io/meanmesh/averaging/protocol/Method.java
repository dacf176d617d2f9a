package io.meanmesh.averaging.protocol;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.codec.DescriptionSize;
import io.meanmesh.averaging.schedule.Schedule;
import io.meanmesh.averaging.schedule.Schedules;

/**
 * The choices that every protocol shares.
 *
 * @param schedule how pairwise protocols pick edges
 * @param sideInformation whether what the receiver already knows may shorten a description
 * @param transform whether signals may be coded in a transform domain
 * @param messageBits the cap on each description; {@link #NO_CAP} for none
 */
public record Method(
        Codec codec, Schedule schedule, boolean sideInformation, boolean transform, long messageBits, long seed) {
    public static final long NO_CAP = Long.MAX_VALUE;

    public Method {
        if (messageBits < 1) {
            throw new BadSettingException("--message-bits must be at least 1.");
        }
    }

    /** The defaults of the command line. */
    public static Method standard(long seed) {
        return new Method(Codecs.TRELLIS, Schedules.RANDOM, true, true, NO_CAP, seed);
    }

    /** The same choices, with another codec. */
    public Method with(Codec other) {
        return new Method(other, schedule, sideInformation, transform, messageBits, seed);
    }

    public boolean capped() {
        return messageBits != NO_CAP;
    }

    /** The most bits that one description of a block may take: the user's cap, or else more than any needs. */
    public long ceiling(int length) {
        return Math.min(messageBits, DescriptionSize.maxBits(length));
    }
}
