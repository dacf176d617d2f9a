package io.meanmesh.simulator;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.transport.host.FileErrors;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.RandomAccess;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The blocks of a run that has no end. Its report lists them all, so they wait in a temporary file, and the heap stays
 * level. While that file cannot be written they stay in memory.
 */
final class BlockLog extends AbstractList<BlockOutcome> implements RandomAccess {
    /** Blocks are compressed so many at a time, which takes out their repeated names. */
    static final int PAGE_BLOCKS = 64;

    /** Where each page ends in the file. */
    private final List<Long> pageEnds = new ArrayList<>();

    /** The blocks after the last page. */
    private final List<BlockOutcome> unwritten = new ArrayList<>();

    /** A block names its target by its index here. Only an operator adds one. */
    private final List<Target> targets = new ArrayList<>();

    private @Nullable RandomAccessFile file;
    private int readPage = -1;
    private List<BlockOutcome> readBlocks = List.of();

    @Override
    public int size() {
        return pageEnds.size() * PAGE_BLOCKS + unwritten.size();
    }

    @Override
    public boolean add(BlockOutcome block) {
        unwritten.add(block);
        try {
            while (unwritten.size() >= PAGE_BLOCKS && unwritten.size() % PAGE_BLOCKS == 0) {
                writePage(unwritten.subList(0, PAGE_BLOCKS));
                unwritten.subList(0, PAGE_BLOCKS).clear();
            }
            return true;
        } catch (IOException untilTheNextPage) {
            return true;
        }
    }

    @Override
    public BlockOutcome get(int index) {
        int page = index / PAGE_BLOCKS;
        if (page >= pageEnds.size()) {
            return unwritten.get(index - pageEnds.size() * PAGE_BLOCKS);
        }
        if (page != readPage) {
            try {
                readBlocks = readPage(page);
            } catch (IOException e) {
                throw new RunFailedException("Cannot read the run's temporary file: " + FileErrors.describe(e), e);
            }
            readPage = page;
        }
        return readBlocks.get(index % PAGE_BLOCKS);
    }

    private void writePage(List<BlockOutcome> blocks) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(new BufferedOutputStream(new DeflaterOutputStream(bytes)))) {
            for (BlockOutcome block : blocks) {
                write(block, out);
            }
        }
        file().seek(start(pageEnds.size()));
        file().write(bytes.toByteArray());
        pageEnds.add(file().getFilePointer());
    }

    private List<BlockOutcome> readPage(int page) throws IOException {
        byte[] bytes = new byte[(int) (pageEnds.get(page) - start(page))];
        file().seek(start(page));
        file().readFully(bytes);
        List<BlockOutcome> blocks = new ArrayList<>();
        try (DataInputStream in = new DataInputStream(
                new BufferedInputStream(new InflaterInputStream(new ByteArrayInputStream(bytes))))) {
            while (blocks.size() < PAGE_BLOCKS) {
                blocks.add(read(in));
            }
        }
        return blocks;
    }

    private long start(int page) {
        return page == 0 ? 0 : pageEnds.get(page - 1);
    }

    /** It loses its name at once where the system allows that, so that a killed run leaves nothing behind. */
    private RandomAccessFile file() throws IOException {
        if (file == null) {
            File temporary = Files.createTempFile("meanmesh-blocks", null).toFile();
            file = new RandomAccessFile(temporary, "rw");
            if (!temporary.delete()) {
                temporary.deleteOnExit();
            }
        }
        return file;
    }

    private void write(BlockOutcome block, DataOutputStream out) throws IOException {
        if (!targets.contains(block.target())) {
            targets.add(block.target());
        }
        BlockSlot slot = block.slot();
        out.writeLong(slot.index());
        out.writeLong(slot.firstTick());
        out.writeInt(slot.length());
        out.writeLong(slot.startMillis());
        out.writeLong(slot.intervalNanos());
        out.writeBoolean(block.live());
        out.writeInt(targets.indexOf(block.target()));
        writeNames(block.nodes().members(), out);
        writeNames(block.nodes().contributors(), out);
        out.writeLong(block.nodes().filled());
        out.writeUTF(block.nodes().holder());
        out.writeInt(block.attempts());
        Traffic traffic = block.traffic();
        out.writeLong(traffic.rounds());
        out.writeLong(traffic.messages());
        out.writeLong(traffic.descriptionBits());
        out.writeLong(traffic.wireBits());
        out.writeLong(traffic.controlBits());
        out.writeLong(traffic.largestMessageBits());
        out.writeLong(traffic.frames());
        for (Accuracy accuracy : List.of(block.errors().truth(), block.errors().audit())) {
            out.writeDouble(accuracy.distortion());
            out.writeDouble(accuracy.averageDistortion());
        }
        out.writeDouble(block.errors().largest());
        out.writeBoolean(block.shortfall() != null);
        if (block.shortfall() != null) {
            out.writeUTF(block.shortfall());
        }
    }

    private BlockOutcome read(DataInputStream in) throws IOException {
        return new BlockOutcome(
                new BlockSlot(in.readLong(), in.readLong(), in.readInt(), in.readLong(), in.readLong()),
                in.readBoolean(),
                targets.get(in.readInt()),
                new BlockOutcome.Nodes(readNames(in), readNames(in), in.readLong(), in.readUTF()),
                in.readInt(),
                new Traffic(
                        in.readLong(),
                        in.readLong(),
                        in.readLong(),
                        in.readLong(),
                        in.readLong(),
                        in.readLong(),
                        in.readLong()),
                new BlockOutcome.Errors(
                        new Accuracy(in.readDouble(), in.readDouble()),
                        new Accuracy(in.readDouble(), in.readDouble()),
                        in.readDouble()),
                in.readBoolean() ? in.readUTF() : null);
    }

    private static void writeNames(List<String> names, DataOutputStream out) throws IOException {
        out.writeInt(names.size());
        for (String name : names) {
            out.writeUTF(name);
        }
    }

    private static List<String> readNames(DataInputStream in) throws IOException {
        List<String> names = new ArrayList<>();
        for (int left = in.readInt(); left > 0; left--) {
            names.add(in.readUTF());
        }
        return names;
    }
}
