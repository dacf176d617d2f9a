/** The transport on real networks: length-prefixed frames over Netty TCP, plain or with mutual TLS. */
@NullMarked
package io.meanmesh.transport.tcp;

import org.jspecify.annotations.NullMarked;
