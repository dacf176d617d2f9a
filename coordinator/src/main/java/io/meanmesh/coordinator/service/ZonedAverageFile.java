package io.meanmesh.coordinator.service;

import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.hal.BadInputException;
import java.util.List;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A coordinator's {@code --output} where a quantity stands for each zone. Its columns are known only once the nodes
 * have joined, and change when a zone comes or goes. The earlier rows are then set aside, as after any change of
 * columns.
 */
final class ZonedAverageFile implements Telemetry {
    private static final Logger LOG = LoggerFactory.getLogger(ZonedAverageFile.class);

    private final Function<List<String>, AverageFile> opener;
    private List<String> names = List.of();
    private Telemetry file = new Telemetry() {};

    /** @param opener opens the file for quantities of these names, or throws {@link BadInputException} */
    ZonedAverageFile(Function<List<String>, AverageFile> opener) {
        this.opener = opener;
    }

    @Override
    public void block(BlockResult result) {
        file.block(result);
    }

    @Override
    public void current(BlockResult result) {
        if (!result.names().equals(names)) {
            file.finished(Traffic.NONE);
            file = new Telemetry() {};
            names = result.names();
            try {
                file = opener.apply(names);
            } catch (BadInputException e) {
                LOG.error(e.getMessage() + " It gets no rows until the coordinator restarts.");
            }
        }
        file.current(result);
    }

    @Override
    public void finished(Traffic traffic) {
        file.finished(traffic);
    }
}
