package io.meanmesh.cli.sweep;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.output.NumberFormats;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The runs of a sweep: every point with every seed. It is stored in the journal, and holds all that a merge needs to
 * report on the runs.
 *
 * @param figureOne whether to draw the paper's Figure 1
 */
record ParameterGrid(
        List<GridPoint> points,
        List<Long> seeds,
        @JsonProperty("scene") Scenario.Summary scenario,
        boolean figureOne) {
    /** Refuses a mistyped sweep at once. All runs and their results are held in memory. */
    static final int MAX_RUNS = 1_000_000;

    ParameterGrid {
        points = points.stream().distinct().sorted(GridPoint.ORDER).toList();
        seeds = seeds.stream().distinct().sorted().toList();
        checkSize((double) points.size() * seeds.size());
    }

    static void checkSize(double runs) {
        if (runs < 1 || runs > MAX_RUNS) {
            throw new BadSettingException("A sweep has from 1 to " + NumberFormats.count(MAX_RUNS, "run") + ", not "
                    + NumberFormats.of(runs) + ". Change the lists or --seeds.");
        }
    }

    /**
     * All runs, in the order in which shards take them. They go seed by seed, so that adding seeds moves no run to
     * another shard. Each seed starts one point later, so that the slowest point does not always go to the same shard.
     */
    List<RunResult.Key> runs() {
        List<RunResult.Key> runs = new ArrayList<>();
        for (int seed = 0; seed < seeds.size(); seed++) {
            for (int point = 0; point < points.size(); point++) {
                runs.add(new RunResult.Key(points.get((point + seed) % points.size()), seeds.get(seed)));
            }
        }
        return runs;
    }

    /** Whether any run has an option for radios or faults. */
    boolean hasField() {
        return points.stream().anyMatch(point -> !point.field().equals(FieldSettings.NONE));
    }

    List<Setting> varied() {
        return Setting.ALL.stream().filter(setting -> setting.isVaried(points)).toList();
    }

    ParameterGrid union(ParameterGrid other) {
        return new ParameterGrid(
                Stream.concat(points.stream(), other.points.stream()).toList(),
                Stream.concat(seeds.stream(), other.seeds.stream()).toList(),
                scenario,
                figureOne && other.figureOne);
    }
}
