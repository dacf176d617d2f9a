package io.meanmesh.transport.kiss;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** What a modem's firmware makes of KISS. Its {@code toString} is its name in {@code --radio}. */
public enum Dialect {
    /** Any TNC. Its radio is set up by other means. */
    KISS,
    RNODE,
    MESHCORE;

    /** Case does not count. */
    public static Optional<Dialect> named(String name) {
        return Arrays.stream(values())
                .filter(dialect -> dialect.name().equalsIgnoreCase(name))
                .findFirst();
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
