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

/** The journals of one sweep's shards, and the union of the grids that they were asked to run. */
record MergedJournals(List<JournalContents> journals, ParameterGrid grid) {
    static MergedJournals of(List<Path> folders) {
        List<JournalContents> journals = new ArrayList<>();
        for (Path folder : folders) {
            List<Path> files = JournalContents.files(folder);
            if (files.isEmpty()) {
                throw new BadInputException(folder + " holds no journal. Give the shards' --output folders.");
            }
            files.stream()
                    .map(JournalContents::read)
                    .filter(journal -> !journal.settings().isEmpty())
                    .forEach(journals::add);
        }
        journals.forEach(journal -> journal.checkSettings(
                journals.get(0).settings(), journals.get(0).file().toString()));
        ParameterGrid grid = requests(journals).stream()
                .map(JournalContents.Request::grid)
                .reduce(ParameterGrid::union)
                .orElseThrow(() -> new BadInputException("The journals are empty. Run the shards first."));
        return new MergedJournals(journals, grid);
    }

    Map<String, String> settings() {
        return journals.get(0).settings();
    }

    /** The shards to run again, as K/N. Empty unless the journals agree on the number of shards. */
    List<String> unfinishedShards(Predicate<RunResult.Key> missing) {
        List<Integer> counts = requests(journals).stream()
                .filter(request -> request.shard().count() > 1 && request.grid().equals(grid))
                .map(request -> request.shard().count())
                .distinct()
                .toList();
        if (counts.size() != 1) {
            return List.of();
        }
        int shardCount = counts.get(0);
        List<RunResult.Key> runs = grid.runs();
        Set<Integer> numbers = new TreeSet<>();
        for (int run = 0; run < runs.size(); run++) {
            if (missing.test(runs.get(run))) {
                numbers.add(run % shardCount + 1);
            }
        }
        return numbers.stream()
                .map(number -> new Shard(number, shardCount).label())
                .toList();
    }

    private static List<JournalContents.Request> requests(List<JournalContents> journals) {
        return journals.stream()
                .map(JournalContents::request)
                .filter(Objects::nonNull)
                .toList();
    }
}
