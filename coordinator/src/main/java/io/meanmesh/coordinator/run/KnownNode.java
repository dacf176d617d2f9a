package io.meanmesh.coordinator.run;

import java.math.BigInteger;

/**
 * A node that has been a member, so that it is missed if it dies while the coordinator is down.
 *
 * @param unit as it last declared; empty if unknown
 * @param serial of its certificate, by which it may be revoked; 0 without TLS, or if unknown
 */
public record KnownNode(String name, String unit, BigInteger serial) {}
