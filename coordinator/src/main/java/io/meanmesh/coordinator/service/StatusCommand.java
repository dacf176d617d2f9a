package io.meanmesh.coordinator.service;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.ExitStatus;
import io.meanmesh.console.json.Json;
import io.meanmesh.console.option.UsedOptions;
import io.meanmesh.coordinator.http.WebServer;
import io.meanmesh.coordinator.status.StatusClient;
import io.meanmesh.coordinator.status.StatusText;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code meanmesh status}. */
@Command(
        name = "status",
        description = "Say whether all is well in a running cluster, with its averages and each node's problem.",
        modelTransformer = StatusCommand.OwnOptions.class,
        footerHeading = "%nExamples:%n",
        footer = {
            "  meanmesh status --config coordinator.yaml",
            "  meanmesh status --url http://hub.local:7480 --http-token-file token --json"
        },
        exitCodeListHeading = "%nExit status:%n",
        exitCodeList = {"0:all is well", "1:no coordinator answers", "2:bad options", "3:something needs attention"})
public final class StatusCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Option(
            names = "--url",
            paramLabel = "URL",
            description = "The dashboard's address. Default: that of --config, or http://127.0.0.1:7480.")
    @Nullable
    String url;

    @Mixin
    CoordinatorOptions options;

    static final class OwnOptions extends UsedOptions {
        OwnOptions() {
            super("url|http-token-file");
        }
    }

    @Override
    public Integer call() {
        JsonNode summary = new StatusClient(
                        url != null ? url : configuredUrl(), options.monitoring.token(), options.monitoring.certificate)
                .fetch();
        if (options.common.json) {
            Json.print(summary, spec.commandLine().getOut());
        } else {
            StatusText.print(summary, spec.commandLine().getOut());
        }
        return summary.at("/status/state").asText().equals("ok") ? ExitStatus.DONE : ExitStatus.MISSED;
    }

    private String configuredUrl() {
        WebServer.Access access = options.monitoring.access(true);
        if (access == null) {
            throw new BadSettingException("--http is off, so the coordinator cannot be asked. Give it an address.");
        }
        boolean isPortChosen =
                options.monitoring.http == null || access.address().port() == 0;
        return Optional.ofNullable(isPortChosen ? options.state : null)
                .flatMap(DashboardAddress::read)
                .orElse(access.url(access.address()));
    }
}
