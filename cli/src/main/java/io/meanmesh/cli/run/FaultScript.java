package io.meanmesh.cli.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.meanmesh.console.ConfigFile;
import io.meanmesh.console.OptionValues;
import io.meanmesh.console.option.NodeNames;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.simulator.field.Fault;
import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** Reads {@code --faults FILE}. docs/reference/faults.md has the format. */
final class FaultScript {
    private static final String COORDINATOR = "coordinator";

    /**
     * A fault that names a block but no frame begins after this many frames for each node. By then every node has
     * joined and has its samples, and the exchanges are under way.
     */
    private static final long DEFAULT_FRAMES_PER_NODE = 5;

    /** A hundred years, which still fits a long as nanoseconds. */
    private static final long MAX_DAYS = 36_500;

    private final RunSetup setup;
    private final Entry entry;
    private final String errorPrefix;

    /** The file's contents. Every value is read as text, so that a node called 007 or "no" keeps its name. */
    record Script(@Nullable String version, @Nullable List<@Nullable Entry> faults) {}

    /** One fault as the file gives it. The components' names are the file's keys. */
    record Entry(
            @Nullable String fault,
            @Nullable List<String> nodes,
            @Nullable String at,
            @Nullable String block,
            @Nullable String frame,
            @JsonProperty("for") @Nullable String duration,
            @Nullable String chance,
            @Nullable String by,
            @Nullable String to) {}

    private FaultScript(RunSetup setup, Entry entry, String errorPrefix) {
        this.setup = setup;
        this.entry = entry;
        this.errorPrefix = errorPrefix;
    }

    /** The name of a simulated host. The nodes are numbered from 0, and the coordinator follows the last of them. */
    static String hostName(RunSetup setup, int host) {
        return host == setup.nodes() ? COORDINATOR : setup.names().get(host);
    }

    static List<Fault> read(Path file, RunSetup setup) {
        Script script = parse(file);
        if (script == null || script.faults() == null) {
            throw new BadInputException(file + " needs a list under \"faults:\".");
        }
        if (script.version() != null && !script.version().equals("1")) {
            throw new BadInputException(file + " has version " + script.version() + ", and this meanmesh reads 1.");
        }
        List<Fault> faults = new ArrayList<>();
        for (Entry entry : script.faults()) {
            String errorPrefix = file + ", fault " + (faults.size() + 1) + ": ";
            if (entry == null) {
                throw new BadInputException(errorPrefix + "it is empty.");
            }
            try {
                faults.add(new FaultScript(setup, entry, errorPrefix).fault());
            } catch (CommandLine.TypeConversionException e) {
                throw new BadInputException(errorPrefix + e.getMessage(), e);
            }
        }
        return faults;
    }

    private static @Nullable Script parse(Path file) {
        try {
            return YAMLMapper.builder()
                    .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                    .enable(DeserializationFeature.ACCEPT_SINGLE_VALUE_AS_ARRAY)
                    .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                    .build()
                    .readValue(ConfigFile.text(Files.readAllBytes(file)), Script.class);
        } catch (UnrecognizedPropertyException e) {
            throw new BadInputException(
                    file + ": there is no key \"" + e.getPropertyName() + "\". The keys there are "
                            + new TreeSet<>(e.getKnownPropertyIds().stream()
                                    .map(String::valueOf)
                                    .toList()) + ".",
                    e);
        } catch (JacksonException e) {
            throw new BadInputException(
                    file
                            + (e.getLocation() == null
                                    ? ""
                                    : ", line " + e.getLocation().getLineNr())
                            + ": expected \"faults:\", and under it entries with each key once, such as"
                            + " \"- {fault: crash, nodes: node3, block: 1, for: 5m}\".",
                    e);
        } catch (IOException e) {
            throw new BadInputException(
                    "Cannot read " + file + ": " + FileErrors.describe(e)
                            + " --faults takes a YAML file, \"random\", \"wild\" or \"operator\".",
                    e);
        }
    }

    private Fault fault() {
        List<String> words = Fault.KINDS.stream().map(Fault.Kind::word).toList();
        int index = words.indexOf(String.valueOf(entry.fault()).toLowerCase(Locale.ROOT));
        check(index >= 0, "\"fault\" must be one of " + String.join(", ", words) + ".");
        Fault.Kind kind = Fault.KINDS.get(index);
        List<Integer> hosts = Objects.requireNonNullElse(entry.nodes(), List.<String>of()).stream()
                .map(this::hostIndex)
                .distinct()
                .toList();
        check((kind == Fault.Kind.EDIT_INTERVAL) == (entry.to() != null), "\"to\" goes with edit-interval.");
        if (kind.isOperators()) {
            check(
                    entry.nodes() == null || entry.nodes().equals(List.of(COORDINATOR)),
                    "it is done to the coordinator. Leave out \"nodes\".");
            check(kind != Fault.Kind.RESTORE_STATE || entry.duration() != null, "\"for\" must give the copy's age.");
            hosts = List.of(setup.nodes());
        }
        check(kind.affectsFrames() || !hosts.isEmpty(), "it needs \"nodes\".");
        check(kind != Fault.Kind.CUT || hosts.size() == 2, "a cut needs two \"nodes\".");
        check(
                kind != Fault.Kind.ONE_WAY || hosts.size() == 2,
                "one-way needs two \"nodes\": the second does not hear the first.");
        check(!kind.affectsSensor() || !hosts.contains(setup.nodes()), "the coordinator has no sensor.");
        check(kind.affectsFrames() == (entry.chance() != null), "\"chance\" goes with lose, delay, repeat and damage.");
        check((kind == Fault.Kind.CLOCK_JUMP) == (entry.by() != null), "\"by\" goes with clock-jump.");
        Duration unset = kind.isOperators() ? Duration.ZERO : null;
        return new Fault(
                kind, trigger(), hosts, entry.duration() == null ? unset : parseDuration(entry.duration()), amount());
    }

    /** The seconds of a new interval or of a clock jump, or else the probability that a frame is affected. */
    private double amount() {
        if (entry.to() != null) {
            long millis = parseDuration(entry.to()).toMillis();
            check(millis > 0, "\"to\" must be at least 1ms.");
            return millis / 1e3;
        }
        if (entry.by() != null) {
            return (entry.by().startsWith("-") ? -1 : 1)
                    * parseDuration(entry.by().replaceFirst("^[-+]", "")).toMillis()
                    / 1e3;
        }
        double chance = entry.chance() == null ? 0 : OptionValues.number(entry.chance());
        check(chance >= 0 && chance <= 1, "\"chance\" is from 0 to 1.");
        return chance;
    }

    private Fault.Trigger trigger() {
        check(entry.at() == null || entry.block() == null, "give \"at\" or \"block\", not both.");
        check(entry.frame() == null || entry.block() != null, "\"frame\" goes with \"block\".");
        if (entry.block() == null) {
            return new Fault.Trigger.At(entry.at() == null ? Duration.ZERO : parseDuration(entry.at()));
        }
        long block = parseCount(entry.block());
        check(block < setup.blocks(), "the blocks are numbered from 0 to " + (setup.blocks() - 1) + ".");
        return new Fault.Trigger.InBlock(
                block, entry.frame() == null ? DEFAULT_FRAMES_PER_NODE * setup.nodes() : parseCount(entry.frame()));
    }

    private Duration parseDuration(String text) {
        Duration time = text.matches("0+ ?[a-z]*") ? Duration.ZERO : OptionValues.duration(text);
        check(time.toDays() <= MAX_DAYS, text + " is over a hundred years.");
        return time;
    }

    private long parseCount(String text) {
        check(text.matches("\\d{1,15}"), "\"" + text + "\" is not a whole number.");
        return Long.parseLong(text);
    }

    private int hostIndex(String name) {
        int node = setup.names().indexOf(String.valueOf(name));
        check(
                node >= 0 || COORDINATOR.equals(name),
                "there is no node \"" + name + "\". Give \"coordinator\", or one of " + NodeNames.list(setup.names())
                        + ".");
        return node >= 0 ? node : setup.nodes();
    }

    private void check(boolean condition, String problem) {
        if (!condition) {
            throw new BadInputException(errorPrefix + problem);
        }
    }
}
