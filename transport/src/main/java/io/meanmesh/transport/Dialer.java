package io.meanmesh.transport;

import java.util.function.Predicate;

/** Opens links for one endpoint. */
@FunctionalInterface
public interface Dialer {
    /**
     * Returns at once. Frames may be sent before the link is up.
     *
     * @param expected under TLS, the link fails with nothing sent unless the other end passes this test
     */
    Link dial(String address, Predicate<Credentials> expected);
}
