package io.meanmesh.cli.modems;

import io.meanmesh.console.CommandFailedException;
import io.meanmesh.console.output.OutputFile;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.simulator.modem.Transmission;
import io.meanmesh.transport.host.FileErrors;
import io.meanmesh.transport.kiss.Dialect;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** A CSV file of transmissions, with the columns of {@code simulate --packets}. Each row is written at once. */
final class TransmissionFile implements Consumer<Transmission> {
    private final Path file;
    private final Dialect dialect;
    private final List<String> names;

    TransmissionFile(Path file, Dialect dialect, List<String> names) {
        this.file = file;
        this.dialect = dialect;
        this.names = names;
        try {
            Files.writeString(file, "seconds,node,bytes,airtime_seconds,kind,heard_by,settings\n");
        } catch (IOException e) {
            throw new BadInputException("Cannot write " + file + ": " + FileErrors.describe(e), e);
        }
    }

    @Override
    public void accept(Transmission sent) {
        String row = String.format(
                Locale.ROOT,
                "%.6f,%s,%d,%.6f,%s,%s,%s\n",
                sent.seconds(),
                OutputFile.text(names.get(sent.modem())),
                sent.bytes(),
                sent.airSeconds(),
                dialect,
                OutputFile.text(sent.heardBy().stream().map(names::get).collect(Collectors.joining(";"))),
                sent.settings());
        try {
            Files.writeString(file, row, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        } catch (IOException e) {
            throw new CommandFailedException("Cannot write " + file + ": " + FileErrors.describe(e), e);
        }
    }
}
