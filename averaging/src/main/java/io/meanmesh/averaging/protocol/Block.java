package io.meanmesh.averaging.protocol;

/**
 * One block, as a steering sees it.
 *
 * @param seed fresh for each block
 * @param length the number of samples to average
 * @param target for those samples; under time-sharing it is tighter than the run's
 * @param survey of this block's readings, or of a recent block's
 * @param silence what a node that receives nothing should answer, by that survey
 */
public record Block(long seed, int length, Target target, Survey survey, Silence silence) {}
