package io.meanmesh.simulator.field;

import io.meanmesh.coordinator.journal.JournalReader;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.service.AverageFile;
import io.meanmesh.transport.Clock;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;

/**
 * The referee at the coordinator's {@code --output}: the shipped writer fills a file on a simulated disk, which must
 * end with one whole row for each stored tick.
 */
final class OutputCheck {
    private static final Path FILE = Path.of("average.csv");

    private final RunSetup setup;
    private final MemoryDisk disk;

    OutputCheck(RunSetup setup, MemoryDisk disk) {
        this.setup = setup;
        this.disk = disk;
    }

    /** The writer of a coordinator that starts now. */
    Telemetry open(MemoryDisk state, Clock clock) throws IOException {
        return new AverageFile(
                disk,
                FILE,
                setup.quantities().names(),
                false,
                new JournalReader(state),
                Instant.ofEpochMilli(clock.wallMillis()),
                new Telemetry() {});
    }

    /** @param faults all that have begun. Rows are told apart by their times, so a clock jump excuses their number. */
    void finished(long storedTicks, List<FaultInjector.Span> faults, long now) {
        String text = new String(disk.copy().getOrDefault(FILE.toString(), new byte[0]), StandardCharsets.UTF_8);
        List<String> rows = text.lines().skip(1).toList();
        Pattern whole = Pattern.compile("[-+\\d]+T[\\d:.]+Z(,(-?[\\d.]+(E-?\\d+)?)?){"
                + setup.quantities().shown().size() + "}");
        rows.stream().filter(whole.asMatchPredicate().negate()).findFirst().ifPresent(row -> {
            throw new Referee.Violation(FILE + " has the torn row " + row);
        });
        boolean excused = faults.stream()
                .filter(span -> span.fault().hosts().contains(setup.nodes()))
                .anyMatch(span -> span.fault().kind() == Fault.Kind.CLOCK_JUMP
                        || (span.fault().kind() == Fault.Kind.FULL_DISK && span.to() >= now));
        if (!excused && rows.size() != storedTicks) {
            throw new Referee.Violation(FILE + " has " + rows.size() + " rows for " + storedTicks + " ticks");
        }
    }
}
