package io.meanmesh.hal.device;

import io.meanmesh.hal.BadInputException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/**
 * A sensor's spec as the user typed it: a kind, a colon, and the kind's own fields.
 *
 * @param base the folder that relative file names start from
 */
public record SensorSpec(String text, Path base) {
    String prefix() {
        return text.split(":", 2)[0].toLowerCase(Locale.ROOT);
    }

    /** All that follows the kind, colons included. */
    public String fieldsText() {
        int colon = text.indexOf(':');
        return colon < 0 ? "" : text.substring(colon + 1);
    }

    /** The fields that follow the kind, of which there must be {@code least} to {@code most}. */
    List<String> fields(int min, int max, String syntax) {
        List<String> fields = List.of(fieldsText().split(":", -1));
        if (fields.size() < min || fields.size() > max || fields.contains("")) {
            throw syntaxError(syntax);
        }
        return fields;
    }

    /** A whole number from 0 to {@code most}. */
    int number(String fieldName, String field, int max) {
        if (!field.matches("\\d{1,9}") || Integer.parseInt(field) > max) {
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

    /** One of a chip's I²C addresses. A bare number is refused: i2cdetect prints hexadecimal without saying so. */
    int address(String field, List<Integer> allowed) {
        String lower = field.toLowerCase(Locale.ROOT);
        List<String> hexAddresses = allowed.stream().map(SensorSpec::hex).toList();
        for (int address : allowed) {
            if (lower.equals(hex(address))) {
                return address;
            }
            if (hex(address).equals("0x" + lower) || lower.equals(Integer.toString(address))) {
                throw error("write the address in hexadecimal, with 0x before it. Try " + withAddress(address) + ".");
            }
        }
        throw error("this chip cannot have the address \"" + field + "\". Give " + String.join(" or ", hexAddresses)
                + "; \"i2cdetect -y BUS\" shows which answers.");
    }

    /** The same spec of an I²C chip, at another address. */
    String withAddress(int address) {
        String[] parts = text.split(":", -1);
        parts[2] = hex(address);
        return String.join(":", parts);
    }

    static String hex(int value) {
        return String.format("0x%02x", value);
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

    BadInputException error(String problem) {
        return new BadInputException("Sensor \"" + text + "\": " + problem);
    }
}
