package io.meanmesh.agent.service;

import io.meanmesh.console.CommandRunner;
import io.meanmesh.console.Version;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The entry point of the agent's package, which holds none of the coordinator's libraries. */
@Command(
        name = "meanmesh-agent",
        description = "One node of a meanmesh cluster.",
        subcommands = {
            AgentCommand.class,
            DoctorCommand.class,
            SurveyCommand.class,
            ReadCommand.class,
            ModemDeviceCommand.class
        },
        mixinStandardHelpOptions = true,
        versionProvider = Version.class,
        resourceBundle = "io.meanmesh.console.Help",
        scope = ScopeType.INHERIT,
        sortOptions = false,
        abbreviateSynopsis = true,
        usageHelpWidth = 100)
public final class AgentMain {
    private AgentMain() {}

    public static void main(String[] arguments) {
        System.exit(new CommandRunner(
                        AgentMain::new,
                        failure -> false,
                        CommandRunner.writer(System.out),
                        CommandRunner.writer(System.err),
                        arguments)
                .run());
    }
}
