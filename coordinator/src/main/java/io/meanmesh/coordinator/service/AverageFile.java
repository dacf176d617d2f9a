package io.meanmesh.coordinator.service;

import io.meanmesh.coordinator.run.AverageColumns;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.proto.host.FileErrors;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A coordinator's {@code --output}: CSV that grows by each block, across restarts. */
public final class AverageFile implements Telemetry {
    private static final Logger LOG = LoggerFactory.getLogger(AverageFile.class);

    private static final int MAX_UNSTORED_SAMPLES = 4 * BlockResult.MAX_STRETCH;

    private final Path file;
    private final GrowingCsv csv;
    private final boolean details;

    /** The time of the last row that an earlier process wrote. */
    private final Instant writtenUntil;

    private boolean failing;

    /**
     * @param quantities their names; none if the cluster names none
     * @param last the last block stored, of which a crash may have kept some rows from the file */
    public AverageFile(Path file, List<String> quantities, boolean details, Optional<BlockResult> last) {
        this.file = file;
        this.details = details;
        csv = new GrowingCsv(file, AverageColumns.header(quantities, details));
        try {
            String time = csv.open();
            writtenUntil = parse(time);
            // Where the file has been moved away or emptied, the last block's rows have gone with it.
            List<String> rows = last.filter(block -> !block.settings().isLive()
                            && block.quantities().equals(quantities)
                            && (!writtenUntil.equals(Instant.MIN) || block.index() == 0))
                    .map(this::rows)
                    .orElse(List.of());
            int written = IntStream.range(0, rows.size())
                    .filter(row -> rows.get(row).startsWith(time + ","))
                    .findFirst()
                    .orElse(-1);
            csv.append(String.join("", rows.subList(written + 1, rows.size())));
        } catch (IOException e) {
            throw new BadInputException("Cannot write " + file + ": " + FileErrors.describe(e), e);
        }
    }

    @Override
    public void block(BlockResult result) {
        if (!result.settings().isLive()) {
            write(result, rows(result));
        }
    }

    /** A live plan's rows are written as they come. After a restart, those that the journal lacks are here already. */
    @Override
    public void current(BlockResult result) {
        List<String> rows = rows(result);
        int first = 0;
        while (first < rows.size() && isWritten(result.slot(), first)) {
            first++;
        }
        write(result, rows.subList(first, rows.size()));
    }

    private boolean isWritten(BlockSlot slot, int sample) {
        Duration ahead = Duration.between(slot.time(sample), writtenUntil);
        // Further ahead than the journal can lag, it is the wall clock that has jumped back.
        return ahead.compareTo(Duration.ofNanos(-slot.intervalNanos() / 2)) > 0
                && ahead.compareTo(Duration.ofNanos(slot.intervalNanos()).multipliedBy(MAX_UNSTORED_SAMPLES)) < 0;
    }

    private void write(BlockResult result, List<String> rows) {
        try {
            csv.append(String.join("", rows));
            failing = false;
        } catch (IOException e) {
            if (!failing || !result.settings().isLive()) {
                LOG.warn("Block " + result.index() + " is missing from " + file + ": " + FileErrors.describe(e));
            }
            failing = true;
        }
    }

    private static Instant parse(String time) {
        try {
            return Instant.parse(time);
        } catch (DateTimeParseException headerOrNothing) {
            return Instant.MIN;
        }
    }

    private List<String> rows(BlockResult block) {
        return IntStream.range(0, block.length())
                .mapToObj(i ->
                        block.slot().time(i) + "," + String.join(",", AverageColumns.cells(block, i, details)) + "\n")
                .toList();
    }
}
