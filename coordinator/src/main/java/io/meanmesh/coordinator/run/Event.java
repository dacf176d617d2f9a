package io.meanmesh.coordinator.run;

/**
 * Something that an operator would want to know.
 *
 * @param node whom it concerns; empty for the cluster as a whole
 * @param text a sentence. It may quote what an agent or a stranger sent.
 */
public record Event(Kind kind, String node, String text) {
    private static final int LONGEST = 500;

    /** What kind of thing happened. */
    public enum Kind {
        JOINED,
        LOST,
        REFUSED,
        /** A link between two nodes failed. */
        LINK,
        /** A block starts again. */
        REDO,
        /** The coordinator waits for more agents. */
        WAITING,
        /** A node's sensor or spool has a problem. */
        SAMPLING,
        DISK,
        /** The settings changed, or the run was paused or resumed. */
        PLAN
    }

    /** Others' words stay one short line. */
    public Event {
        text = (text.length() > LONGEST ? text.substring(0, LONGEST) + "…" : text).replaceAll("\\p{Cc}", " ");
    }
}
