package io.meanmesh.console;

import org.jspecify.annotations.Nullable;

/** A command cannot go on, for a cause that is neither bad input nor a bug. The message names it. */
public final class CommandFailedException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public CommandFailedException(String message) {
        super(message);
    }

    public CommandFailedException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
