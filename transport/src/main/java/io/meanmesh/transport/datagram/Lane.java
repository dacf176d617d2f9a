package io.meanmesh.transport.datagram;

import io.meanmesh.transport.Radio;

/** The kinds of data on a link. Frames and messages keep their order among each other, and overtake bulk. */
enum Lane {
    /** A view's frames, as a stream in short framing. */
    FRAMES(Radio.Purpose.FRAMES),
    /** Messages whose receiver is told how long they were under way. */
    MESSAGES(Radio.Purpose.MESSAGE),
    /** Messages that can wait. */
    BULK(Radio.Purpose.RELAY);

    final Radio.Purpose purpose;

    Lane(Radio.Purpose purpose) {
        this.purpose = purpose;
    }
}
