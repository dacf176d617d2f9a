package io.meanmesh.cli.sweep;

import io.meanmesh.hal.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/** The journals of one sweep's shards, and all that they were asked for. */
record SweepMerge(List<SweepHistory> journals, SweepGrid grid) {
    static SweepMerge of(List<Path> folders) {
        List<SweepHistory> journals = new ArrayList<>();
        for (Path folder : folders) {
            List<Path> files = SweepHistory.files(folder);
            if (files.isEmpty()) {
                throw new BadInputException(folder + " holds no journal. Give the shards' --output folders.");
            }
            files.stream()
                    .map(SweepHistory::read)
                    .filter(journal -> !journal.settings().isEmpty())
                    .forEach(journals::add);
        }
        journals.forEach(journal -> journal.checkSettings(
                journals.get(0).settings(), journals.get(0).file().toString()));
        SweepGrid grid = requests(journals).stream()
                .map(SweepHistory.Request::grid)
                .reduce(SweepGrid::union)
                .orElseThrow(() -> new BadInputException("The journals are empty. Run the shards first."));
        return new SweepMerge(journals, grid);
    }

    Map<String, String> settings() {
        return journals.get(0).settings();
    }

    /** The shards to run again, as K/N. Empty unless the journals agree on how the runs were dealt. */
    List<String> unfinished(Predicate<SweepRun.Key> missing) {
        List<Integer> counts = requests(journals).stream()
                .filter(request -> request.shard().of() > 1 && request.grid().equals(grid))
                .map(request -> request.shard().of())
                .distinct()
                .toList();
        if (counts.size() != 1) {
            return List.of();
        }
        int of = counts.get(0);
        List<SweepRun.Key> runs = grid.runs();
        Set<Integer> numbers = new TreeSet<>();
        for (int run = 0; run < runs.size(); run++) {
            if (missing.test(runs.get(run))) {
                numbers.add(run % of + 1);
            }
        }
        return numbers.stream()
                .map(number -> new SweepShard(number, of).label())
                .toList();
    }

    private static List<SweepHistory.Request> requests(List<SweepHistory> journals) {
        return journals.stream()
                .map(SweepHistory::request)
                .filter(Objects::nonNull)
                .toList();
    }
}
