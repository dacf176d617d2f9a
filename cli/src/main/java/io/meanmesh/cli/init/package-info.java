/** {@code meanmesh init}: from a list of hosts to a folder of keys, certificates, configs and an Ansible inventory. */
@NullMarked
package io.meanmesh.cli.init;

import org.jspecify.annotations.NullMarked;
