package io.meanmesh.agent.service;

import io.meanmesh.agent.sampling.GapRule;
import io.meanmesh.agent.sensor.Feeds;
import io.meanmesh.console.ConfigFile;
import io.meanmesh.console.OptionValues;
import io.meanmesh.console.option.PerQuantity;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.device.NamedInstrument;
import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;

/** How long an agent's readings stand, and how it logs in to a broker. */
final class SensorOptions {
    /** As for a file, since one config may serve {@code run} and {@code agent}. */
    enum Fill {
        LINEAR,
        HOLD
    }

    @Option(
            names = "--fill",
            paramLabel = "HOW",
            description = "hold: a failed read takes the last reading, for --max-gap or else for three samples."
                    + " Default: linear, which fills in only in lock step.")
    Fill fill = Fill.LINEAR;

    @Option(
            names = "--max-gap",
            paramLabel = "TIME",
            converter = Times.class,
            description = "No reading stands for longer. For all sensors, or as in 3s,outdoor=1h. Default for a topic"
                    + " or a program: 15m.")
    PerQuantity maxGap = PerQuantity.NONE;

    @Option(
            names = "--mqtt-password-file",
            paramLabel = "FILE",
            description = "Holds the password of the USER@ in an mqtt: sensor.")
    @Nullable
    Path passwordFile;

    static final class Times implements ITypeConverter<PerQuantity> {
        @Override
        public PerQuantity convert(String text) {
            PerQuantity values = PerQuantity.parse(text);
            longest(values);
            return values;
        }
    }

    private static Optional<Duration> longest(PerQuantity times) {
        return Stream.concat(Stream.ofNullable(times.plain()), times.named().values().stream())
                .map(OptionValues::duration)
                .max(Comparator.naturalOrder());
    }

    /** A program may be silent for as long as any reading stands. */
    Feeds feeds() {
        Optional<Duration> gap = longest(maxGap);
        return new Feeds(gap.orElse(Duration.ZERO), gap.orElse(GapRule.DEFAULT_MAX_AGE), password());
    }

    private String password() {
        try {
            return passwordFile == null
                    ? ""
                    : ConfigFile.text(Files.readAllBytes(passwordFile))
                            .lines()
                            .findFirst()
                            .orElse("");
        } catch (IOException e) {
            throw new BadInputException("Cannot read " + passwordFile + ": " + FileErrors.describe(e), e);
        }
    }

    /**
     * The rule of each quantity that has one.
     *
     * @param sensors those of the specs, in order, and then their chips' other quantities
     */
    Map<String, GapRule> gapRules(List<String> specs, List<NamedInstrument> sensors) {
        maxGap.check(
                "--max-gap", sensors.stream().map(NamedInstrument::quantity).toList());
        Map<String, GapRule> rules = new HashMap<>();
        for (int i = 0; i < sensors.size(); i++) {
            String quantity = sensors.get(i).quantity();
            Optional<Duration> gap = maxGap.get(quantity, true).map(OptionValues::duration);
            if (fill == Fill.HOLD || gap.isPresent() || (i < specs.size() && Feeds.isFeed(specs.get(i)))) {
                rules.put(quantity, new GapRule(fill == Fill.HOLD, gap.orElse(null)));
            }
        }
        return rules;
    }
}
