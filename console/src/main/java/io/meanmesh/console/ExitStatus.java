package io.meanmesh.console;

/** The exit statuses of every command. Scripts rely on them. */
public final class ExitStatus {
    public static final int DONE = 0;
    public static final int FAILED = 1;
    public static final int BAD_INPUT = 2;

    /** The run finished, but missed its target. */
    public static final int MISSED = 3;

    private ExitStatus() {}
}
