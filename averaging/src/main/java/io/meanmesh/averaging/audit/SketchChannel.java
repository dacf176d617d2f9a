package io.meanmesh.averaging.audit;

import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.codec.Decoding;
import io.meanmesh.averaging.codec.Description;
import io.meanmesh.averaging.codec.Request;
import io.meanmesh.averaging.codec.Shared;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.averaging.signal.Vectors;
import org.jspecify.annotations.Nullable;

/** One end of the stream of sketches from one node to the coordinator, for one block. Both ends keep the same state. */
public final class SketchChannel {
    private final long blockSeed;
    private final int node;
    /** The sketches coded so far. It gives each its own dither. */
    private int count;
    /** The probe and decoded value of the latest running sketch, from which the next is predicted; null before one. */
    private @Nullable Probe lastProbe;

    private double @Nullable [] last;

    /** @param blockSeed the same at all nodes, and fresh for each block */
    public SketchChannel(long blockSeed, int node) {
        this.blockSeed = blockSeed;
        this.node = node;
    }

    public CodedSketch write(Probe probe, double[] signal) {
        double power = 0;
        double smoothness = 0;
        if (probe.subject() == Probe.Subject.ERRORS) {
            power = Vectors.meanSquare(signal);
        } else if (probe.subject() == Probe.Subject.READINGS) {
            double[] centred = Vectors.centred(signal);
            power = Vectors.meanSquare(centred);
            smoothness = Vectors.autocorrelation(centred, 1);
        }
        double[] sketch = CountSketch.of(signal, probe.buckets(), SplitMix.derive(blockSeed, 's', probe.salt()));
        Request request =
                Request.of(noise(probe, power, signal.length) / sketch.length).withoutBias();
        Description description =
                Codecs.SCALAR.encode(reflected(sketch, signal.length), request, nextShared(probe, sketch.length));
        remember(probe, description.value());
        return new CodedSketch(description.code(), power, smoothness);
    }

    /** Decodes the sketch of a signal of the given length. */
    public Sketch read(Probe probe, int length, CodedSketch coded) {
        Shared shared = nextShared(probe, CountSketch.size(length, probe.buckets()));
        if (!(Codecs.SCALAR.decode(coded.code(), shared, null) instanceof Decoding.Done done)) {
            throw new MalformedCodeException("a sketch is incomplete");
        }
        remember(probe, done.value());
        return new Sketch(
                reflected(done.value(), length),
                noise(probe, coded.power(), length),
                coded.power(),
                coded.smoothness());
    }

    /**
     * Swaps the sketch's first entry, which may dwarf the others, with its mean, which the codec sends cheaply and to
     * any precision. A reflection is its own inverse, and leaves the rounding noise as it is.
     */
    private static double[] reflected(double[] sketch, int length) {
        if (sketch.length >= length) {
            return sketch;
        }
        double unit = 1 / Math.sqrt(sketch.length);
        double projection = (sketch[0] - Vectors.mean(sketch) / unit) / (1 - unit);
        double[] reflected = Vectors.shifted(sketch, projection * unit);
        reflected[0] -= projection;
        return reflected;
    }

    private static double noise(Probe probe, double power, int length) {
        return probe.noise() > 0 ? probe.noise() : power * probe.subject().relativeNoise(length, probe.buckets());
    }

    private Shared nextShared(Probe probe, int size) {
        boolean predictable = lastProbe != null
                && last != null
                && probe.subject() != Probe.Subject.ERRORS
                && lastProbe.salt() == probe.salt()
                && last.length == size;
        return new Shared(size, SplitMix.derive(blockSeed, 'd', node, count++), false, predictable ? last : null);
    }

    private void remember(Probe probe, double[] values) {
        if (probe.subject() != Probe.Subject.ERRORS && probe.salt() == SketchSalts.RUNNING) {
            lastProbe = probe;
            last = values;
        }
    }
}
