package io.meanmesh.agent.service;

import io.meanmesh.console.output.OutputFile;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.proto.host.FileErrors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A CSV file that grows by each block's estimates. If it cannot be written, the node still does its part. */
final class EstimatesFile {
    private static final Logger LOG = LoggerFactory.getLogger(EstimatesFile.class);
    private final Path file;
    private long lastFirstTick = -1;
    private boolean failing;

    EstimatesFile(Path file) {
        this.file = file;
        try {
            append("");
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
        try {
            append(rows.toString());
            failing = false;
        } catch (IOException e) {
            if (!failing) {
                LOG.warn("From tick " + firstTick + ", estimates are missing from " + file + ": "
                        + FileErrors.describe(e));
            }
            failing = true;
        }
    }

    private void append(String rows) throws IOException {
        String header = Files.exists(file) && Files.size(file) > 0 ? "" : "tick,estimate\n";
        Files.writeString(file, header + rows, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    }
}
