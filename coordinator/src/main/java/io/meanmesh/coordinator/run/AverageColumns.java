package io.meanmesh.coordinator.run;

import io.meanmesh.averaging.aggregate.Aggregates;
import io.meanmesh.console.output.OutputFile;
import java.util.ArrayList;
import java.util.List;

/**
 * The columns of {@code --output}: the time, each quantity's average, and with details each one's counts, and then the
 * node of each minimum or maximum.
 */
public final class AverageColumns {
    private AverageColumns() {}

    /** For quantities of these names; none if the cluster names none. */
    public static List<String> header(List<String> quantities, boolean details) {
        List<String> header = new ArrayList<>(List.of("time"));
        header.addAll(quantities.isEmpty() ? List.of("average") : quantities);
        for (int i = 0; details && i < Math.max(1, quantities.size()); i++) {
            String prefix = quantities.size() > 1 ? quantities.get(i) + "." : "";
            header.addAll(List.of(prefix + "contributors", prefix + "filled"));
        }
        quantities.stream()
                .filter(name -> details && Aggregates.of(name).namesNode())
                .forEach(name -> header.add(name + ".node"));
        return header;
    }

    /** A sample's cells, but for its time. What is not known is empty. */
    public static List<String> cells(BlockResult block, int sample, boolean details) {
        List<String> cells = new ArrayList<>();
        for (QuantityResult part : block.quantities()) {
            double[] average = part.average();
            cells.add(average == null ? "" : OutputFile.number(average[sample]));
        }
        for (QuantityResult part : details ? block.quantities() : List.<QuantityResult>of()) {
            int[] filled = part.filled().bySample();
            cells.add("" + part.contributors().size());
            cells.add(filled.length > 0 ? "" + filled[sample] : part.filled().count() == 0 ? "0" : "");
        }
        block.quantities().stream()
                .filter(part -> details && Aggregates.of(part.name()).namesNode())
                .forEach(part -> cells.add(OutputFile.text(part.holder(sample))));
        return cells;
    }
}
