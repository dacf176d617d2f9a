package io.meanmesh.cli.sweep;

import io.meanmesh.cli.sweep.ResultRow.Measure;
import java.util.Locale;

/** What {@code --plot} can put on a y axis. */
enum Metric {
    BYTES(Measure.ALL_RATE, "All bytes", "bits per node and sample"),
    ERROR(Measure.RMSE, "RMSE", ""),
    AIRTIME(Measure.AIR_MILLISECONDS, "Airtime", "ms per node and sample"),
    ENERGY(Measure.MILLIJOULES, "Energy", "mJ per node and sample"),
    BATTERY(Measure.BATTERY_DAYS, "Shortest battery life", "days"),
    DUTY_CYCLE(Measure.DUTY_PERCENT, "Highest duty cycle", "% of an hour"),
    COLLISIONS(Measure.COLLISION_RATE, "Collisions", "packets per node and sample"),
    PAYLOAD(Measure.RATE, "Payload", "bits per node and sample"),
    STARTUP(Measure.STARTUP_BYTES, "Start-up", "bytes"),
    STEADY(Measure.STEADY_RATE, "Steady cost", "bits per node and sample");

    final Measure measure;
    final String title;

    /** Empty for that of the readings. */
    final String unit;

    Metric(Measure measure, String title, String unit) {
        this.measure = measure;
        this.title = title;
        this.unit = unit;
    }

    String word() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** The options without which no run has it. */
    String needs() {
        return this == DUTY_CYCLE || this == COLLISIONS ? "--transport datagram and a --radio" : "a --radio";
    }

    /** Whether any of a grid's runs has it. */
    boolean isMeasured(ParameterGrid grid) {
        return switch (this) {
            case AIRTIME -> grid.hasField();
            case ENERGY, BATTERY ->
                grid.points().stream().anyMatch(point -> point.field().options().containsKey("radio"));
            case DUTY_CYCLE, COLLISIONS ->
                grid.points().stream().anyMatch(point -> point.field().hasChannel());
            default -> true;
        };
    }
}
