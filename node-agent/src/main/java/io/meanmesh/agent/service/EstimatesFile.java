package io.meanmesh.agent.service;

import io.meanmesh.console.output.Backlog;
import io.meanmesh.console.output.GrowingCsv;
import io.meanmesh.console.output.OutputFile;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.Disk;
import io.meanmesh.transport.host.FileErrors;
import io.meanmesh.transport.host.SharedFolder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A CSV file that grows by each block's estimates. If it cannot be written, rows wait, and the node does its part. */
final class EstimatesFile {
    private static final Logger LOG = LoggerFactory.getLogger(EstimatesFile.class);
    private final Backlog<String> backlog;
    private long lastFirstTick = -1;

    /** The disk is the file's folder. */
    EstimatesFile(Disk disk, Path file, Backlog.Listener listener) throws IOException {
        GrowingCsv csv = new GrowingCsv(disk, String.valueOf(file.getFileName()), List.of("tick", "estimate"));
        csv.resume();
        backlog = new Backlog<>(file.toString(), csv::append, listener);
        // The header.
        backlog.add("", 0);
    }

    /** Refuses a file that can never be written. A full disk is only a warning in the log. */
    static EstimatesFile open(Path file) {
        try {
            return new EstimatesFile(SharedFolder.of(file), file, new Backlog.Listener() {
                @Override
                public void warn(String text) {
                    LOG.warn(text);
                }

                @Override
                public void caughtUp(String text) {
                    LOG.info(text);
                }
            });
        } catch (IOException e) {
            throw new BadInputException("Cannot write " + file + ": " + FileErrors.describe(e), e);
        }
    }

    /** An estimate that is NaN is left empty. A tick that a new live plan does again is written once. */
    void append(long firstTick, double[] estimate) {
        StringBuilder rows = new StringBuilder();
        for (int i = firstTick == lastFirstTick ? estimate.length : 0; i < estimate.length; i++) {
            rows.append(firstTick + i)
                    .append(',')
                    .append(OutputFile.number(estimate[i]))
                    .append('\n');
        }
        lastFirstTick = firstTick;
        backlog.add(rows.toString(), rows.length());
    }
}
