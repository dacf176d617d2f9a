package io.meanmesh.console;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.proto.tcp.Address;
import java.io.BufferedWriter;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.function.Predicate;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** One command line. It turns every failure into one message and an exit status. */
public final class CommandRunner extends CommandLine {
    private final Supplier<Object> root;
    private final Predicate<Exception> foreseen;
    private final String[] arguments;

    /** @param foreseen which failures are no bugs, beyond those of input and output */
    public CommandRunner(
            Supplier<Object> root,
            Predicate<Exception> foreseen,
            PrintWriter out,
            PrintWriter err,
            String... arguments) {
        super(root.get());
        this.root = root;
        this.foreseen = foreseen;
        this.arguments = arguments.clone();
        setOut(out)
                .setErr(err)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .registerConverter(Duration.class, OptionValues::duration)
                .registerConverter(Double.class, OptionValues::number)
                .registerConverter(Address.class, OptionValues::address)
                .setParameterExceptionHandler((mistake, given) -> explain(mistake))
                .setExecutionExceptionHandler((failure, command, parsed) -> explain(failure));
    }

    public static PrintWriter writer(OutputStream stream) {
        return new PrintWriter(new BufferedWriter(new OutputStreamWriter(stream, StandardCharsets.UTF_8)), true);
    }

    /** Returns the exit status. */
    public int run() {
        try {
            Plugins.load();
            if (arguments.length == 0) {
                usage(getErr());
                return ExitStatus.BAD_INPUT;
            }
            return execute(ConfigFile.expand(this, arguments));
        } catch (RuntimeException | LinkageError e) {
            return explain(e);
        } catch (OutOfMemoryError e) {
            getErr().println("Out of memory. Use fewer nodes or a shorter --block,"
                    + " or give Java more: JAVA_OPTS=-Xmx8g.");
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
                new CommandRunner(first.root, first.foreseen, first.getOut(), first.getErr(), first.arguments);
        return type.cast(again.parseArgs(ConfigFile.expand(again, again.arguments))
                .subcommand()
                .commandSpec()
                .userObject());
    }

    private int explain(Throwable failure) {
        PrintWriter err = getErr();
        if (failure instanceof ParameterException mistake) {
            err.println(mistake.getMessage());
            if (mistake instanceof UnmatchedArgumentException unmatched) {
                Suggestions.of(unmatched).ifPresent(err::println);
            }
            err.println("See \"" + mistake.getCommandLine().getCommandSpec().qualifiedName() + " --help\".");
            return ExitStatus.BAD_INPUT;
        }
        if (failure instanceof BadInputException || failure instanceof BadSettingException) {
            err.println(failure.getMessage());
            return ExitStatus.BAD_INPUT;
        }
        boolean expected = failure instanceof UncheckedIOException
                || failure instanceof CommandFailedException
                || (failure instanceof Exception known && foreseen.test(known));
        err.println(
                Plugins.culprit(failure).orElse(expected ? failure.getMessage() : "meanmesh has a bug: " + failure));
        return ExitStatus.FAILED;
    }
}
