package io.meanmesh.console;

import java.util.Arrays;
import java.util.Objects;
import java.util.regex.Pattern;
import picocli.CommandLine;

/** Reads the version from the jar's manifest. */
public final class Version implements CommandLine.IVersionProvider {
    private static final Pattern NUMBER = Pattern.compile("\\d{1,9}");

    /** Such as "0.1.0". */
    public static String number() {
        return Objects.requireNonNullElse(Version.class.getPackage().getImplementationVersion(), "(unpackaged)");
    }

    /** Whether a version, such as "0.3.0" or "meanmesh 0.3.0", is higher than another. Both need a number for that. */
    public static boolean isLater(String version, String than) {
        int[] others = numbers(than);
        return others.length > 0 && Arrays.compare(numbers(version), others) > 0;
    }

    private static int[] numbers(String version) {
        return NUMBER.matcher(version)
                .results()
                .mapToInt(found -> Integer.parseInt(found.group()))
                .toArray();
    }

    @Override
    public String[] getVersion() {
        return new String[] {"meanmesh " + number()};
    }
}
