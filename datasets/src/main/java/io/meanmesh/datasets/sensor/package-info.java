/** Datasets as sensors and sensors as datasets: the {@code replay:} driver, and a network of instruments. */
@NullMarked
package io.meanmesh.datasets.sensor;

import org.jspecify.annotations.NullMarked;
