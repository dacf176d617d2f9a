package io.meanmesh.datasets.time;

import io.meanmesh.datasets.table.Timestamp;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads an input's times that have no zone. Given a zone, it converts them to UTC. Otherwise it leaves them as written,
 * and notes where they pass twice through an hour that some zone repeats.
 */
public final class DaylightSaving {
    private static final long HOUR = 3600 * Timestamp.MICROS_PER_SECOND;

    /** Times that turn back so often in other hours are merely out of order. It also bounds the search of all zones. */
    private static final int MAX_OTHER_TURNS = 20;

    /** Many zones change together. A message names the machine's own, or one that readers know, if it fits. */
    private static final List<String> WELL_KNOWN =
            List.of("Europe/Berlin", "Europe/London", "Europe/Athens", "America/New_York", "Australia/Sydney");

    private final @Nullable ZoneId zone;
    private final List<Repeat> repeats = new ArrayList<>();
    private int otherTurns;

    /**
     * An hour that the times pass twice, and a zone that repeats it.
     *
     * @param byEnd whether rows are labelled with their hour's end, as a utility's are, so that only that time repeats
     */
    private record Repeat(ZoneOffsetTransition hour, ZoneId zone, boolean byEnd) {
        boolean contains(long local) {
            LocalDateTime time = dateTime(local);
            return byEnd
                    ? time.equals(hour.getDateTimeBefore())
                    : !time.isBefore(hour.getDateTimeAfter()) && time.isBefore(hour.getDateTimeBefore());
        }
    }

    public DaylightSaving(@Nullable ZoneId zone) {
        this.zone = zone;
    }

    boolean hasZone() {
        return zone != null;
    }

    /** Whether a time as written was found to stand for two instants. */
    public boolean isRepeated(long local) {
        return otherTurns < MAX_OTHER_TURNS && repeats.stream().anyMatch(repeat -> repeat.contains(local));
    }

    /** What the user should be told, if an hour was found to come twice. */
    public Optional<String> doubt() {
        return repeats.stream()
                .filter(repeat -> otherTurns < MAX_OTHER_TURNS)
                .findFirst()
                .map(first -> "The hour from "
                        + first.hour().getDateTimeAfter().toString().replace('T', ' ')
                        + " comes twice, as when daylight saving ends"
                        + (repeats.size() > 1 ? " (" + repeats.size() + " such hours in all)" : "")
                        + ", and its two sets of readings are merged. To keep them apart, "
                        + (first.byEnd()
                                ? "write the times with their offsets, or in UTC."
                                : "give the clock's zone, such as --time-zone " + first.zone() + "."));
    }

    private void noteTurn(long from, long to) {
        if (otherTurns >= MAX_OTHER_TURNS || isRepeated(from) || isRepeated(to)) {
            return;
        }
        findRepeat(from, to, false)
                .or(() -> findRepeat(from, to, true))
                .ifPresentOrElse(repeats::add, () -> otherTurns++);
    }

    private static Optional<Repeat> findRepeat(long from, long to, boolean byEnd) {
        return Stream.of(List.of(ZoneId.systemDefault().getId()), WELL_KNOWN, ZoneId.getAvailableZoneIds())
                .flatMap(names -> names.stream().sorted())
                .map(ZoneId::of)
                .flatMap(each -> Stream.ofNullable(each.getRules().getTransition(dateTime(byEnd ? to - 1 : to)))
                        .filter(ZoneOffsetTransition::isOverlap)
                        .map(hour -> new Repeat(hour, each, byEnd)))
                .filter(repeat -> repeat.contains(from) && repeat.contains(to))
                .findFirst();
    }

    private static LocalDateTime dateTime(long local) {
        return LocalDateTime.ofEpochSecond(Math.floorDiv(local, Timestamp.MICROS_PER_SECOND), 0, ZoneOffset.UTC);
    }

    /** One node's times, in the order of its rows. Only that order tells the two passes of an hour apart. */
    final class Clock {
        private boolean started;
        private long last;

        /** The sign of the last step that was not 0. */
        private int direction;

        // The repeated hour that the last time was in; how it was entered; whether the times have turned back in it.
        private @Nullable ZoneOffsetTransition hour;
        private boolean newestFirst;
        private boolean turned;

        /**
         * Converts the next time.
         *
         * @throws DateTimeException if the zone skips it
         */
        long next(long local) {
            long step = started ? local - last : HOUR;
            long micros = local;
            if (zone != null) {
                micros -= offset(zone, dateTime(local), step).getTotalSeconds() * Timestamp.MICROS_PER_SECOND;
            } else if (Math.abs(step) < HOUR && (step == 0 || Long.signum(step) == -direction)) {
                noteTurn(last, local);
            }
            direction = started && step != 0 ? Long.signum(step) : direction;
            started = true;
            last = local;
            return micros;
        }

        private ZoneOffset offset(ZoneId in, LocalDateTime time, long step) {
            ZoneOffsetTransition before = hour;
            hour = in.getRules().getTransition(time);
            if (hour == null) {
                return in.getRules().getOffset(time);
            }
            if (hour.isGap()) {
                throw new DateTimeException("does not exist in " + in + ", where daylight saving skips that hour");
            }
            boolean enters = !hour.equals(before);
            newestFirst = enters ? step < 0 : newestFirst;
            turned = !enters && (turned || (newestFirst ? step > 0 : step < 0));
            boolean secondPass = turned || step == 0;
            return secondPass == newestFirst ? hour.getOffsetBefore() : hour.getOffsetAfter();
        }
    }
}
