/** The keys of a radio network, and the encryption and authentication of its packets. */
@NullMarked
package io.meanmesh.transport.cipher;

import org.jspecify.annotations.NullMarked;
