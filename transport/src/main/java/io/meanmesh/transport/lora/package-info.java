/** The settings of a LoRa radio, its airtime, and what regions allow. */
@NullMarked
package io.meanmesh.transport.lora;

import org.jspecify.annotations.NullMarked;
