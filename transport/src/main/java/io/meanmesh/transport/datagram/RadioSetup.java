package io.meanmesh.transport.datagram;

import io.meanmesh.transport.Disk;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.cipher.NodeKeys;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * What a node's link layer is made of.
 *
 * @param random draws salts and challenges, so on a real radio it must be one that no one can predict
 * @param disk keeps the duty cycle and new keys across restarts; null if there is none
 * @param isBorder whether the node also has a connection to the coordinator
 */
public record RadioSetup(
        Radio radio,
        NodeKeys keys,
        RandomGenerator random,
        @Nullable Disk disk,
        boolean isBorder) {}
