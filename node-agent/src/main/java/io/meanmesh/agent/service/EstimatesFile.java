package io.meanmesh.agent.service;

import io.meanmesh.agent.EstimateListener;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.proto.host.FileErrors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A CSV file that grows by each stored block's estimates. If it cannot be written, the node still does its part. */
final class EstimatesFile implements EstimateListener {
    private static final Logger LOG = LoggerFactory.getLogger(EstimatesFile.class);
    private final Path file;

    EstimatesFile(Path file) {
        this.file = file;
        try {
            append("");
        } catch (IOException e) {
            throw new BadInputException("Cannot write " + file + ": " + FileErrors.describe(e), e);
        }
    }

    @Override
    public void committed(Result result) {
        StringBuilder rows = new StringBuilder();
        for (int i = 0; i < result.estimate().length; i++) {
            rows.append(result.firstTick() + i)
                    .append(',')
                    .append(result.estimate()[i])
                    .append('\n');
        }
        try {
            append(rows.toString());
        } catch (IOException e) {
            LOG.warn("Block " + result.block() + " is missing from " + file + ": " + FileErrors.describe(e));
        }
    }

    private void append(String rows) throws IOException {
        String header = Files.exists(file) && Files.size(file) > 0 ? "" : "tick,estimate\n";
        Files.writeString(file, header + rows, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    }
}
