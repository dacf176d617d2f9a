/**
 * What a cluster computes: a list of quantities, each an aggregate of some readings with a target. Protocols stay
 * scalar.
 */
package io.meanmesh.averaging.quantity;
