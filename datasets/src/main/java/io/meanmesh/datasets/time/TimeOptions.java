package io.meanmesh.datasets.time;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a table's times before it is read.
 *
 * @param interval the width of a bin; null without {@code --interval}
 * @param dayFirst null to tell from the times
 * @param daylightSaving shared by all the tables of an input
 */
public record TimeOptions(
        @Nullable Duration interval, @Nullable Boolean dayFirst, DaylightSaving daylightSaving) {}
