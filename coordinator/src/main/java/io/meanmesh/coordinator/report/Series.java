package io.meanmesh.coordinator.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Traffic;
import java.util.Arrays;

/** Rows of numbers for a plot, in constant memory. The first column is x. NaN stands for a gap. */
public final class Series {
    /** Of the rows of {@link #addBlock}. */
    public static final int BLOCK_COLUMNS = 7;

    private final int columns;
    private final int capacity;
    private final boolean whole;
    private final double[] sums;
    private final int[] counts;
    private int first;
    private int size;
    private long rowWidth = 1;
    private long addedToLastRow;

    private Series(int columns, int capacity, boolean whole) {
        this.columns = columns;
        this.capacity = capacity;
        this.whole = whole;
        sums = new double[columns * capacity];
        counts = new int[sums.length];
    }

    /** Keeps the latest rows. */
    public static Series recent(int columns, int capacity) {
        return new Series(columns, capacity, false);
    }

    /** Keeps all rows, as means of ever more of them. The capacity must be even. */
    public static Series whole(int columns, int capacity) {
        return new Series(columns, capacity, true);
    }

    public void add(double... row) {
        if (size == 0 || addedToLastRow == rowWidth) {
            startRow();
        }
        addedToLastRow++;
        int at = (first + size - 1) % capacity * columns;
        for (int column = 0; column < columns; column++) {
            if (Double.isFinite(row[column])) {
                sums[at + column] += row[column];
                counts[at + column]++;
            }
        }
    }

    /** Adds a row of time, average and RMSE for each sample. Time is in Unix seconds, or else a sample's number. */
    public void addSamples(FinishedBlock.Part part) {
        BlockSlot slot = part.block().slot();
        double[] average = part.result().average();
        double[] row = {0, Double.NaN, Math.sqrt(part.bestAverageDistortion())};
        for (int i = whole ? 0 : Math.max(0, slot.length() - capacity); i < slot.length(); i++) {
            row[0] = slot.intervalNanos() > 0
                    ? slot.startMillis() / 1e3 + i * (slot.intervalNanos() / 1e9)
                    : (double) (slot.firstTick() + i);
            row[1] = average == null ? Double.NaN : average[i];
            add(row);
        }
    }

    /** Adds a row of the block's number, its three rates, its rounds, its RMSE and its target's. */
    public void addBlock(FinishedBlock.Part part) {
        BlockResult block = part.block();
        Traffic traffic = block.traffic();
        add(
                (double) block.index(),
                block.perSample(traffic.descriptionBits()),
                block.perSample(traffic.wireBits()),
                block.perSample(traffic.controlBits()),
                (double) traffic.rounds(),
                Math.sqrt(part.bestDistortion()),
                Math.sqrt(part.result().settings().targetDistortion()));
    }

    /** An array for each column. */
    public ArrayNode toJson() {
        ArrayNode json = Json.array();
        for (int column = 0; column < columns; column++) {
            ArrayNode values = json.addArray();
            for (int row = 0; row < size; row++) {
                int at = (first + row) % capacity * columns + column;
                values.add(Json.finite(sums[at] / counts[at]));
            }
        }
        return json;
    }

    private void startRow() {
        if (size == capacity && whole) {
            for (int at = 0; at < sums.length / 2; at++) {
                int from = at + at / columns * columns;
                sums[at] = sums[from] + sums[from + columns];
                counts[at] = counts[from] + counts[from + columns];
            }
            size /= 2;
            rowWidth *= 2;
        } else if (size == capacity) {
            first = (first + 1) % capacity;
            size--;
        }
        int at = (first + size++) % capacity * columns;
        Arrays.fill(sums, at, at + columns, 0);
        Arrays.fill(counts, at, at + columns, 0);
        addedToLastRow = 0;
    }
}
