package io.meanmesh.console.option;

import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** For a command that takes all of a service's options, so as to read its config. The help lists only those in use. */
public abstract class UsedOptions implements CommandLine.IModelTransformer {
    private final String pattern;

    /** @param names a regular expression, with no dashes before it */
    protected UsedOptions(String names) {
        pattern = "--(" + names + "|json|config|help|version)";
    }

    @Override
    public CommandSpec transform(CommandSpec command) {
        for (OptionSpec option : List.copyOf(command.options())) {
            if (!option.inherited() && !option.longestName().matches(pattern)) {
                command.remove(option);
                command.addOption(option.toBuilder().hidden(true).build());
            }
        }
        return command;
    }
}
