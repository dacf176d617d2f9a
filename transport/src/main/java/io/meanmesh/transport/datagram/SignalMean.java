package io.meanmesh.transport.datagram;

import io.meanmesh.transport.Radio;
import java.util.DoubleSummaryStatistics;
import java.util.Optional;

/** Averages packets' signals, in dB. */
final class SignalMean {
    private final DoubleSummaryStatistics rssi = new DoubleSummaryStatistics();
    private final DoubleSummaryStatistics snr = new DoubleSummaryStatistics();

    void add(Radio.Signal signal) {
        rssi.accept(signal.rssi());
        snr.accept(signal.snr());
    }

    /** Empty if the radio has told of none. */
    Optional<Radio.Signal> mean() {
        return rssi.getCount() == 0
                ? Optional.empty()
                : Optional.of(new Radio.Signal(rssi.getAverage(), snr.getAverage()));
    }
}
