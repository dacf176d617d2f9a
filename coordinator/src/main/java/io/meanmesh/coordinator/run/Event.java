package io.meanmesh.coordinator.run;

import java.util.Locale;

/**
 * Something that an operator would want to know.
 *
 * @param node whom it concerns; empty for the cluster as a whole
 * @param text a sentence. It may quote what an agent or an unknown client sent.
 */
public record Event(Kind kind, String node, String text) {
    private static final int MAX_LENGTH = 500;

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
        /** An output is behind, and the run goes on. */
        DISK,
        /** The journal cannot be written, which holds the run up. It has the same word as {@link #DISK}. */
        JOURNAL,
        /** A node's unit is not the cluster's. */
        UNIT,
        /** A node's level is far from all the others'. */
        OUTLIER,
        /** A node's reading never changes, while the others' do. */
        STUCK,
        /** A node is missing whose weight cannot go to the others. */
        WEIGHTS,
        /** Directions are averaged as plain numbers, or cancel out. */
        DIRECTION,
        /** A radio's duty cycle is too short for the target. */
        RADIO,
        /** The radio cannot carry what {@code --verify} sends. */
        VERIFY,
        /** A file may not be read as its owner means it. */
        INPUT,
        /** A change to the config file was rejected. */
        CONFIG,
        /** The cause of a warning has gone. */
        CLEARED,
        /** The settings changed, or the run was paused or resumed. */
        PLAN;

        /** Whether it is a warning in the log, and not only information. */
        public boolean isProblem() {
            return this != JOINED && this != PLAN && this != WAITING && this != CLEARED;
        }

        /** As JSON and the store spell it. */
        public String word() {
            return (this == JOURNAL ? DISK : this).name().toLowerCase(Locale.ROOT);
        }
    }

    public Event {
        text = oneLine(text);
    }

    public static Event linkFailed(String node, String peer, String problem) {
        return new Event(Kind.LINK, node, "The link between " + node + " and " + peer + " failed: " + problem + ".");
    }

    /** Cuts text that an agent or an unknown client sent down to one short line. */
    public static String oneLine(String text) {
        char[] line = (text.length() > MAX_LENGTH ? text.substring(0, MAX_LENGTH) + "…" : text).toCharArray();
        for (int i = 0; i < line.length; i++) {
            line[i] = Character.isISOControl(line[i]) ? ' ' : line[i];
        }
        return new String(line);
    }
}
