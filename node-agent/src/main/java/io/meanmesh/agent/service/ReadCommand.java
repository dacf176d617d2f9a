package io.meanmesh.agent.service;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.console.CommandFailedException;
import io.meanmesh.console.ExitStatus;
import io.meanmesh.console.json.Json;
import io.meanmesh.console.option.UsedOptions;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.tcp.Address;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code meanmesh read}. */
@Command(
        name = "read",
        description = "Print the average that the agent on this machine holds now.",
        modelTransformer = ReadCommand.OwnOptions.class,
        footerHeading = "%nExamples:%n",
        footer = {"  meanmesh-agent read", "  meanmesh-agent read --config agent.yaml --json"},
        exitCodeListHeading = "%nExit status:%n",
        exitCodeList = {
            "0:the average is live",
            "1:no agent answers",
            "2:bad options",
            "3:the agent has no current average"
        })
public final class ReadCommand implements Callable<Integer> {
    private static final int TIMEOUT_MILLIS = 5000;
    private static final int MAX_BYTES = 4096;

    /** Enough for any sensor, and few enough to hide the rounding of doubles. */
    private static final MathContext DIGITS = new MathContext(7);

    @Spec
    CommandSpec spec;

    @Mixin
    AgentOptions options;

    @Option(
            names = "--quantity",
            paramLabel = "NAME",
            description = "In a cluster that has several. Default: the first.")
    String quantity = "";

    static final class OwnOptions extends UsedOptions {
        OwnOptions() {
            super("http|quantity");
        }
    }

    @Override
    public Integer call() {
        JsonNode answer = fetch(Objects.requireNonNullElse(options.http(), AgentOptions.DEFAULT_HTTP), quantity);
        boolean live = answer.path("state").asText().equals("live");
        if (options.common.json) {
            Json.print(answer, spec.commandLine().getOut());
        } else if (live) {
            spec.commandLine().getOut().println(describe(answer));
        } else {
            // Not on standard output, where a script would take it for the present average.
            spec.commandLine()
                    .getErr()
                    .println("The average is " + answer.path("state").asText() + ". "
                            + (answer.hasNonNull("average")
                                    ? "The last was " + describe(answer) + "."
                                    : answer.path("reason").asText("There has been none yet.")));
        }
        return live ? ExitStatus.DONE : ExitStatus.MISSED;
    }

    private static String describe(JsonNode answer) {
        String number = new BigDecimal(answer.path("average").asDouble(), DIGITS)
                .stripTrailingZeros()
                .toPlainString();
        return (number + " " + answer.path("unit").asText()).strip()
                + (answer.hasNonNull("node") ? " at " + answer.path("node").asText() : "") + " ("
                + NumberFormats.count(answer.path("contributors").asLong(), "contributor") + ", "
                + NumberFormats.seconds(answer.path("age_seconds").asDouble()) + " old)";
    }

    private static JsonNode fetch(Address address, String quantity) {
        String advice = " Start the agent, with \"http: " + address + "\" in its config, or give --http HOST:PORT.";
        try {
            URLConnection connection = URI.create("http://" + address + "/api/average?quantity="
                            + URLEncoder.encode(quantity, StandardCharsets.UTF_8))
                    .toURL()
                    .openConnection(Proxy.NO_PROXY);
            connection.setConnectTimeout(TIMEOUT_MILLIS);
            connection.setReadTimeout(TIMEOUT_MILLIS);
            try (InputStream body = connection.getInputStream()) {
                JsonNode answer = Json.parse(new String(body.readNBytes(MAX_BYTES), StandardCharsets.UTF_8));
                if (!answer.hasNonNull("state")) {
                    throw new FileNotFoundException();
                }
                return answer;
            }
        } catch (JacksonException | FileNotFoundException e) {
            if (!quantity.isEmpty()) {
                List<String> names = fetch(address, "")
                        .path("quantities")
                        .valueStream()
                        .map(JsonNode::asText)
                        .toList();
                throw new BadInputException(
                        "There is no quantity \"" + quantity + "\". "
                                + (names.isEmpty()
                                        ? "This cluster names none."
                                        : "There are " + String.join(", ", names) + "."),
                        e);
            }
            throw new CommandFailedException("What answers at " + address + " is no agent." + advice, e);
        } catch (IOException e) {
            throw new CommandFailedException(
                    "No agent answers at " + address + ": " + e.getMessage() + "." + advice, e);
        }
    }
}
