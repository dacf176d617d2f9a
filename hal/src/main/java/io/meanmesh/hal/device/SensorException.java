package io.meanmesh.hal.device;

/** Ends a reading early. It becomes a {@link Measurement.Missing}, and so needs no stack trace. */
public final class SensorException extends Exception {
    private static final long serialVersionUID = 1L;

    private final Reason reason;
    private final String problem;

    public SensorException(Reason reason, String problem) {
        super(problem, null, false, false);
        this.reason = reason;
        this.problem = problem;
    }

    /** The innermost message, which is the system's own: Pi4J wraps it twice. */
    static String rootMessage(Throwable thrown) {
        Throwable inner = thrown;
        while (inner.getCause() != null) {
            inner = inner.getCause();
        }
        String message = inner.getMessage();
        return message == null ? inner.toString() : message.replaceAll("\\s+", " ");
    }

    Measurement.Missing toMeasurement() {
        return new Measurement.Missing(reason, problem);
    }
}
