/** Each wire message's translation to and from the values that agent and coordinator work with, both ways. */
@NullMarked
package io.meanmesh.proto.message;

import org.jspecify.annotations.NullMarked;
