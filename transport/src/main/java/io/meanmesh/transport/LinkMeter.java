package io.meanmesh.transport;

import io.meanmesh.averaging.belief.CorrectionFormat;
import io.meanmesh.averaging.frame.LinkTraffic;

/** Counts what a node sends to its neighbours under a live plan. */
public final class LinkMeter {
    private LinkTraffic unreported = LinkTraffic.NONE;
    private long sentBytes;
    private long heardBytes;
    private long wireBytes;

    /** Takes back traffic whose report did not reach the coordinator. */
    public void add(LinkTraffic traffic) {
        unreported = unreported.plus(traffic);
    }

    /** The bytes of all corrections sent. */
    public long sentBytes() {
        return sentBytes;
    }

    public long heardBytes() {
        return heardBytes;
    }

    /** All that has been written. */
    public long wireBytes() {
        return wireBytes;
    }

    public LinkTraffic take() {
        LinkTraffic taken = unreported;
        unreported = LinkTraffic.NONE;
        return taken;
    }

    /** Counts a frame that takes so many bytes on the wire. */
    public void sent(byte[] frame, int size, boolean isCorrection) {
        int payload = isCorrection ? frame.length : 0;
        sentBytes += payload;
        wireBytes += size;
        add(new LinkTraffic(isCorrection ? 1 : 0, payload, 1, size, payload));
    }

    public void heard(byte[] frame) {
        heardBytes += CorrectionFormat.isCorrection(frame) ? frame.length : 0;
    }

    /** Counts what the transport has written beyond the frames. */
    public void addOverhead(long bytes) {
        long overhead = Math.max(0, bytes);
        wireBytes += overhead;
        add(new LinkTraffic(0, 0, 0, overhead, 0));
    }
}
