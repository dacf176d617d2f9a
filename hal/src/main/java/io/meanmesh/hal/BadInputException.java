package io.meanmesh.hal;

/** Thrown when a user's file or value cannot be used. The message says what is wrong, where, and what to do. */
public final class BadInputException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public BadInputException(String message) {
        super(message);
    }

    public BadInputException(String message, Throwable cause) {
        super(message, cause);
    }
}
