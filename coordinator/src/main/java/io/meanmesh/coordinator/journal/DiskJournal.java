package io.meanmesh.coordinator.journal;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Checkpoint;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.KnownNode;
import io.meanmesh.coordinator.run.Roster;
import io.meanmesh.coordinator.run.Suspicion;
import io.meanmesh.transport.Disk;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.LongPredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A journal in a folder. A block is stored when its line in {@code blocks.jsonl} is whole, so there is no second write
 * that could disagree with it. {@code state.json} holds the grid, {@code nodes.json} the nodes that have joined, and
 * {@code plan.json} a live plan's members. Each is replaced as a whole.
 */
public final class DiskJournal implements Journal {
    public static final String BLOCKS = "blocks.jsonl";

    public static final String STATE = "state.json";
    private static final String PLAN = "plan.json";
    private static final String NODES = "nodes.json";
    private static final int FORMAT = 1;

    /** At this size the file is renamed after its last block's number, and may be moved or deleted. */
    private static final long ROLL_BYTES = 64 << 20;

    static final Pattern ROLLED = Pattern.compile("blocks-to-\\d+\\.jsonl");
    static final int READ_BYTES = 8192;

    private final Disk disk;
    private final long rollBytes;
    private @Nullable Checkpoint checkpoint;
    private @Nullable BlockResult last;
    private @Nullable Roster roster;
    private List<KnownNode> knownNodes = List.of();
    private long size;
    private LongPredicate isAdoptable = run -> false;

    /** Opens or starts a journal, and cuts off a line that a power cut has torn. */
    public DiskJournal(Disk disk) throws IOException {
        this(disk, ROLL_BYTES);
    }

    DiskJournal(Disk disk, long rollBytes) throws IOException {
        this.disk = disk;
        this.rollBytes = rollBytes;
        size = lineStart(disk, BLOCKS, disk.size(BLOCKS));
        if (disk.size(STATE) > 0) {
            checkpoint = read(STATE, 0, disk.size(STATE), DiskJournal::checkpoint);
        } else if (size > 0) {
            throw new IOException(STATE + " is missing beside " + BLOCKS + ". Restore it, or use an empty folder");
        }
        if (disk.size(PLAN) > 0) {
            roster = read(PLAN, 0, disk.size(PLAN), RosterJson::read);
        }
        if (size > 0) {
            advanceCheckpoint(read(BLOCKS, lineStart(disk, BLOCKS, size - 1), size, BlockJson::read));
        }
        if (disk.size(NODES) > 0) {
            knownNodes = read(NODES, 0, disk.size(NODES), DiskJournal::knownNodes);
        } else if (last != null) {
            knownNodes = last.members().stream()
                    .map(name -> new KnownNode(name, Map.of(), BigInteger.ZERO, Map.of(), "", false))
                    .toList();
        }
    }

    @Override
    public List<KnownNode> knownNodes() {
        return knownNodes;
    }

    private static List<KnownNode> knownNodes(JsonNode json) {
        return json.required("nodes")
                .valueStream()
                .map(node -> new KnownNode(
                        node.required("name").asText(),
                        node.path("units")
                                .propertyStream()
                                .collect(Collectors.toMap(
                                        Map.Entry::getKey,
                                        unit -> unit.getValue().asText())),
                        new BigInteger(node.path("serial").asText("0")),
                        node.path("suspicions")
                                .propertyStream()
                                .collect(Collectors.toMap(Map.Entry::getKey, entry -> suspicion(entry.getValue()))),
                        node.path("zone").asText(),
                        node.path("maintenance").asBoolean()))
                .toList();
    }

    private static Suspicion suspicion(JsonNode json) {
        return new Suspicion(
                json.required("outlier").asBoolean(),
                json.required("stuck").asBoolean(),
                json.required("level").asDouble(),
                json.required("median").asDouble(),
                json.required("limit").asDouble());
    }

    @Override
    public void saveKnownNodes(List<KnownNode> nodes) throws IOException {
        ObjectNode json = Json.object().put("format", FORMAT);
        ArrayNode list = json.putArray("nodes");
        for (KnownNode node : nodes) {
            ObjectNode entry = list.addObject()
                    .put("name", node.name())
                    .put("serial", node.serial().toString())
                    .set("units", Json.of(new TreeMap<>(node.units())));
            if (node.maintenance()) {
                entry.put("maintenance", true);
            }
            if (!node.zone().isEmpty()) {
                entry.put("zone", node.zone());
            }
            new TreeMap<>(node.suspicions())
                    .forEach((sensed, suspicion) -> entry.withObjectProperty("suspicions")
                            .putObject(sensed)
                            .put("outlier", suspicion.outlier())
                            .put("stuck", suspicion.stuck())
                            .put("level", suspicion.level())
                            .put("median", suspicion.median())
                            .put("limit", suspicion.limit()));
        }
        disk.replace(NODES, line(json));
    }

    @Override
    public Optional<Checkpoint> resumed() {
        return Optional.ofNullable(checkpoint);
    }

    @Override
    public Optional<BlockResult> last() {
        return Optional.ofNullable(last);
    }

    @Override
    public Optional<Roster> roster() {
        return Optional.ofNullable(roster);
    }

    @Override
    public void saveRoster(Roster next) throws IOException {
        disk.replace(PLAN, line(RosterJson.write(next, Json.object().put("format", FORMAT))));
        roster = next;
    }

    @Override
    public void saveCheckpoint(Checkpoint next) throws IOException {
        ObjectNode json = Json.object()
                .put("format", FORMAT)
                .put("run", next.run())
                .put("interval_nanos", next.interval())
                .put("since", next.anchorTick())
                .put("block", next.block())
                .put("tick", next.tick())
                .put("tick_millis", next.tickMillis())
                .put("members", next.members())
                .put("begun", next.begun());
        disk.replace(STATE, line(json));
        checkpoint = next;
    }

    @Override
    public void store(BlockResult block) throws IOException {
        if (disk.size(BLOCKS) > size) {
            disk.truncate(BLOCKS, size);
        }
        size = disk.size(BLOCKS);
        if (size >= rollBytes && checkpoint != null) {
            saveCheckpoint(checkpoint);
            disk.rename(BLOCKS, String.format(Locale.ROOT, "blocks-to-%09d.jsonl", block.index() - 1));
            size = 0;
        }
        byte[] line = line(BlockJson.write(block));
        disk.append(BLOCKS, line);
        size += line.length;
        advanceCheckpoint(block);
    }

    @Override
    public boolean skipPast(BlockResult block) {
        boolean isBehind = checkpoint != null && block.index() >= checkpoint.block();
        if (isBehind) {
            advanceCheckpoint(block);
        }
        return isBehind;
    }

    /** While it is empty, lets it take up the agents' run, if that passes the test. */
    public void allowAdoption(LongPredicate runs) {
        isAdoptable = runs;
    }

    @Override
    public boolean mayAdopt(long run) {
        return checkpoint == null && isAdoptable.test(run);
    }

    private void advanceCheckpoint(BlockResult block) {
        last = block;
        Checkpoint known = checkpoint;
        if (known != null && block.index() >= known.block()) {
            checkpoint = new Checkpoint(
                    known.run(),
                    known.interval(),
                    known.anchorTick(),
                    block.index() + 1,
                    block.slot().endTick(),
                    block.slot().time(block.length()).toEpochMilli(),
                    block.members().size(),
                    false);
        }
    }

    /** Whether a journal may have a file of this name. */
    public static boolean isOwnFile(String name) {
        return List.of(BLOCKS, STATE, PLAN, NODES).contains(name)
                || ROLLED.matcher(name).matches();
    }

    /** The offset after the last line end before this offset. */
    static long lineStart(Disk disk, String file, long before) throws IOException {
        for (long end = before; end > 0; end -= READ_BYTES) {
            long from = Math.max(0, end - READ_BYTES);
            byte[] bytes = disk.read(file, from, (int) (end - from));
            for (int i = bytes.length - 1; i >= 0; i--) {
                if (bytes[i] == '\n') {
                    return from + i + 1;
                }
            }
        }
        return 0;
    }

    private static Checkpoint checkpoint(JsonNode json) {
        return new Checkpoint(
                json.required("run").asLong(),
                json.required("interval_nanos").asLong(),
                json.required("since").asLong(),
                json.required("block").asLong(),
                json.required("tick").asLong(),
                json.required("tick_millis").asLong(),
                json.required("members").asInt(),
                json.required("begun").asBoolean());
    }

    private <T> T read(String name, long from, long to, Function<JsonNode, T> reader) throws IOException {
        byte[] bytes = disk.read(name, from, (int) (to - from));
        try {
            JsonNode json = Json.parse(new String(bytes, StandardCharsets.UTF_8));
            int format = json.required("format").asInt();
            if (format != FORMAT) {
                throw new IOException(name + " has format " + format + ", from a later meanmesh. Upgrade this one");
            }
            return reader.apply(json);
        } catch (JacksonException | RuntimeException e) {
            throw new IOException("the last line of " + name + " is damaged. Mend it, or use an empty folder", e);
        }
    }

    private static byte[] line(ObjectNode json) {
        return (Json.line(json) + "\n").getBytes(StandardCharsets.UTF_8);
    }
}
