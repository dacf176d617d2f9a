package io.meanmesh.simulator.packets;

import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.proto.wire.Wire;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Counts a run's start-up, which ends when the coordinator has its first average. Under a live plan all frames until
 * then count, as later ones only correct the first values. In lock step each block is coded afresh, so only the frames
 * that set up links and the epoch do. Any thread may call it.
 */
public final class StartupMeter implements Telemetry {
    private static final Set<Enum<?>> SETTING_UP = Set.of(
            Wire.ToCoordinator.KindCase.HELLO,
            Wire.ToAgent.KindCase.ADMITTED,
            Wire.ToAgent.KindCase.PING,
            Wire.ToCoordinator.KindCase.PONG,
            Wire.ToAgent.KindCase.START_EPOCH,
            Wire.ToCoordinator.KindCase.EPOCH_STARTED,
            Wire.ToPeer.KindCase.PEER_HELLO);

    private final boolean live;
    private final int blockLength;
    private final AtomicLong bytes = new AtomicLong();
    private volatile boolean over;

    public StartupMeter(RunSetup setup) {
        live = setup.isLive();
        blockLength = setup.blockLength();
    }

    /** Whether a frame that is sent now belongs to the start-up. */
    public boolean includes(Dialect dialect, byte[] frame) {
        return !over && (live || SETTING_UP.contains(dialect.kind(frame)));
    }

    public void add(long sentBytes) {
        bytes.addAndGet(sentBytes);
    }

    /** Counts a packet of the radio link layer, if the start-up is not over. */
    public void addPacket(long sentBytes) {
        add(over ? 0 : sentBytes);
    }

    public Startup total() {
        return new Startup(bytes.get(), live ? blockLength : 0);
    }

    boolean isOver() {
        return over;
    }

    @Override
    public void current(BlockResult result) {
        over = true;
    }

    @Override
    public void block(BlockResult result) {
        over = true;
    }
}
