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

/** Runs a sweep's simulations in parallel, one on each core, and shows the progress. */
final class ParallelRunner {
    private ParallelRunner() {}

    /** @param done receives each result as its run ends, on the calling thread */
    @SuppressWarnings("FutureReturnValueIgnored") // the completion service returns every future
    static void run(Scenario scenario, List<RunResult.Key> runs, Consumer<RunResult> done, PrintWriter err) {
        ExecutorService pool = Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors());
        try (ProgressBar bar = new ProgressBar(err)) {
            CompletionService<RunResult> ended = new ExecutorCompletionService<>(pool);
            runs.forEach(key -> ended.submit(() -> attempt(scenario, key)));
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

    /** Turns an exception into a refused or failed result, so that the other runs continue. */
    private static RunResult attempt(Scenario scenario, RunResult.Key key) {
        try {
            return scenario.simulate(key);
        } catch (BadSettingException | BadInputException e) {
            return RunResult.stopped(key, RunResult.Ending.REFUSED, String.valueOf(e.getMessage()));
        } catch (RunFailedException e) {
            return RunResult.stopped(key, RunResult.Ending.FAILED, String.valueOf(e.getMessage()));
        } catch (RuntimeException e) {
            return RunResult.stopped(key, RunResult.Ending.FAILED, "meanmesh has a bug: " + e);
        }
    }
}
