/** What runs every live protocol: a view's layout, each node's state in it, and the audit. */
@NullMarked
package io.meanmesh.averaging.view;

import org.jspecify.annotations.NullMarked;
