package io.meanmesh.hal.device;

import io.meanmesh.hal.BadInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One quantity that a node can sense.
 *
 * @param quantity as the user named it, or else as its chip or its unit implies; empty if nothing does
 * @param isDefault whether it is the node's first sensor, and the user gave it no name
 */
public record NamedInstrument(String quantity, boolean isDefault, Instrument instrument) {
    private static final Pattern NAMED = Pattern.compile("([^:=]+)=(.+)", Pattern.DOTALL);

    private static final Map<String, String> BY_UNIT = Map.of(
            "°C",
            "temperature",
            "°F",
            "temperature",
            "K",
            "temperature",
            "%RH",
            "humidity",
            "Pa",
            "pressure",
            "hPa",
            "pressure",
            "kPa",
            "pressure",
            "V",
            "voltage",
            "lx",
            "illuminance");

    /** Opens specs of the form {@code [QUANTITY=]SPEC}. A name that is given wins over one that a chip implies. */
    public static List<NamedInstrument> open(List<String> specs, Function<String, Instrument> opener) {
        List<NamedInstrument> all = new ArrayList<>();
        List<NamedInstrument> siblings = new ArrayList<>();
        for (String spec : specs) {
            Matcher named = NAMED.matcher(spec);
            Instrument instrument = opener.apply(named.matches() ? named.group(2) : spec);
            String quantity = named.matches() ? named.group(1).strip() : BY_UNIT.getOrDefault(instrument.unit(), "");
            if (all.stream().anyMatch(other -> other.quantity().equals(quantity))
                    || (quantity.isEmpty() && !all.isEmpty())) {
                throw new BadInputException("Sensor \"" + spec + "\": "
                        + (quantity.isEmpty()
                                ? "what it measures is not known"
                                : "another sensor gives " + quantity + " too")
                        + ". Name it, as in outdoor=SPEC.");
            }
            all.add(new NamedInstrument(quantity, all.isEmpty() && !named.matches(), instrument));
            if (!named.matches()) {
                Instruments.siblings(instrument)
                        .forEach((name, sibling) -> siblings.add(new NamedInstrument(name, false, sibling)));
            }
        }
        for (NamedInstrument sibling : siblings) {
            if (all.stream().noneMatch(other -> other.quantity().equals(sibling.quantity()))) {
                all.add(sibling);
            }
        }
        return all;
    }

    /**
     * The index of the sensor for a quantity; −1 if the node has none. A cluster with one sensed quantity may call it
     * anything that does not contradict the default sensor's unit.
     *
     * @param wanted empty in a cluster that names none
     */
    public static int find(List<NamedInstrument> offered, String wanted, boolean isOnly) {
        int index = offered.stream().map(NamedInstrument::quantity).toList().indexOf(wanted);
        if (index < 0 && !QuantityNames.stem(wanted).equals(wanted)) {
            return find(offered, QuantityNames.stem(wanted), isOnly);
        }
        NamedInstrument first = offered.get(0);
        boolean fits = wanted.isEmpty()
                || (index < 0
                        && isOnly
                        && first.isDefault()
                        && (first.quantity().isEmpty() || !BY_UNIT.containsValue(wanted)));
        return fits ? 0 : index;
    }

    public NamedInstrument with(Instrument other) {
        return new NamedInstrument(quantity, isDefault, other);
    }
}
