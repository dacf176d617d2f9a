/** The benchmarks that print the tables of docs/performance.md, and the fault campaign of docs/reference/testing.md. */
@NullMarked
package io.meanmesh.bench;

import org.jspecify.annotations.NullMarked;
