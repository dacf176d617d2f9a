package io.meanmesh.console;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.yaml.YAMLFactory;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/** {@code --config FILE}: a YAML map whose keys are the options' names. The command line wins over it. */
public final class ConfigFile {
    private static final String OPTION = "--config";

    /** Alternatives: naming any on the command line overrides the file's settings for the whole group. */
    private static final List<Set<String>> ALTERNATIVES = List.of(
            Set.of("--rmse", "--distortion", "--max-error", "--budget", "--rounds"),
            Set.of("--rmse", "--distortion", "--max-error", "--budget", "--local-distortion"),
            Set.of("--topology", "--edges", "--positions"),
            Set.of("--topology", "--edges", "--range"),
            Set.of("--source", "--input", "--sensor"));

    private static final Pattern OPTION_NAME = Pattern.compile("--([a-z][a-z-]*)");

    /** @param place the file and the line */
    private record Setting(String place, List<String> values) {}

    private ConfigFile() {}

    /** A message about options, after the file and line of the first of them if the config has set that. */
    static String locate(String message, String[] arguments) {
        Matcher option =
                OPTION_NAME.matcher(message.lines().findFirst().orElse("").replaceFirst("\\. .*", ""));
        if (!option.find()
                || Arrays.stream(arguments).anyMatch(argument -> argument.split("=", 2)[0].equals(option.group()))) {
            return message;
        }
        try {
            return named(arguments)
                    .map(file -> read(file).get(option.group(1)))
                    .map(setting -> setting.place() + ": " + message)
                    .orElse(message);
        } catch (BadInputException | InvalidPathException e) {
            return message;
        }
    }

    /** The arguments, with the file's settings put in as options. */
    static String[] expand(CommandLine root, String[] arguments) {
        CommandLine command = root.getSubcommands().get(arguments[0]);
        Path file = named(arguments).orElse(null);
        Set<String> given = Arrays.stream(arguments)
                .map(argument -> argument.split("=", 2)[0])
                .collect(Collectors.toSet());
        if (file == null || command == null) {
            return arguments;
        }
        List<String> expanded = new ArrayList<>(List.of(arguments[0]));
        for (Map.Entry<String, Setting> setting : read(file).entrySet()) {
            String name = "--" + setting.getKey();
            String place = setting.getValue().place();
            List<String> values = setting.getValue().values();
            OptionSpec option = command.getCommandSpec().findOption(name);
            if (name.equals("--version")) {
                checkVersion(file, String.join(",", values));
            } else if (option == null || name.equals(OPTION)) {
                refuseUnlessKnownElsewhere(root, command, place, setting.getKey());
            } else if (!given.contains(name)
                    && ALTERNATIVES.stream()
                            .noneMatch(group -> group.contains(name) && !Collections.disjoint(group, given))) {
                // An option that may be repeated, and is not split, takes values that may hold commas.
                boolean repeated = option.isMultiValue() && option.splitRegex().isEmpty();
                List<String> resolved = values.stream()
                        .map(value -> resolve(file, option, value))
                        .toList();
                for (String value : repeated ? resolved : List.of(String.join(",", resolved))) {
                    argument(place, option, value).ifPresent(expanded::add);
                }
            }
        }
        expanded.addAll(Arrays.asList(arguments).subList(1, arguments.length));
        return expanded.toArray(String[]::new);
    }

    /** The file that a command line names. */
    public static Optional<Path> named(String[] arguments) {
        Path file = null;
        for (int i = 1; i < arguments.length; i++) {
            String[] parts = arguments[i].split("=", 2);
            if (parts[0].equals(OPTION) && (parts.length == 2 || i + 1 < arguments.length)) {
                file = Path.of(parts.length == 2 ? parts[1] : arguments[i + 1]);
            }
        }
        return Optional.ofNullable(file);
    }

    /** Whether a file has settings that only a coordinator takes, and none that only an agent does. */
    public static boolean isCoordinators(Path file) {
        Set<String> keys = read(file).keySet();
        return Collections.disjoint(keys, Set.of("sensor", "coordinator", "spool", "name"))
                && !Collections.disjoint(
                        keys,
                        Set.of(
                                "state",
                                "revoked",
                                "nodes",
                                "interval",
                                "block",
                                "protocol",
                                "rmse",
                                "output",
                                "edges",
                                "positions",
                                "topology",
                                "mqtt"));
    }

    /** A file that gives no version is version 1. */
    private static void checkVersion(Path file, String version) {
        if (!version.equals("1")) {
            throw new BadInputException(
                    file + " has version " + version + ", and this meanmesh reads version 1. Upgrade meanmesh.");
        }
    }

    /** One file may serve several commands. */
    private static void refuseUnlessKnownElsewhere(CommandLine root, CommandLine command, String place, String key) {
        String name = "--" + key;
        if (!name.equals(OPTION)
                && root.getSubcommands().values().stream()
                        .anyMatch(other -> other.getCommandSpec().findOption(name) != null)) {
            root.getErr()
                    .println(place + ": \"" + key + "\" does not apply to " + command.getCommandName()
                            + ", and is left out.");
            return;
        }
        String plain = key.toLowerCase(Locale.ROOT).replace('_', '-').replaceAll("^-+", "");
        List<String> near = command.getCommandSpec().options().stream()
                .map(option -> option.longestName().substring(2))
                .filter(known -> known.startsWith(plain.substring(0, Math.min(3, plain.length()))))
                .toList();
        throw new BadInputException(place + ": there is no setting \"" + key + "\"."
                + (near.isEmpty()
                        ? " The keys are the options' names, without the dashes."
                        : " Did you mean " + String.join(" or ", near) + "?"));
    }

    private static Optional<String> argument(String place, OptionSpec option, String value) {
        String name = option.longestName();
        if (option.typeInfo().isBoolean()) {
            return OptionValues.onOrOff(value)
                    .map(state -> Optional.of(name).filter(flag -> state == OptionValues.Switch.ON))
                    .orElseThrow(
                            () -> new BadInputException(place + ": " + name.substring(2) + " must be true or false."));
        }
        return Optional.of(name + "=" + value);
    }

    /** A file's name is relative to the config file. Some options take a file's name or a word. */
    private static String resolve(Path file, OptionSpec option, String value) {
        boolean path = Arrays.asList(option.auxiliaryTypes()).contains(Path.class)
                || (Set.of("--schedule", "--faults").contains(option.longestName())
                        && Files.exists(file.resolveSibling(value)));
        return path && !value.equals("-") ? file.resolveSibling(value).toString() : value;
    }

    /** Values stay text, as typed. A map is a list of NAME=VALUE. */
    private static Map<String, Setting> read(Path file) {
        Map<String, Setting> settings = new LinkedHashMap<>();
        try (JsonParser yaml = new YAMLFactory().createParser(text(Files.readAllBytes(file)))) {
            JsonToken first = yaml.nextToken();
            if (first != null
                    && first != JsonToken.START_OBJECT
                    && !yaml.getText().isEmpty()) {
                throw new BadInputException(file + ", line "
                        + yaml.currentTokenLocation().getLineNr() + ": expected lines of the form \"nodes: 50\".");
            }
            while (yaml.nextToken() == JsonToken.FIELD_NAME) {
                String key = yaml.currentName();
                String place = file + ", line " + yaml.currentTokenLocation().getLineNr();
                String where = place + ": \"" + key + "\"";
                if (settings.put(key, new Setting(place, value(yaml, where))) != null) {
                    throw new BadInputException(where + " is given twice.");
                }
            }
            if (yaml.nextToken() == JsonToken.START_OBJECT) {
                throw new BadInputException(file + " holds more than one YAML document.");
            }
        } catch (JacksonException e) {
            String line =
                    e.getLocation() == null ? "" : ", line " + e.getLocation().getLineNr();
            throw new BadInputException(
                    file + line + ": this is not valid YAML: "
                            + e.getOriginalMessage().lines().findFirst().orElse(""),
                    e);
        } catch (IOException e) {
            throw new BadInputException("Cannot read " + file + ": " + FileErrors.describe(e), e);
        }
        if (settings.isEmpty()) {
            throw new BadInputException(
                    file + " has no settings. Write some, such as \"nodes: 50\", or leave out --config.");
        }
        return settings;
    }

    private static List<String> value(JsonParser yaml, String where) throws IOException {
        JsonToken first = yaml.nextToken();
        if (first == null || !first.isStructStart()) {
            return List.of(scalar(yaml, where));
        }
        List<String> items = new ArrayList<>();
        for (JsonToken token = yaml.nextToken(); token == null || !token.isStructEnd(); token = yaml.nextToken()) {
            String name = token == JsonToken.FIELD_NAME ? yaml.currentName() + "=" : "";
            if (!name.isEmpty()) {
                yaml.nextToken();
            }
            items.add(name + scalar(yaml, where));
        }
        return items;
    }

    private static String scalar(JsonParser yaml, String where) throws IOException {
        JsonToken token = yaml.currentToken();
        if (token == null
                || !token.isScalarValue()
                || token == JsonToken.VALUE_NULL
                || yaml.getText().isEmpty()) {
            throw new BadInputException(where + " needs a value, or a list of values.");
        }
        return yaml.getText();
    }

    /** Windows editors write UTF-16, or put a byte-order mark before UTF-8. */
    public static String text(byte[] bytes) {
        boolean wide = bytes.length > 1 && (bytes[0] & 0xfe) == 0xfe && (bytes[1] & 0xfe) == 0xfe;
        return new String(bytes, wide ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8).replace("\uFEFF", "");
    }
}
