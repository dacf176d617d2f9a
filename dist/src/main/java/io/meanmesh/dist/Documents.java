package io.meanmesh.dist;

import io.meanmesh.cli.Main;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Writes the man page, the Bash completion and the Javadoc during the build. Its arguments are the archive's
 * {@code share} folder, the date of the release, and the checkout's root.
 */
public final class Documents {
    private Documents() {}

    public static void main(String[] arguments) throws IOException {
        Path share = Path.of(arguments[0]);
        String date = arguments[1].substring(0, "2000-01-01".length());
        write(share.resolve("bash-completion/completions/meanmesh"), completion());
        write(
                share.resolve("man/man1/meanmesh.1"),
                ManPage.of(Main.commandLine().getCommandSpec(), date));
        ApiPages.write(Path.of(arguments[2]), share.resolve("javadoc"));
    }

    private static String completion() {
        CommandLine root = Main.commandLine();
        for (CommandLine command : root.getSubcommands().values()) {
            CommandSpec spec = command.getCommandSpec();
            for (OptionSpec option : List.copyOf(spec.options())) {
                if (option.completionCandidates() != null) {
                    List<String> choices = new ArrayList<>();
                    option.completionCandidates().forEach(choice -> choices.add(choice.toLowerCase(Locale.ROOT)));
                    // picocli names the shell variable for an option's choices after its label, and many labels are
                    // NAME.
                    spec.remove(option);
                    spec.addOption(option.toBuilder()
                            .paramLabel(option.longestName())
                            .completionCandidates(choices)
                            .build());
                }
            }
        }
        return AutoComplete.bash("meanmesh", root);
    }

    private static void write(Path file, String text) throws IOException {
        Files.createDirectories(file.getParent());
        Files.writeString(file, text.replace("\r\n", "\n"));
    }
}
