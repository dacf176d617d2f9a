/** What live nodes tell their neighbours beside beliefs, and how it is coded into frames. */
@NullMarked
package io.meanmesh.averaging.frame;

import org.jspecify.annotations.NullMarked;
