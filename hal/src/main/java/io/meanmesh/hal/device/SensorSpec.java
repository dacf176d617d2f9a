package io.meanmesh.hal.device;

import io.meanmesh.hal.BadInputException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * A sensor's spec as the user typed it, such as {@code bme280:1:0x76}: a prefix, a colon, and fields that depend on the
 * prefix. It has the parsing and the error messages that drivers share.
 *
 * @param base the folder that relative file names are resolved against
 */
public record SensorSpec(String text, Path base) {
    private static final Pattern NUMBER = Pattern.compile("\\d{1,9}");

    String prefix() {
        return text.split(":", 2)[0].toLowerCase(Locale.ROOT);
    }

    /** Everything after the prefix and its colon. */
    public String fieldsText() {
        int colon = text.indexOf(':');
        return colon < 0 ? "" : text.substring(colon + 1);
    }

    /** The fields after the prefix. There must be {@code min} to {@code max}, none of them empty. */
    List<String> fields(int min, int max, String syntax) {
        List<String> fields = List.of(fieldsText().split(":", -1));
        if (fields.size() < min || fields.size() > max || fields.contains("")) {
            throw syntaxError(syntax);
        }
        return fields;
    }

    /** Parses a whole number from 0 to {@code max}. */
    int number(String fieldName, String field, int max) {
        if (!NUMBER.matcher(field).matches() || Integer.parseInt(field) > max) {
            throw error("the " + fieldName + " is \"" + field + "\". Give a number from 0 to " + max + ".");
        }
        return Integer.parseInt(field);
    }

    /** The index of a field among its choices. */
    int choice(String fieldName, String field, List<String> choices) {
        if (!choices.contains(field)) {
            throw error("the " + fieldName + " is \"" + field + "\". Give one of " + String.join(", ", choices) + ".");
        }
        return choices.indexOf(field);
    }

    /**
     * Parses one of a chip's I²C addresses. A number without 0x is refused as ambiguous, because i2cdetect prints
     * hexadecimal without that prefix.
     */
    int address(String field, List<Integer> allowed) {
        String lower = field.toLowerCase(Locale.ROOT);
        for (int address : allowed) {
            if (lower.equals(hex(address))) {
                return address;
            }
            if (hex(address).equals("0x" + lower) || lower.equals(Integer.toString(address))) {
                throw error("write the address in hexadecimal, with 0x before it. Try " + withAddress(address) + ".");
            }
        }
        List<String> hexAddresses = allowed.stream().map(SensorSpec::hex).toList();
        throw error("this chip cannot have the address \"" + field + "\". Give " + String.join(" or ", hexAddresses)
                + "; \"i2cdetect -y BUS\" shows which answers.");
    }

    /** This spec of an I²C chip, with its address replaced. */
    String withAddress(int address) {
        String[] parts = text.split(":", -1);
        parts[2] = hex(address);
        return String.join(":", parts);
    }

    static String hex(int value) {
        return (value >>> 4 == 0 ? "0x0" : "0x") + Integer.toHexString(value);
    }

    public Path file(String name) {
        try {
            return base.resolve(name).toAbsolutePath();
        } catch (InvalidPathException e) {
            throw error("\"" + name + "\" is no file name (" + e.getReason() + ").");
        }
    }

    public BadInputException syntaxError(String syntax) {
        return error("write it as " + syntax + ".");
    }

    /** Names the spec, but for any password that was written into a URL. */
    public BadInputException error(String problem) {
        return new BadInputException("Sensor \"" + text.replaceFirst("(//[^:/]*):.*@", "$1:…@") + "\": " + problem);
    }
}
