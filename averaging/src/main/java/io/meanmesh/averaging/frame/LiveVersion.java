package io.meanmesh.averaging.frame;

/**
 * The version of a view's frames: the latest that its nodes and the coordinator all know.
 * docs/reference/wire-protocol.md has the differences.
 */
public enum LiveVersion {
    V1(1),
    V2(2);

    public static final LiveVersion LATEST = V2;

    private final int number;

    LiveVersion(int number) {
        this.number = number;
    }

    /** The latest that is known both here and to a program that states this number. One that states none knows 1. */
    public static LiveVersion sharedWith(int number) {
        return number >= V2.number ? V2 : V1;
    }

    public int number() {
        return number;
    }
}
