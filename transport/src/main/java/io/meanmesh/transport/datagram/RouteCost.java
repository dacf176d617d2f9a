package io.meanmesh.transport.datagram;

/** The cost of a route to the coordinator, which is counted in quarters of a transmission. */
public final class RouteCost {
    public static final int HOP = 4;
    public static final int NO_ROUTE = (1 << 14) - 1;

    private RouteCost() {}
}
