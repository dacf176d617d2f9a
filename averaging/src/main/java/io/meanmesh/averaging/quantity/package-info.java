/**
 * What a cluster computes: the means of several sensed quantities, and statistics derived from them. Protocols stay
 * scalar.
 */
package io.meanmesh.averaging.quantity;
