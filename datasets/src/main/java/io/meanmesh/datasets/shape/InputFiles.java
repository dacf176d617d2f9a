package io.meanmesh.datasets.shape;

import io.meanmesh.datasets.table.Names;
import io.meanmesh.hal.BadInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The files that {@code --input} names, with folders opened.
 *
 * @param skipped files in those folders that are not tables, by their endings
 */
public record InputFiles(List<Path> files, List<Path> skipped) {
    private static final Pattern TABLE = Pattern.compile(
            "(?i)(.*\\.(csv|tsv|txt|dat|log|json|jsonl|ndjson|lp|line|xlsx|data|tab|\\d+)|[^.]*)(\\.gz)?");
    private static final Pattern NOTES = Pattern.compile("(?i)(readme|licen[cs]e|copying)(\\..*)?");
    private static final Pattern DATE = Pattern.compile("(?<!\\d)((19|20)\\d\\d([-_./]?)(0\\d|1[0-2])(\\3[0-3]\\d([T_"
            + " -]?[0-2]\\d([-_.:]?[0-5]\\d){1,2})?)?|[0-3]\\d[-_.][0-3]\\d[-_.](19|20)\\d\\d)(?!\\d)");

    /** Those of a folder come in the order of their names, with those of its folders. Hidden ones are left out. */
    public static InputFiles of(List<Path> inputs) {
        List<Path> files = new ArrayList<>();
        List<Path> skipped = new ArrayList<>();
        for (Path input : inputs) {
            if (!Files.isDirectory(input)) {
                files.add(input);
                continue;
            }
            try (Stream<Path> found = Files.walk(input, FileVisitOption.FOLLOW_LINKS)) {
                found.filter(file -> Files.isRegularFile(file)
                                && !input.relativize(file).toString().matches("(.*[/\\\\])?(\\.|~\\$|__MACOSX).*"))
                        .sorted()
                        .forEach(file -> (isTable(String.valueOf(file.getFileName())) ? files : skipped).add(file));
            } catch (IOException | UncheckedIOException e) {
                throw new BadInputException("Cannot read the folder " + input + ": " + e.getMessage() + ".", e);
            }
        }
        if (files.isEmpty()) {
            throw new BadInputException(inputs.get(0) + " is a folder with no table, such as a .csv file.");
        }
        return new InputFiles(files.stream().distinct().toList(), skipped);
    }

    private static boolean isTable(String name) {
        return TABLE.matcher(name).matches() && !NOTES.matcher(name).matches();
    }

    /**
     * For each file, what tells its sensor from the others: its path below the common folder, without dates and ending.
     */
    List<String> owners() {
        Path common = files.get(0).toAbsolutePath().normalize();
        for (Path file : files) {
            while (common.getParent() != null
                    && (!file.toAbsolutePath().normalize().startsWith(common) || Files.isRegularFile(common))) {
                common = common.getParent();
            }
        }
        Path base = common;
        return files.stream()
                .map(file -> base.relativize(file.toAbsolutePath().normalize())
                        .toString()
                        .replaceFirst("(?i)\\.\\p{L}{2,6}(\\.gz)?$", ""))
                .map(name -> Names.normalize(DATE.matcher(name).replaceAll("").replaceAll("^[-_ ./]+|[-_ ./]+$", "")))
                .map(name -> name.isEmpty() ? String.valueOf(base.getFileName()) : name)
                .toList();
    }
}
