package io.meanmesh.simulator.packets;

/**
 * The part of a run's all bytes that is paid once, however long it goes on.
 *
 * @param samples how many of the run's samples those bytes have averaged: a live plan's first block, and none in lock
 *     step
 */
public record Startup(long bytes, long samples) {}
