package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.registry.NamedRegistry;
import java.util.List;

/** The codecs that a run can name. */
public final class Codecs {
    public static final Codec SCALAR = new QuantizingCodec(false);
    public static final Codec TRELLIS = new QuantizingCodec(true);

    /** Internal: where a program adds its plug-ins. */
    public static final NamedRegistry<Codec> REGISTRY =
            new NamedRegistry<>("codec", Codec::name, List.of(TRELLIS, SCALAR, new Float32Codec(), new IdealCodec()));

    private Codecs() {}

    public static List<String> names() {
        return REGISTRY.names();
    }

    public static Codec named(String name) {
        return REGISTRY.named(name);
    }
}
