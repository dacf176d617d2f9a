package io.meanmesh.cli;

import io.meanmesh.agent.service.AgentCommand;
import io.meanmesh.agent.service.DoctorCommand;
import io.meanmesh.agent.service.ReadCommand;
import io.meanmesh.agent.service.SurveyCommand;
import io.meanmesh.cli.init.InitCommand;
import io.meanmesh.cli.inspect.InspectCommand;
import io.meanmesh.cli.modems.ModemsCommand;
import io.meanmesh.cli.plan.PlanCommand;
import io.meanmesh.cli.run.RunCommand;
import io.meanmesh.cli.run.SimulateCommand;
import io.meanmesh.cli.runs.RunsCommand;
import io.meanmesh.cli.sweep.SweepCommand;
import io.meanmesh.console.CommandRunner;
import io.meanmesh.console.ConfigFile;
import io.meanmesh.console.Version;
import io.meanmesh.coordinator.service.BackupCommand;
import io.meanmesh.coordinator.service.CoordinatorCommand;
import io.meanmesh.coordinator.service.CoordinatorDoctor;
import io.meanmesh.coordinator.service.RestoreCommand;
import io.meanmesh.coordinator.service.StatusCommand;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.simulator.RunFailedException;
import java.io.PrintWriter;
import java.nio.file.InvalidPathException;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The entry point of {@code meanmesh}. It lists the commands and runs the one that the arguments name. */
@Command(
        name = "meanmesh",
        description = "Every node of a sensor network learns the average of all nodes' signals, in few bits.",
        mixinStandardHelpOptions = true,
        versionProvider = Version.class,
        resourceBundle = "io.meanmesh.console.Help",
        scope = ScopeType.INHERIT,
        sortOptions = false,
        abbreviateSynopsis = true,
        usageHelpWidth = 100,
        exitCodeListHeading = "%nExit status:%n",
        exitCodeList = {"0:done", "1:failed", "2:bad options or input"})
public final class Main {

    private static final List<Class<?>> COMMANDS = List.of(
            RunCommand.class,
            SimulateCommand.class,
            InspectCommand.class,
            PlanCommand.class,
            SweepCommand.class,
            InitCommand.class,
            CoordinatorCommand.class,
            StatusCommand.class,
            BackupCommand.class,
            RestoreCommand.class,
            AgentCommand.class,
            DoctorCommand.class,
            SurveyCommand.class,
            ReadCommand.class,
            ModemsCommand.class,
            RunsCommand.class);

    private Main() {}

    /** With all commands. */
    public static CommandLine commandLine() {
        // picocli runs model transformers only on the commands that a command line has when it is made.
        return new CommandLine(withCommands(COMMANDS).getCommandSpec());
    }

    private static CommandLine withCommands(List<Class<?>> commands) {
        CommandLine root = new CommandLine(new Main());
        commands.forEach(root::addSubcommand);
        return root;
    }

    /**
     * Reading all commands' options takes a large part of a short run. Only a config file, which may serve several,
     * needs that.
     */
    private static List<Class<?>> commandsFor(String... arguments) {
        List<Class<?>> named = COMMANDS.stream()
                .filter(command -> arguments.length > 0
                        && command.getAnnotation(Command.class).name().equals(arguments[0]))
                .toList();
        return named.isEmpty() || Arrays.stream(arguments).anyMatch(argument -> argument.startsWith("--config"))
                ? COMMANDS
                : named;
    }

    public static void main(String[] arguments) {
        System.exit(execute(CommandRunner.writer(System.out), CommandRunner.writer(System.err), arguments));
    }

    /** Runs one command line, and returns its exit status. */
    public static int execute(PrintWriter out, PrintWriter err, String... arguments) {
        return new CommandRunner(
                        checksCoordinator(arguments)
                                ? CoordinatorChecks::new
                                : () -> withCommands(commandsFor(arguments)).getCommandSpec(),
                        RunFailedException.class::isInstance,
                        out,
                        err,
                        arguments)
                .run();
    }

    private static boolean checksCoordinator(String... arguments) {
        try {
            return arguments.length > 0
                    && arguments[0].equals("doctor")
                    && ConfigFile.named(arguments)
                            .filter(ConfigFile::isCoordinators)
                            .isPresent();
        } catch (BadInputException | InvalidPathException reportedWhenRun) {
            return false;
        }
    }

    /** With a coordinator's config, {@code doctor} has the coordinator's options. */
    @Command(
            name = "meanmesh",
            subcommands = {CoordinatorDoctor.class, RunCommand.class, SimulateCommand.class},
            mixinStandardHelpOptions = true,
            versionProvider = Version.class,
            scope = ScopeType.INHERIT)
    private static final class CoordinatorChecks {}
}
