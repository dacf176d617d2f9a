package io.meanmesh.agent.sensor;

import io.meanmesh.hal.device.SensorSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What {@code exec:COMMAND[#FIELD]} says. Spaces part the words, and quotes keep spaces or a # in one. Nothing else has
 * a meaning.
 *
 * @param field empty if there is none
 */
record ExecSpec(List<String> words, String field) {
    private static final String SYNTAX = "exec:COMMAND[#FIELD], such as exec:python3 probe.py#temperature";
    private static final String QUOTED = "\"([^\"]*+)\"|'([^']*+)'";
    private static final Pattern WORD = Pattern.compile("(?:" + QUOTED + "|[^\\s\"'#]++)++");
    private static final Pattern FORM =
            Pattern.compile("\\s*+(?<command>(?:" + WORD + "\\s*+)++)(?:#(?<field>.+))?", Pattern.DOTALL);

    static ExecSpec parse(SensorSpec spec) {
        Matcher parts = FORM.matcher(spec.fieldsText());
        if (!parts.matches()) {
            throw spec.syntaxError(SYNTAX + ", with each quote closed");
        }
        List<String> words = new ArrayList<>();
        for (Matcher word = WORD.matcher(parts.group("command")); word.find(); ) {
            words.add(word.group().replaceAll(QUOTED, "$1$2"));
        }
        if (words.get(0).contains("/")) {
            words.set(0, spec.file(words.get(0)).toString());
        }
        return new ExecSpec(List.copyOf(words), parts.group("field") == null ? "" : parts.group("field"));
    }
}
