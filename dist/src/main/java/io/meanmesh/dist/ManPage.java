package io.meanmesh.dist;

import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Writes one roff man page for all commands. picocli's own generator writes AsciiDoc, which needs JRuby to convert. */
final class ManPage {
    private final StringBuilder roff = new StringBuilder();

    private ManPage() {}

    static String of(CommandSpec root, String date) {
        ManPage page = new ManPage();
        page.line(".TH MEANMESH 1 " + date + " \"" + root.version()[0] + "\" \"User Commands\"");
        page.line(".nh\n.ad l\n.SH NAME");
        page.line("meanmesh \\- " + text(root.usageMessage().description()));
        page.line(".SH SYNOPSIS\n.B meanmesh\n.I COMMAND\n.RI [ OPTIONS ]\n.SH OPTIONS");
        root.options().forEach(page::argument);
        root.subcommands().values().forEach(page::command);
        page.line(".SH ENVIRONMENT");
        page.item("JAVA_HOME", "The Java to use, 17 or later. Default: the one on the PATH.");
        page.item("JAVA_OPTS", "Options for Java, such as -Xmx8g.");
        page.item("MEANMESH_PLUGINS", "The folder of plug-in jars. Default: plugins, beside bin and lib.");
        page.line(".SH \"EXIT STATUS\"");
        for (Map.Entry<String, String> status :
                root.usageMessage().exitCodeList().entrySet()) {
            page.item(status.getKey(), status.getValue());
        }
        page.line(".SH \"SEE ALSO\"\nThe folder docs, beside bin and lib. Start with guide/first-run.md.");
        return page.roff.toString();
    }

    private void command(CommandLine command) {
        CommandSpec spec = command.getCommandSpec();
        line(".SH \"" + spec.qualifiedName().toUpperCase(Locale.ROOT) + "\"");
        line(text(spec.usageMessage().description()));
        spec.positionalParameters().forEach(this::argument);
        spec.options().stream()
                .filter(option -> !option.usageHelp() && !option.versionHelp())
                .forEach(this::argument);
        if (spec.usageMessage().footer().length > 0) {
            line(".PP\nExamples:\n.PP\n.nf");
            for (String example : spec.usageMessage().footer()) {
                line(text(example));
            }
            line(".fi");
        }
        spec.subcommands().values().forEach(this::command);
    }

    private void argument(ArgSpec argument) {
        if (argument.hidden()) {
            return;
        }
        String label = argument instanceof OptionSpec option
                ? String.join(", ", option.names()) + (option.arity().max() == 0 ? "" : " " + option.paramLabel())
                : argument.paramLabel();
        item(label + (argument.splitRegex().isEmpty() ? "" : ",..."), argument.description());
    }

    private void item(String label, String... description) {
        line(".TP\n\\fB" + text(label) + "\\fR\n" + text(description));
    }

    private void line(String line) {
        roff.append(line).append('\n');
    }

    /** picocli's texts are format strings. In roff, a leading dot is a command, and only ASCII is safe. */
    private static String text(String... parts) {
        String plain = String.join(" ", parts).replace("%n", " ").replace("%%", "%");
        return "\\&" + plain.codePoints().mapToObj(ManPage::escaped).collect(Collectors.joining());
    }

    private static String escaped(int character) {
        return switch (character) {
            case '\\' -> "\\e";
            case '-' -> "\\-";
            case '\'' -> "\\(aq";
            default -> character < 128 ? Character.toString(character) : String.format("\\[u%04X]", character);
        };
    }
}
