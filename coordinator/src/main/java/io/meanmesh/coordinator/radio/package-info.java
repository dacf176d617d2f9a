/**
 * Members that are behind a radio: their circuits through border nodes, their keys, and what they say of their links.
 */
@NullMarked
package io.meanmesh.coordinator.radio;

import org.jspecify.annotations.NullMarked;
