package io.meanmesh.coordinator.run;

/**
 * How a block was averaged.
 *
 * @param nodes how many nodes its bits are divided by, for its rate
 * @param liveBlock under a live protocol, the length of the nodes' own blocks, of which this is a stretch; else 0
 */
public record BlockSettings(String protocol, String codec, int nodes, int liveBlock) {
    public static BlockSettings of(RunSetup setup, int nodes) {
        return new BlockSettings(
                setup.protocol().name(),
                setup.method().codec().name(),
                nodes,
                setup.isLive() ? setup.blockLength() : 0);
    }

    public boolean isLive() {
        return liveBlock > 0;
    }
}
