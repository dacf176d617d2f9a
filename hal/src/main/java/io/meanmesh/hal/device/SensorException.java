package io.meanmesh.hal.device;

/** Thrown by a driver when a reading fails. It becomes a {@link Measurement.Missing}, and so has no stack trace. */
public final class SensorException extends Exception {
    private static final long serialVersionUID = 1L;

    private final Reason reason;
    private final String problem;

    public SensorException(Reason reason, String problem) {
        super(problem, null, false, false);
        this.reason = reason;
        this.problem = problem;
    }

    /** The innermost cause's message. That is the operating system's own, which Pi4J wraps twice. */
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
