package io.meanmesh.agent;

import io.meanmesh.averaging.Catalogue;
import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.protocol.Protocol;
import java.util.function.Function;

/** How an agent finds the protocol and codec that its coordinator names. */
public record PluginRegistry(Function<String, Protocol> protocols, Function<String, Codec> codecs) {
    /** What is built in or plugged in. */
    public static final PluginRegistry INSTALLED = new PluginRegistry(
            name -> find(Protocols.CATALOGUE, "protocol", name), name -> find(Codecs.CATALOGUE, "codec", name));

    /** Calling again at once would not help. The message is for the logs of both ends. */
    static final class Lacking extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Lacking(String message) {
            super(message);
        }
    }

    /** With these two as well, which need not be installed: a library's caller makes its own. */
    public PluginRegistry with(Protocol protocol, Codec codec) {
        return new PluginRegistry(
                name -> name.equals(protocol.name()) ? protocol : protocols.apply(name),
                name -> name.equals(codec.name()) ? codec : codecs.apply(name));
    }

    private static <T> T find(Catalogue<T> catalogue, String kind, String name) {
        return catalogue
                .find(name)
                .orElseThrow(() -> new Lacking("the agent lacks the " + kind + " \"" + name
                        + "\". Put that plug-in's jar in the agent's plugins folder, and restart the agent"));
    }
}
