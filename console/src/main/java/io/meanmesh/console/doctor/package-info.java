/** What the checks of an agent and of a coordinator share. */
package io.meanmesh.console.doctor;
