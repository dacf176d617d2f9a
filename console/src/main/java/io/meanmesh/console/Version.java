package io.meanmesh.console;

import java.util.Objects;
import picocli.CommandLine;

/** Reads the version from the jar's manifest. */
public final class Version implements CommandLine.IVersionProvider {
    /** Such as "0.1.0". */
    public static String number() {
        return Objects.requireNonNullElse(Version.class.getPackage().getImplementationVersion(), "(unpackaged)");
    }

    @Override
    public String[] getVersion() {
        return new String[] {"meanmesh " + number()};
    }
}
