/** Finds sensors that lie, from the levels that nodes report now and then. */
package io.meanmesh.averaging.screening;
