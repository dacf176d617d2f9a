package io.meanmesh.transport.datagram;

import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * Tells the operator why a node has no links, from what it has heard. Nothing else acts on that, as it may be forged.
 */
final class Diagnosis {
    private final Logger log;
    private Sign best = Sign.NOTHING;
    private @Nullable Sign logged;

    /** Each says more than those before it. */
    private enum Sign {
        NOTHING("No other node is heard. Check that they run, are in range, and have the same radio settings."),
        OTHER_NETWORK("Only nodes of another cluster are heard. Check this node's radio key."),
        MEMBER("Other nodes are heard, but they do not answer. They may not hear this one."),
        NEWER_KEY("The neighbours have a newer network key. This node gets it from them, unless it is revoked."),
        OWN_ADDRESS("Another node has this one's radio address. Two boards cannot share a key or a name.");

        private final String text;

        Sign(String text) {
            this.text = text;
        }
    }

    Diagnosis(Logger log) {
        this.log = log;
    }

    /** @param own a header of this node's */
    void heard(Header.Full header, Header.Full own) {
        Sign sign;
        if (header.network() != own.network()) {
            sign = Sign.OTHER_NETWORK;
        } else if (header.generation() > own.generation()) {
            sign = Sign.NEWER_KEY;
        } else if (header.address() != own.address()) {
            sign = Sign.MEMBER;
        } else {
            // Multicast gives a node its own packets too.
            sign = header.salt() == own.salt() ? Sign.NOTHING : Sign.OWN_ADDRESS;
        }
        best = sign.compareTo(best) > 0 ? sign : best;
    }

    /** Why a node that has heard all this may have no neighbour. */
    String finding() {
        return best.text;
    }

    /** Call it now and then. It logs each finding once, and judges only by what was heard since the last call. */
    void review(boolean hasLink) {
        boolean isWell = hasLink && best != Sign.OWN_ADDRESS;
        if (isWell && logged != null) {
            log.info("This node has a neighbour on the radio.");
            logged = null;
        } else if (!isWell && (logged == null || best.compareTo(logged) > 0)) {
            log.warn(best.text);
            logged = best;
        }
        best = Sign.NOTHING;
    }
}
