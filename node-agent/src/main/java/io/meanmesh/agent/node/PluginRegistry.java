package io.meanmesh.agent.node;

import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.registry.NamedRegistry;
import java.util.function.Function;

/** How an agent finds the protocol and codec that its coordinator names. */
public record PluginRegistry(Function<String, Protocol> protocols, Function<String, Codec> codecs) {
    /** What is built in or plugged in. */
    public static final PluginRegistry INSTALLED = new PluginRegistry(
            name -> find(Protocols.REGISTRY, "protocol", name), name -> find(Codecs.REGISTRY, "codec", name));

    /** Reconnecting at once would not help. The message is for the logs of both ends. */
    public static final class MissingPluginException extends RuntimeException {
        private static final long serialVersionUID = 1L;

        MissingPluginException(String message) {
            super(message);
        }
    }

    /** Adds a protocol and a codec that need not be installed, such as those that a library's caller made. */
    public PluginRegistry with(Protocol protocol, Codec codec) {
        return new PluginRegistry(
                name -> name.equals(protocol.name()) ? protocol : protocols.apply(name),
                name -> name.equals(codec.name()) ? codec : codecs.apply(name));
    }

    private static <T> T find(NamedRegistry<T> catalogue, String kind, String name) {
        return catalogue
                .find(name)
                .orElseThrow(() -> new MissingPluginException("the agent lacks the " + kind + " \"" + name
                        + "\". Put that plug-in's jar in the agent's plugins folder, and restart the agent"));
    }
}
