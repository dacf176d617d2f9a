/** How protocols, codecs and schedules are looked up by name, plug-ins included. */
@NullMarked
package io.meanmesh.averaging.registry;

import org.jspecify.annotations.NullMarked;
