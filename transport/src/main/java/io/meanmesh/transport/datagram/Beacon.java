package io.meanmesh.transport.datagram;

import java.nio.ByteBuffer;

/**
 * What every full packet says of its sender. A replay can say it too, so it is only a hint about whom to call.
 *
 * @param routeCost of its way to the coordinator; {@link RouteCost#NO_ROUTE} if it has none
 * @param lonely whether it has too few links
 * @param view 15 bits that name its view, once that has stood for a while; else 0
 */
record Beacon(int routeCost, boolean lonely, int view) {
    static final int MAX_BYTES = 4;
    static final int VIEW_MASK = 0x7fff;

    static Beacon read(ByteBuffer in) {
        int cost = (int) Varints.read(in, RouteCost.NO_ROUTE);
        short rest = in.getShort();
        return new Beacon(cost, rest < 0, rest & VIEW_MASK);
    }

    void write(ByteBuffer out) {
        Varints.write(out, routeCost);
        out.putShort((short) (view | (lonely ? Short.MIN_VALUE : 0)));
    }
}
