package io.meanmesh.datasets.sensor;

import io.meanmesh.datasets.replay.RecordedColumn;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.device.Driver;
import io.meanmesh.hal.device.Reason;
import io.meanmesh.hal.device.SensorException;
import io.meanmesh.hal.device.SensorSpec;
import java.nio.file.Files;
import java.nio.file.Path;

/** The {@code replay:} sensor, which reads row n of one column of a file at tick n. */
final class ReplayDriver implements Driver {
    private static final String SYNTAX = "replay:FILE:COLUMN, such as replay:lab.csv:mote7";

    private final Path file;
    private final RecordedColumn column;

    private ReplayDriver(Path file, String column) {
        this.file = file;
        this.column = RecordedColumn.open(file, column);
    }

    /** Parses a spec. Both names may hold colons, so the file's is the longest prefix that names an existing file. */
    static ReplayDriver of(SensorSpec spec) {
        String fieldsText = spec.fieldsText();
        int last = fieldsText.lastIndexOf(':');
        if (last <= 0 || last == fieldsText.length() - 1 || Files.isRegularFile(spec.file(fieldsText))) {
            throw spec.syntaxError(SYNTAX);
        }
        int colon = last;
        while (colon > 0 && !Files.isRegularFile(spec.file(fieldsText.substring(0, colon)))) {
            colon = fieldsText.lastIndexOf(':', colon - 1);
        }
        colon = colon > 0 ? colon : last;
        return new ReplayDriver(spec.file(fieldsText.substring(0, colon)), fieldsText.substring(colon + 1));
    }

    @Override
    public double read(long tick) throws SensorException {
        if (tick < 0 || tick >= column.length()) {
            throw new SensorException(
                    Reason.NO_DATA,
                    file + " has " + column.length() + " rows, and none for sample " + tick
                            + ". Replay a longer file, or start a new run.");
        }
        double reading;
        try {
            reading = column.read(tick);
        } catch (BadInputException e) {
            throw new SensorException(Reason.IO_ERROR, String.valueOf(e.getMessage()));
        }
        if (Double.isNaN(reading)) {
            throw new SensorException(
                    Reason.NO_DATA,
                    file + " has a gap at sample " + tick + ". Fill it in, or let it count as missing.");
        }
        return reading;
    }

    @Override
    public String unit() {
        return column.unit();
    }

    @Override
    public void close() {
        column.close();
    }
}
