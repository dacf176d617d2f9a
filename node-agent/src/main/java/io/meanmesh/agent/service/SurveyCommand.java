package io.meanmesh.agent.service;

import io.meanmesh.console.CommandFailedException;
import io.meanmesh.console.ExitStatus;
import io.meanmesh.console.Logging;
import io.meanmesh.console.ShutdownHook;
import io.meanmesh.console.option.RadioSpec;
import io.meanmesh.console.option.UsedOptions;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.cipher.NodeKeys;
import io.meanmesh.transport.datagram.LinkSurvey;
import io.meanmesh.transport.datagram.RadioSetup;
import io.meanmesh.transport.datagram.SurveyReplies;
import io.meanmesh.transport.host.FileDisk;
import io.meanmesh.transport.host.FileErrors;
import io.meanmesh.transport.tcp.TcpNetwork;
import io.meanmesh.transport.tcp.TcpPort;
import java.io.IOException;
import java.io.PrintWriter;
import java.security.SecureRandom;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code meanmesh survey}. */
@Command(
        name = "survey",
        description = "List the nodes that this one's radio reaches, with the signal and the loss in both directions."
                + " Stop this node's agent first, and leave the others' running.",
        modelTransformer = SurveyCommand.OwnOptions.class,
        exitCodeListHeading = "%nExit status:%n",
        exitCodeList = {"0:a node has answered", "1:the survey was cut short", "2:bad options", "3:no node has answered"
        },
        footerHeading = "%nExamples:%n",
        footer = {"  meanmesh survey --config agent.yaml", "  meanmesh survey --config agent.yaml --probes 50 --json"})
public final class SurveyCommand implements Callable<Integer> {
    private static final Logger LOG = LoggerFactory.getLogger(SurveyCommand.class);

    @Spec
    CommandSpec spec;

    @Mixin
    AgentOptions options;

    @Option(
            names = "--probes",
            paramLabel = "N",
            description = "How many packets to send. Default: 20, or fewer where the duty cycle is tight.")
    @Nullable
    Integer probes;

    private final CompletableFuture<LinkSurvey.Result> result = new CompletableFuture<>();

    static final class OwnOptions extends UsedOptions {
        OwnOptions() {
            super("probes|radio.*|region|spreading-factor|frequency|bandwidth|power|duty-cycle|bit-rate|tx-delay|spool"
                    + "|name|insecure");
        }
    }

    @Override
    public Integer call() {
        Logging.forService(spec.commandLine().getErr());
        RadioSpec radio = options.radioSpec();
        if (radio == null) {
            throw new BadInputException("A survey needs a radio. Give --config agent.yaml of a node that has one.");
        }
        if (probes != null && (probes < 1 || probes > SurveyReplies.MAX_PROBES)) {
            throw new BadInputException("--probes is from 1 to " + SurveyReplies.MAX_PROBES + ".");
        }
        return run(radio, options.radioKeys(options.tls()));
    }

    private int run(RadioSpec radioSpec, NodeKeys keys) {
        try (FileDisk disk = options.spool == null ? null : new FileDisk(options.spool);
                TcpNetwork network = new TcpNetwork(1)) {
            TcpPort port = network.port(null, 0, problem -> {});
            Clock clock = port.clock(result::completeExceptionally);
            Radio radio = RadioDrivers.open(radioSpec, options.radio.modem, port, clock, LOG);
            LinkSurvey survey =
                    new LinkSurvey(new RadioSetup(radio, keys, new SecureRandom(), disk, false), clock, LOG);
            int count = Objects.requireNonNullElse(probes, LinkSurvey.defaultProbes(radio.traits()));
            LOG.info("Sending " + NumberFormats.count(count, "probe") + ". Ctrl-C ends the survey early.");
            clock.after(0, () -> survey.start(count, result::complete));
            try (ShutdownHook shutdown = new ShutdownHook(() -> clock.after(0, survey::stop))) {
                int status = report(result.join());
                return shutdown.requested() ? ExitStatus.FAILED : status;
            }
        } catch (IOException e) {
            throw new BadInputException(
                    "Cannot use the spool " + options.spool + ", which has the radio's key and airtime: "
                            + FileErrors.describe(e) + " Stop this node's agent, and run the survey as its user.",
                    e);
        }
    }

    private int report(LinkSurvey.Result found) {
        String problem =
                switch (found.end()) {
                    case COMPLETE, STOPPED -> "";
                    case OUT_OF_AIRTIME -> "The duty cycle has no room for another probe. Try again in an hour.";
                    case BUSY ->
                        "The radio takes no packet: its modem has failed, or its channel is never clear. Try"
                                + " \"meanmesh doctor\".";
                };
        if (found.probes() > 0) {
            PrintWriter out = spec.commandLine().getOut();
            SurveyReport.print(found, options.common.json, out);
            out.flush();
        }
        if (!problem.isEmpty()) {
            throw new CommandFailedException(problem);
        }
        return found.links().stream().anyMatch(link -> link.in().heard() > 0) ? ExitStatus.DONE : ExitStatus.MISSED;
    }
}
