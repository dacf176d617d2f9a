/**
 * Modems that speak KISS, over a serial port or TCP. {@link io.meanmesh.transport.kiss.ModemRadio} keeps one open and
 * set up, and each dialect is one {@code Conversation}. docs/reference/modems.md has the bytes and their sources.
 */
@NullMarked
package io.meanmesh.transport.kiss;

import org.jspecify.annotations.NullMarked;
