/**
 * The true error of a cluster on boards, from the readings and estimates that its nodes send under {@code --verify}.
 */
@NullMarked
package io.meanmesh.coordinator.verify;

import org.jspecify.annotations.NullMarked;
