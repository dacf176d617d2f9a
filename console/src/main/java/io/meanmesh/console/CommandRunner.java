package io.meanmesh.console;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.tcp.Address;
import java.io.BufferedWriter;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Runs one command line, and turns every failure into one message and an exit status. */
public final class CommandRunner extends CommandLine {
    private final Supplier<Object> root;
    private final Predicate<Exception> isExpected;
    private final String[] arguments;

    /** @param isExpected tells which of the program's own exceptions are not bugs, and carry a message for the user */
    public CommandRunner(
            Supplier<Object> root,
            Predicate<Exception> isExpected,
            PrintWriter out,
            PrintWriter err,
            String... arguments) {
        super(root.get());
        this.root = root;
        this.isExpected = isExpected;
        this.arguments = arguments.clone();
        setOut(out)
                .setErr(err)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .registerConverter(Duration.class, OptionValues::duration)
                .registerConverter(Double.class, OptionValues::number)
                .registerConverter(Address.class, OptionValues::address)
                .setParameterExceptionHandler((error, given) -> report(error))
                .setExecutionExceptionHandler((failure, command, parsed) -> report(failure));
    }

    public static PrintWriter writer(OutputStream stream) {
        return new PrintWriter(new BufferedWriter(new OutputStreamWriter(stream, StandardCharsets.UTF_8)), true);
    }

    /** Returns the exit status. */
    public int run() {
        try {
            Logging.forCommand(getErr());
            Plugins.load();
            if (arguments.length == 0) {
                usage(getErr());
                return ExitStatus.BAD_INPUT;
            }
            return execute(ConfigFile.expand(this, arguments));
        } catch (RuntimeException | LinkageError e) {
            return report(e);
        } catch (OutOfMemoryError e) {
            CommandLine command = getSubcommands().get(arguments[0]);
            boolean hasBlocks = command != null && command.getCommandSpec().findOption("--block") != null;
            getErr().println("Out of memory. " + (hasBlocks ? "Use fewer nodes or a shorter --block, or give" : "Give")
                    + " Java more: JAVA_OPTS=-Xmx8g.");
            return ExitStatus.FAILED;
        } finally {
            getOut().flush();
            getErr().flush();
        }
    }

    /** A running command as it would be if it started now, with its config file read afresh. */
    public static <T> T reread(CommandSpec running, Class<T> type) {
        CommandRunner first = (CommandRunner) running.root().commandLine();
        CommandRunner again =
                new CommandRunner(first.root, first.isExpected, first.getOut(), first.getErr(), first.arguments);
        return type.cast(again.parseArgs(ConfigFile.expand(again, again.arguments))
                .subcommand()
                .commandSpec()
                .userObject());
    }

    private int report(Throwable failure) {
        PrintWriter err = getErr();
        if (failure instanceof ParameterException error) {
            err.println(ConfigFile.locate(String.valueOf(error.getMessage()), arguments));
            if (error instanceof UnmatchedArgumentException unmatched) {
                Suggestions.of(unmatched).ifPresent(err::println);
            }
            err.println("See \"" + error.getCommandLine().getCommandSpec().qualifiedName() + " --help\".");
            return ExitStatus.BAD_INPUT;
        }
        if (failure instanceof BadInputException || failure instanceof BadSettingException) {
            String message = String.valueOf(failure.getMessage());
            err.println(
                    failure instanceof BadSettingException || message.startsWith("--")
                            ? ConfigFile.locate(message, arguments)
                            : message);
            return ExitStatus.BAD_INPUT;
        }
        boolean expected = failure instanceof UncheckedIOException
                || failure instanceof CommandFailedException
                || (failure instanceof Exception known && isExpected.test(known));
        LoggerFactory.getLogger(CommandRunner.class).debug("The command failed.", failure);
        Optional<String> inPlugin = Plugins.describePluginFailure(failure);
        if (expected || inPlugin.isEmpty()) {
            err.println(expected ? failure.getMessage() : "meanmesh has a bug: " + failure);
        }
        inPlugin.ifPresent(err::println);
        return ExitStatus.FAILED;
    }
}
