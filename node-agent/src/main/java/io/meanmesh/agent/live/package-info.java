/** The live mode: a node keeps a current average with its neighbours, through the ports alone. */
@NullMarked
package io.meanmesh.agent.live;

import org.jspecify.annotations.NullMarked;
