package io.meanmesh.datasets.table;

import io.meanmesh.hal.BadInputException;

/** A file holds nothing of what was asked for. Among several files, it is passed over. */
public final class NoReadingsException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public NoReadingsException(String message) {
        super(message);
    }

    /** For where there is no other file. */
    public BadInputException asError() {
        return new BadInputException(String.valueOf(getMessage()), this);
    }
}
