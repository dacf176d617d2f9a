package io.meanmesh.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Whatever points into the manual, from a page or from the source, finds what it names. */
class DocsTest {
    private static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

    /** What builds wrote, and what releases wrote, may name pages of another version. */
    private static final Set<String> SKIPPED_FOLDERS = Set.of(".git", "target", "fixtures");

    private static final Pattern CODE_BLOCK = Pattern.compile("(?ms)^ *```.*?^ *```$");
    private static final Pattern LOCAL_LINK = Pattern.compile("]\\((?!https?:)([^)]+)\\)");
    private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.+)$");
    private static final Pattern PAGE_PATH = Pattern.compile("\\b(docs/[\\w/-]+\\.md(?:#[\\w-]+)?)");

    @Test
    void everyLinkAndAnchorResolves() throws IOException {
        List<Path> pages = files(ROOT).stream().filter(DocsTest::isPage).toList();
        assertThat(pages).contains(ROOT.resolve("docs/guide/first-run.md"));
        for (Path page : pages) {
            for (String link : matches(LOCAL_LINK, prose(page))) {
                assertResolves(link.startsWith("#") ? page.getFileName() + link : link, page.getParent(), page);
            }
        }
    }

    @Test
    void everyPageThatTheSourceNamesExists() throws IOException {
        for (Path file : files(ROOT)) {
            // Latin-1 reads any bytes, and the paths are ASCII.
            for (String path : matches(PAGE_PATH, Files.readString(file, StandardCharsets.ISO_8859_1))) {
                assertResolves(path, ROOT, file);
            }
        }
    }

    @Test
    void everyPageIsListedInTheReadmeOrTheReferenceIndex() throws IOException {
        List<Path> listed = new ArrayList<>();
        for (Path index : List.of(ROOT.resolve("README.md"), ROOT.resolve("docs/reference/README.md"))) {
            matches(LOCAL_LINK, prose(index)).forEach(link -> listed.add(index.resolveSibling(link)));
        }
        assertThat(files(ROOT.resolve("docs"))).filteredOn(DocsTest::isPage).isSubsetOf(listed);
    }

    private static void assertResolves(String link, Path folder, Path source) throws IOException {
        String[] parts = link.split("#", 2);
        Path target = folder.resolve(parts[0]);
        assertThat(target).as("%s, in %s", link, source).exists();
        if (parts.length > 1) {
            assertThat(anchors(target)).as("%s, in %s", link, source).contains(parts[1]);
        }
    }

    /** As GitHub makes them from headings. */
    private static Stream<String> anchors(Path page) throws IOException {
        return matches(HEADING, prose(page)).stream()
                .map(heading -> heading.toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\p{L}\\p{N} _-]", "")
                        .replace(' ', '-'));
    }

    private static String prose(Path page) throws IOException {
        return CODE_BLOCK.matcher(Files.readString(page)).replaceAll("");
    }

    private static List<String> matches(Pattern pattern, String text) {
        return pattern.matcher(text).results().map(match -> match.group(1)).toList();
    }

    private static boolean isPage(Path file) {
        return file.toString().endsWith(".md");
    }

    private static List<Path> files(Path top) throws IOException {
        List<Path> files = new ArrayList<>();
        Files.walkFileTree(top, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
                return SKIPPED_FOLDERS.contains(String.valueOf(folder.getFileName()))
                        ? FileVisitResult.SKIP_SUBTREE
                        : FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                if (attributes.isRegularFile()) {
                    files.add(file);
                }
                return FileVisitResult.CONTINUE;
            }
        });
        return files;
    }
}
