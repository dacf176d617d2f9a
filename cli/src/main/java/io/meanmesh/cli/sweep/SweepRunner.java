package io.meanmesh.cli.sweep;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.console.output.ProgressBar;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.simulator.RunFailedException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;

/** Does runs side by side, one on each core. */
final class SweepRunner {
    private SweepRunner() {}

    /** @param done hears of each run as it ends, on the calling thread */
    @SuppressWarnings("FutureReturnValueIgnored") // the completion service hands every future back
    static void run(SweepScene scene, List<SweepRun.Key> runs, Consumer<SweepRun> done, PrintWriter err) {
        ExecutorService pool = Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors());
        try (ProgressBar bar = new ProgressBar(err)) {
            CompletionService<SweepRun> ended = new ExecutorCompletionService<>(pool);
            runs.forEach(key -> ended.submit(() -> attempt(scene, key)));
            long start = System.nanoTime();
            for (int count = 1; count <= runs.size(); count++) {
                done.accept(ended.take().get());
                Duration left =
                        Duration.ofNanos((System.nanoTime() - start) / count).multipliedBy(runs.size() - count);
                String note = count + " of " + NumberFormats.count(runs.size(), "run") + ", about "
                        + (left.toMinutes() < 2 ? left.toSeconds() + 1 + " s" : left.toMinutes() + " min") + " left";
                bar.show(count, runs.size(), () -> note);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new RunFailedException("The sweep was interrupted. The same command takes it up again.");
        } catch (ExecutionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw new IllegalStateException(e);
        } finally {
            pool.shutdownNow();
        }
    }

    /** One run's trouble does not cost the others. */
    private static SweepRun attempt(SweepScene scene, SweepRun.Key key) {
        try {
            return SweepRun.of(key, scene.simulate(key.point(), key.seed()));
        } catch (BadSettingException | BadInputException e) {
            return SweepRun.stopped(key, SweepRun.Ending.REFUSED, String.valueOf(e.getMessage()));
        } catch (RunFailedException e) {
            return SweepRun.stopped(key, SweepRun.Ending.FAILED, String.valueOf(e.getMessage()));
        } catch (RuntimeException e) {
            return SweepRun.stopped(key, SweepRun.Ending.FAILED, "meanmesh has a bug: " + e);
        }
    }
}
