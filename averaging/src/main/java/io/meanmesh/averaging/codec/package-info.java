/** Codecs, which turn a vector into bytes and back. A codec is stateless, and knows nothing of nodes or protocols. */
@NullMarked
package io.meanmesh.averaging.codec;

import org.jspecify.annotations.NullMarked;
