package io.meanmesh.hal.device;

/** Thrown by a driver when a reading fails. It becomes a {@link Measurement.Missing}, and so has no stack trace. */
public final class SensorException extends Exception {
    private static final long serialVersionUID = 1L;

    /** Keeps a message that quotes a text to about one line. */
    private static final int MAX_QUOTED_CHARS = 40;

    private final Reason reason;
    private final String problem;

    public SensorException(Reason reason, String problem) {
        super(problem, null, false, false);
        this.reason = reason;
        this.problem = problem;
    }

    /** The innermost cause's message. That is the operating system's own, which Pi4J wraps twice. */
    public static String rootMessage(Throwable thrown) {
        Throwable inner = thrown;
        while (inner.getCause() != null) {
            inner = inner.getCause();
        }
        String message = inner.getMessage();
        return message == null ? inner.toString() : message.replaceAll("\\s+", " ");
    }

    /** The start of a text, in quotes and without control characters, for one line of a log. */
    public static String quote(String text) {
        return quote(text, MAX_QUOTED_CHARS);
    }

    /** The same, with up to so many characters. */
    public static String quote(String text, int maxChars) {
        String start = text.length() > maxChars ? text.substring(0, maxChars) + "…" : text;
        return "\"" + start.replaceAll("\\p{Cc}", " ") + "\"";
    }

    Measurement.Missing toMeasurement() {
        return new Measurement.Missing(reason, problem);
    }
}
