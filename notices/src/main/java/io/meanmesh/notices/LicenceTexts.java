package io.meanmesh.notices;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Finds the texts that must travel with a library: in its jar, and among this module's resources. */
final class LicenceTexts {
    /** Such as LICENSE.txt, Schubfach-LICENSE and COPYING. JNA names its two files for their licences. */
    private static final Pattern LICENCE_FILE =
            Pattern.compile("(?i)([\\w-]+-)?(licen[cs]e|copying)([.-][\\w.-]+)?|AL2\\.0|LGPL2\\.1");

    private static final Pattern NOTICE_FILE = Pattern.compile("(?i)([\\w-]+-)?(notice|copyright)([.-][\\w.-]+)?");

    private LicenceTexts() {}

    /** Throws if none of them is a licence, as a notice alone gives no right to ship the jar. */
    static List<String> of(Library library, ZipFile jar) throws IOException {
        List<String> texts = new ArrayList<>();
        for (String licence : library.licences()) {
            resource("licences/" + licence + ".txt").ifPresent(texts::add);
        }
        texts.addAll(entries(jar, LICENCE_FILE));
        resource("groups/" + library.group() + ".LICENSE").ifPresent(texts::add);
        if (texts.isEmpty()) {
            throw new IOException(library.coordinates() + " is under " + String.join(", ", library.licences())
                    + ", but its jar holds no licence text. notices/README.md says how to add one.");
        }
        texts.addAll(entries(jar, NOTICE_FILE));
        resource("groups/" + library.group() + ".NOTICE").ifPresent(texts::add);
        return texts;
    }

    private static List<String> entries(ZipFile jar, Pattern fileName) throws IOException {
        List<String> texts = new ArrayList<>();
        for (ZipEntry entry :
                jar.stream().sorted(Comparator.comparing(ZipEntry::getName)).toList()) {
            String name = entry.getName().substring(entry.getName().lastIndexOf('/') + 1);
            if (fileName.matcher(name).matches() && !name.endsWith(".class")) {
                try (InputStream in = jar.getInputStream(entry)) {
                    texts.add(text(in));
                }
            }
        }
        texts.removeIf(String::isEmpty);
        return texts;
    }

    private static Optional<String> resource(String name) throws IOException {
        try (InputStream in = LicenceTexts.class.getResourceAsStream(name)) {
            return in == null ? Optional.empty() : Optional.of(text(in));
        }
    }

    /** With Unix line ends and no blank lines around it, so that copies of one text are equal. */
    private static String text(InputStream in) throws IOException {
        byte[] bytes = in.readAllBytes();
        String text;
        try {
            text = StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString();
        } catch (CharacterCodingException notUtf8) {
            text = new String(bytes, StandardCharsets.ISO_8859_1);
        }
        return text.replace("\r\n", "\n").replaceFirst("\\A\\s*\n", "").stripTrailing();
    }
}
