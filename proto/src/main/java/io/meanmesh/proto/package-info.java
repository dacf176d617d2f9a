/** The wire's version and framing, and the signatures on plans. */
@NullMarked
package io.meanmesh.proto;

import org.jspecify.annotations.NullMarked;
