package io.meanmesh.cli.init;

import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.hal.BadInputException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** What a node reads: one or more of {@code [QUANTITY=]SPEC}. */
record Sensing(List<String> specs) {
    private static final Pattern SPEC = Pattern.compile("(?:([^:=]+)=)?(\\w+):\\P{Cc}+");

    /** Checks the syntax only. Whether a device exists is for {@code doctor} to find out, on the board. */
    Sensing {
        for (String spec : specs) {
            if (!SPEC.matcher(spec).matches()) {
                throw new BadInputException("\"" + spec + "\" is not a sensor. Write [QUANTITY=]KIND:DETAILS, as in"
                        + " bme280:1:0x76 or outdoor=ds18b20:28-0316a279b4ff.");
            }
        }
        Quantities.withoutTargets(names(specs));
    }

    /** As a line of a hosts file has them. A spec may hold spaces, so there each of several must be named. */
    static Sensing parse(String text) {
        return new Sensing(
                text.matches("[\\w.-]+=.*") ? List.of(text.split("\\s+(?=[\\w.-]+=\\w+:)", -1)) : List.of(text));
    }

    /** Those that are given. */
    List<String> names() {
        return names(specs);
    }

    private static List<String> names(List<String> specs) {
        return specs.stream()
                .map(SPEC::matcher)
                .filter(spec -> spec.matches() && spec.group(1) != null)
                .map(spec -> spec.group(1).strip())
                .toList();
    }

    /** Whether all are topics, whose readings come by the minute. */
    boolean areTopics() {
        return specs.stream()
                .map(SPEC::matcher)
                .filter(Matcher::matches)
                .allMatch(spec -> spec.group(2).startsWith("mqtt"));
    }

    /** As a config's value. */
    String yaml() {
        return specs.size() == 1
                ? ConfigText.quote(specs.get(0))
                : specs.stream().map(ConfigText::quote).collect(Collectors.joining(", ", "[", "]"));
    }
}
