/**
 * The sensors that are other programs: {@code exec:} runs one, and {@code mqtt:} listens to a broker. Each is a feed of
 * messages, from which one driver for each quantity takes its field. They are here and not in {@code hal}, so that only
 * an agent's own options can start a program.
 */
@NullMarked
package io.meanmesh.agent.sensor;

import org.jspecify.annotations.NullMarked;
