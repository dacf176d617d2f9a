package io.meanmesh.averaging.entropy;

/** Thrown by a decoder at bytes that no encoder could have written. */
public final class MalformedCodeException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public MalformedCodeException(String message) {
        super(message);
    }
}
