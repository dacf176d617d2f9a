/**
 * The radio link layer: reliable links to the neighbours that a node finds, over packets that all of them hear.
 * docs/reference/radio.md describes it.
 */
@NullMarked
package io.meanmesh.transport.datagram;

import org.jspecify.annotations.NullMarked;
