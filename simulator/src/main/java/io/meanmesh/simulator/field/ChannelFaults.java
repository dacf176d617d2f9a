package io.meanmesh.simulator.field;

import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.simulator.time.EventQueue;
import java.util.List;
import java.util.function.Consumer;

/** What the faults of a field do to the packets on its shared channel. */
record ChannelFaults(FaultInjector faults, List<Host> hosts, EventQueue events, SplitMix random)
        implements SharedChannel.Faults {

    @Override
    public boolean reaches(int from, int to) {
        return faults.signalReaches(hosts.get(from), hosts.get(to));
    }

    @Override
    public void deliver(int from, int to, byte[] packet, Consumer<byte[]> receiver) {
        Host sender = hosts.get(from);
        Host at = hosts.get(to);
        if (faults.hits(Fault.Kind.LOSE, sender, at)) {
            return;
        }
        byte[] bytes = faults.hits(Fault.Kind.DAMAGE, sender, at) ? withFlippedBit(packet) : packet;
        if (faults.hits(Fault.Kind.REPEAT, sender, at)) {
            events.after(faults.delay(), () -> receiver.accept(bytes));
        }
        if (faults.hits(Fault.Kind.DELAY, sender, at)) {
            events.after(faults.delay(), () -> receiver.accept(bytes));
        } else {
            receiver.accept(bytes);
        }
        faults.frameArrived();
    }

    private byte[] withFlippedBit(byte[] packet) {
        byte[] damaged = packet.clone();
        damaged[random.nextInt(damaged.length)] ^= (byte) (1 << random.nextInt(Byte.SIZE));
        return damaged;
    }
}
