package io.meanmesh.coordinator.store;

import org.jspecify.annotations.Nullable;

/** A store cannot be used. The message names it, and the cause. */
public final class StoreException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final String reason;

    StoreException(String message, @Nullable Throwable cause) {
        this(message, message, cause);
    }

    StoreException(String message, String reason, @Nullable Throwable cause) {
        super(message, cause);
        this.reason = reason;
    }

    /** The cause alone, such as "database or disk is full". */
    public String reason() {
        return reason;
    }
}
