package io.meanmesh.hal.device;

import io.meanmesh.hal.BadInputException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;

/**
 * Adapts a plug-in's instrument to {@link Driver}, so that its exceptions become missing measurements as those of a
 * built-in driver do.
 */
record PluginDriver(Instrument instrument, String unit, String device) implements Driver {
    /** The kinds of sensor that plug-ins add, found through the thread's context class loader. */
    static List<SensorKind> loadKinds() {
        List<SensorKind> kinds = new ArrayList<>();
        try {
            for (SensorPlugin plugin : ServiceLoader.load(SensorPlugin.class)) {
                String prefix = String.valueOf(plugin.prefix());
                if (!prefix.matches("[\\w-]+")) {
                    throw new BadInputException(
                            "The sensor plug-in " + plugin.getClass().getName() + " has the prefix \"" + prefix
                                    + "\". Use letters, digits, hyphens and underscores.");
                }
                kinds.add(new SensorKind(prefix.toLowerCase(Locale.ROOT), (spec, buses) -> open(plugin, spec)));
            }
        } catch (ServiceConfigurationError | LinkageError e) {
            throw new BadInputException(
                    "A sensor plug-in cannot be loaded (" + e.getMessage() + "). Mend its jar, or remove it.", e);
        }
        return kinds;
    }

    private static PluginDriver open(SensorPlugin plugin, SensorSpec spec) {
        try {
            Instrument instrument = plugin.open(spec.fieldsText(), spec.base());
            return new PluginDriver(instrument, instrument.unit(), spec.prefix() + ":" + instrument.device());
        } catch (BadInputException e) {
            throw spec.error(String.valueOf(e.getMessage()));
        } catch (RuntimeException | LinkageError e) {
            throw spec.error("the plug-in " + plugin.getClass().getName() + " cannot open it (" + e + ").");
        }
    }

    @Override
    public double read(long tick) throws SensorException {
        Measurement measurement = instrument.measure(tick);
        if (measurement instanceof Measurement.Missing missing) {
            throw new SensorException(missing.reason(), missing.problem());
        }
        return ((Measurement.Value) measurement).value();
    }

    @Override
    public Duration age() {
        return instrument.age();
    }

    @Override
    public void close() {
        instrument.close();
    }
}
