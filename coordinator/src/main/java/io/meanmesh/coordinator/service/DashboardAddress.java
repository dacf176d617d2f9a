package io.meanmesh.coordinator.service;

import io.meanmesh.transport.Disk;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The URL at which a coordinator serves, kept in its state folder: it takes a free port if the default is in use. */
final class DashboardAddress {
    private static final Logger LOG = LoggerFactory.getLogger(DashboardAddress.class);
    private static final String FILE = ".dashboard";

    private DashboardAddress() {}

    static void save(Disk disk, String url) {
        try {
            disk.replace(FILE, url.getBytes(StandardCharsets.UTF_8));
        } catch (IOException e) {
            LOG.debug("The status command will look for the dashboard at its configured address.", e);
        }
    }

    static Optional<String> read(Path state) {
        try {
            return Optional.of(Files.readString(state.resolve(FILE))).filter(url -> !url.isEmpty());
        } catch (IOException e) {
            return Optional.empty();
        }
    }
}
