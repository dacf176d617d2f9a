package io.meanmesh.console.option;

import io.meanmesh.averaging.BadSettingException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that says how soon a dead node is noticed. */
public final class HeartbeatOption {
    private static final Duration MIN = Duration.ofMillis(10);
    private static final Duration MAX = Duration.ofDays(366);

    @Option(
            names = "--heartbeat",
            paramLabel = "TIME",
            description = "How long a link may be silent. A dead node is dropped within three times this."
                    + " Default, live: 60 samples, and at least 10s.")
    @Nullable
    Duration heartbeat;

    /** 0 if it is not given. */
    public long nanos() {
        if (heartbeat != null && (heartbeat.compareTo(MIN) < 0 || heartbeat.compareTo(MAX) > 0)) {
            throw new BadSettingException("--heartbeat must be from 10ms to a year.");
        }
        return heartbeat == null ? 0 : heartbeat.toNanos();
    }
}
