package io.meanmesh.agent;

import io.meanmesh.proto.Frames;
import io.meanmesh.proto.Link;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Links of a live plan that neighbours opened before this agent had that plan. Their frames wait here for it. */
final class EarlyLinks {
    /** Frames count as at least so many bytes, for the memory that holds them. */
    private static final int MIN_FRAME_BYTES = 64;

    /** Timeouts for which a link waits. The plan was sent to both ends at once. */
    private static final int MAX_TIMEOUTS = 3;

    private final Environment environment;
    private final Map<Link, Waiting> links = new LinkedHashMap<>(0);
    private long bytes;

    /** A link's first frame, and those after it. */
    record Waiting(Link link, Wire.PeerHello hello, List<byte[]> frames) {}

    EarlyLinks(Environment environment) {
        this.environment = environment;
    }

    void add(Link link, Wire.PeerHello hello) {
        link.acceptFramesUpTo(Frames.MAX_FRAME_BYTES);
        links.put(link, new Waiting(link, hello, new ArrayList<>()));
        environment.clock().after(MAX_TIMEOUTS * environment.timeout(), () -> close(link));
    }

    /** Returns false if the link is not one of these. */
    boolean received(Link link, byte[] frame) {
        Waiting waiting = links.get(link);
        if (waiting == null) {
            return false;
        }
        waiting.frames().add(frame);
        bytes += size(frame);
        if (bytes > Frames.MAX_FRAME_BYTES) {
            close(link);
        }
        return true;
    }

    /** Hands over the links of an epoch. */
    List<Waiting> take(int epoch) {
        List<Waiting> taken = links.values().stream()
                .filter(waiting -> waiting.hello().getEpoch() == epoch)
                .toList();
        taken.forEach(waiting -> forget(waiting.link()));
        return taken;
    }

    /** Returns whether the link was one of these. */
    boolean forget(Link link) {
        Waiting waiting = links.remove(link);
        bytes -= waiting == null
                ? 0
                : waiting.frames().stream().mapToLong(EarlyLinks::size).sum();
        return waiting != null;
    }

    private void close(Link link) {
        if (forget(link)) {
            link.close();
        }
    }

    private static long size(byte[] frame) {
        return Math.max(MIN_FRAME_BYTES, frame.length);
    }
}
