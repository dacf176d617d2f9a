package io.meanmesh.console.option;

import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.tcp.Address;
import io.meanmesh.transport.tcp.Tls;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that name the TLS key and certificates of an agent or coordinator, as {@code init} makes them. */
public final class KeyOptions {
    @Option(names = "--key", paramLabel = "FILE", description = "This member's private key.")
    public @Nullable Path key;

    @Option(names = "--certificate", paramLabel = "FILE", description = "Its certificate.")
    @Nullable
    Path certificate;

    @Option(names = "--ca", paramLabel = "FILE", description = "The certificate of the cluster's authority.")
    @Nullable
    Path authority;

    @Option(names = "--insecure", description = "Plain TCP, even beyond loopback: anyone who can reach it can join.")
    boolean insecure;

    public boolean isInsecure() {
        return insecure;
    }

    /** Whether this member is meant for a network, and not for this machine alone. */
    public boolean allowsRemoteHosts() {
        return insecure || key != null;
    }

    /**
     * Loads the TLS keys, or returns null for plain TCP. Plain TCP is refused unless all these addresses are on
     * loopback or {@code --insecure} is given.
     */
    public @Nullable Tls tls(List<Address> addresses) {
        if (insecure) {
            return null;
        }
        if (key != null && certificate != null && authority != null) {
            try {
                return new Tls(key, certificate, authority);
            } catch (IOException e) {
                throw new BadInputException(String.valueOf(e.getMessage()), e);
            }
        }
        if (key != null || certificate != null || authority != null) {
            throw new BadInputException("--key, --certificate and --ca go together.");
        }
        for (Address address : addresses) {
            if (address.resolve().isUnresolved()) {
                throw new BadInputException(address + ": " + Address.UNRESOLVED + ".");
            }
            if (!address.loopback()) {
                throw new BadInputException(address + " is not on loopback, so links need TLS. Make keys and configs"
                        + " with \"meanmesh init\", or give --insecure on a network that you trust.");
            }
        }
        return null;
    }
}
