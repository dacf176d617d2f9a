package io.meanmesh.agent;

import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.proto.Credentials;
import io.meanmesh.proto.Link;
import io.meanmesh.proto.wire.Wire;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An agent's link to the coordinator: it calls until it is admitted, keeps time, and notices when the line is dead. */
final class CoordinatorClient {
    /** The first pause before calling again is the patience over this. It doubles with each failure. */
    private static final int FIRST_PAUSE = 32;

    private final Environment world;
    private final SampleSource feed;
    private final String address;
    private final Supplier<Wire.Hello.Builder> hello;
    private final Runnable whenLost;
    private final GridClock time = new GridClock();
    private final SplitMix jitter;
    private @Nullable Link link;
    private Wire.@Nullable Admitted admission;
    private OptionalLong asked = OptionalLong.empty();
    private String lastProblem = "";
    private long patience;
    private long pulse;
    private int failures;
    private long answers;

    CoordinatorClient(
            Environment world,
            SampleSource feed,
            String address,
            Supplier<Wire.Hello.Builder> hello,
            Runnable whenLost) {
        this.world = world;
        this.feed = feed;
        this.address = address;
        this.hello = hello;
        this.whenLost = whenLost;
        jitter = new SplitMix(hello.get().getName().hashCode());
        patience = world.patience();
    }

    void call() {
        link = world.dialer().dial(address, Credentials::coordinator);
        Wire.Hello.Builder greeting = hello.get();
        feed.describe(greeting);
        time.position(greeting.getGrid(), world.clock().nanos())
                .ifPresent(position -> greeting.setPositionMicros(position / 1000));
        tell(Wire.ToCoordinator.newBuilder().setHello(greeting));
        // Two slow processors may need a while for the TLS handshake.
        later(6 * patience, () -> {
            if (admission == null) {
                lose("it does not answer");
            }
        });
    }

    boolean owns(Link other) {
        return other.equals(link);
    }

    /** What stands before the colon in the coordinator's address. */
    String host() {
        return address.substring(0, Math.max(0, address.lastIndexOf(':')));
    }

    long patience() {
        return patience;
    }

    void tell(Wire.ToCoordinator.Builder message) {
        if (link != null) {
            link.send(message.build().toByteArray());
        }
    }

    void admitted(Wire.Admitted terms) {
        if (terms.getPatienceMillis() <= 0 || terms.getPulseMillis() <= 0) {
            throw new IllegalArgumentException("the coordinator gave no time limits");
        }
        boolean first = admission == null;
        admission = terms;
        patience = TimeUnit.MILLISECONDS.toNanos(terms.getPatienceMillis());
        pulse = TimeUnit.MILLISECONDS.toNanos(terms.getPulseMillis());
        if (terms.hasGrid()) {
            feed.adopt(terms.getGrid());
            feed.release(terms.getNeeded());
        }
        if (first) {
            world.log().accept("Joined the coordinator at " + address + ".");
            lastProblem = "";
            failures = 0;
            beat();
        } else {
            askTime();
        }
    }

    void told(Wire.Time answer) {
        if (admission != null && admission.hasGrid() && answer.hasPositionMicros() && asked.isPresent()) {
            long origin = time.correct(
                    admission.getGrid(),
                    1000 * answer.getPositionMicros(),
                    asked.getAsLong(),
                    world.clock().nanos());
            feed.align(origin);
            answers++;
        }
        asked = OptionalLong.empty();
        // The first answer is often slow. The second corrects it, and the third question reports the skew.
        if (answers == 1 || answers == 2) {
            askTime();
        }
    }

    /** Makes the next pause the longest, as each vain call costs the other nodes an attempt at their block. */
    void slowDown() {
        failures = Integer.SIZE;
    }

    /** Hangs up, and calls again after a pause. */
    void lose(String problem) {
        if (link == null) {
            return;
        }
        link.close();
        link = null;
        admission = null;
        answers = 0;
        asked = OptionalLong.empty();
        whenLost.run();
        if (!problem.equals(lastProblem)) {
            world.log().accept("No contact with the coordinator at " + address + ": " + problem + ". Trying again.");
            lastProblem = problem;
        }
        // Where blocks are rare there is no hurry, and calls cost energy.
        long longest = Math.max(patience, pulse / 8);
        long pause = (long) Math.min((double) longest, Math.scalb((double) patience / FIRST_PAUSE, failures++));
        later(pause / 2 + (long) (jitter.nextDouble() * pause / 2), this::call);
    }

    private void beat() {
        askTime();
        later(pulse, this::beat);
    }

    private void askTime() {
        if (asked.isPresent()) {
            return;
        }
        OptionalLong now = OptionalLong.of(world.clock().nanos());
        asked = now;
        Wire.Pulse.Builder question = Wire.Pulse.newBuilder();
        time.skew().ifPresent(skew -> question.setSkewMicros(skew / 1000));
        tell(Wire.ToCoordinator.newBuilder().setPulse(question));
        later(3 * patience, () -> {
            if (asked.equals(now)) {
                lose("it has stopped answering");
            }
        });
    }

    /** Runs a task later, unless the link has changed by then, or this world has no timers. */
    private void later(long nanos, Runnable task) {
        Link then = link;
        if (patience > 0) {
            world.clock().after(nanos, () -> {
                if (Objects.equals(link, then)) {
                    task.run();
                }
            });
        }
    }
}
