package io.meanmesh.datasets.table;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.meanmesh.hal.BadInputException;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.PushbackReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPInputStream;

/**
 * A file's text, decompressed and decoded, which can be read any number of times. A sheet of a workbook, and
 * {@link KeyedRows}, are converted to tab-separated text.
 */
final class TextFile implements AutoCloseable {
    private static final int BUFFER_SIZE = 1 << 16;

    /** Enough to see a file's signature, and the zero bytes of UTF-16 without a byte-order mark. */
    private static final int HEAD_BYTES = 512;

    private static final char BYTE_ORDER_MARK = '\uFEFF';
    private static final char UNDECODABLE = '\uFFFD';

    private final String name;
    private final List<Path> temporaryFiles = new ArrayList<>();
    private final boolean isWorkbook;
    private final boolean isKeyed;
    private Charset charset;
    /** Where the text is read from: the user's file, or a temporary copy of a pipe or a sheet. */
    private Path path;

    TextFile(Path file, SheetChoice sheet) {
        boolean standardInput = file.toString().equals("-");
        name = standardInput ? "standard input" : file.toString();
        if (!standardInput && !Files.exists(file)) {
            throw new BadInputException(name + ": there is no such file.");
        }
        if (!standardInput && Files.isDirectory(file)) {
            throw new BadInputException(name + " is a folder. Name a file in it.");
        }
        path = file;
        try {
            if (standardInput || !Files.isRegularFile(file)) { // a pipe can be read only once
                path = copy(standardInput ? System.in : Files.newInputStream(file));
            }
            String head = readHead();
            isWorkbook = head.startsWith("PK\3\4");
            if (isWorkbook) {
                path = sheetAsText(sheet);
            } else if (sheet.requested() != null) {
                throw new BadInputException(name + " is not an .xlsx workbook, and has no sheets. Leave out --sheet.");
            }
            charset = isWorkbook ? UTF_8 : detectCharset(head);
            String start = readStart();
            boolean isJson = JsonLines.startsLike(start.substring(0, Math.min(start.length(), HEAD_BYTES)));
            isKeyed = isJson || LineProtocol.startsLike(start);
            if (isKeyed) {
                Path text = createTemporaryFile();
                (isJson ? new JsonLines(name, this::openReader) : new LineProtocol(name, this::openReader))
                        .writeTable(text);
                path = text;
                charset = UTF_8;
            }
        } catch (IOException e) {
            close();
            throw unreadable(e);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    private Path sheetAsText(SheetChoice sheet) throws IOException {
        Path workbook = copy(openBytes()); // it may be in gzip, and a zip archive cannot be read as a stream
        Path text = createTemporaryFile();
        try {
            SheetConverter.writeSheet(name, workbook, sheet, text);
        } catch (NoClassDefFoundError e) {
            throw new BadInputException(
                    name + " is a workbook, which cannot be read without fastexcel-reader. Save it as CSV.", e);
        }
        return text;
    }

    private Path createTemporaryFile() throws IOException {
        Path file = Files.createTempFile("meanmesh-", ".input");
        file.toFile().deleteOnExit();
        temporaryFiles.add(file);
        return file;
    }

    private Path copy(InputStream pipe) throws IOException {
        Path copy = createTemporaryFile();
        try (pipe;
                OutputStream out = Files.newOutputStream(copy)) {
            pipe.transferTo(out);
        }
        return copy;
    }

    private String readHead() throws IOException {
        try (InputStream in = openBytes()) {
            return new String(in.readNBytes(HEAD_BYTES), ISO_8859_1);
        }
    }

    private String readStart() throws IOException {
        char[] start = new char[BUFFER_SIZE];
        try (Reader text = openReader()) {
            return new String(start, 0, Math.max(0, text.read(start)));
        }
    }

    private Charset detectCharset(String head) throws IOException {
        if (head.startsWith("\u00d0\u00cf\21\u00e0")) {
            throw new BadInputException(
                    name + " is an old .xls workbook, or has a password. Save it as .xlsx without one, or as CSV.");
        }
        if (head.startsWith("\u00ff\u00fe\0\0")) {
            return Charset.forName("UTF-32LE");
        }
        if (head.startsWith("\0\0\u00fe\u00ff")) {
            return Charset.forName("UTF-32BE");
        }
        if (head.startsWith("\u00ff\u00fe") || mostlyZero(head, 1)) {
            return UTF_16LE;
        }
        if (head.startsWith("\u00fe\u00ff") || mostlyZero(head, 0)) {
            return UTF_16BE;
        }
        if (head.indexOf(0) >= 0) {
            throw new BadInputException(name + " is not text. Give a CSV file, plain or packed with gzip.");
        }
        return head.startsWith("\u00ef\u00bb\u00bf") || isUtf8() ? UTF_8 : FallbackDecoder.WINDOWS_1252;
    }

    /**
     * Detects UTF-16 without a byte-order mark. ASCII text then has a zero in every other byte, so half of all bytes; a
     * third is required, to allow for other characters.
     */
    private static boolean mostlyZero(String head, int parity) {
        int zeros = 0;
        for (int i = 0; i < head.length(); i++) {
            if (head.charAt(i) == 0) {
                zeros += i % 2 == parity ? 1 : -1;
            }
        }
        return zeros > head.length() / 3;
    }

    /**
     * Whether valid multi-byte UTF-8 characters are at least as many as invalid bytes. Windows-1252 text hardly ever
     * forms one by chance, so a UTF-8 file with a few stray bytes is still recognised.
     */
    private boolean isUtf8() throws IOException {
        long balance = 0;
        char[] buffer = new char[BUFFER_SIZE];
        try (Reader text = new InputStreamReader(openBytes(), UTF_8)) {
            for (int count = text.read(buffer); count >= 0; count = text.read(buffer)) {
                for (int i = 0; i < count; i++) {
                    balance += buffer[i] < 0x80 ? 0 : buffer[i] == UNDECODABLE ? -1 : 1;
                }
            }
        }
        return balance >= 0;
    }

    private InputStream openBytes() throws IOException {
        InputStream in = new BufferedInputStream(Files.newInputStream(path), BUFFER_SIZE);
        try {
            in.mark(2);
            boolean gzip = (in.read() | in.read() << 8) == GZIPInputStream.GZIP_MAGIC;
            in.reset();
            return gzip ? new GZIPInputStream(in, BUFFER_SIZE) : in;
        } catch (IOException e) {
            in.close();
            throw e;
        }
    }

    String name() {
        return name;
    }

    boolean isCodePageGuessed() {
        return charset.equals(FallbackDecoder.WINDOWS_1252);
    }

    boolean isConverted() {
        return isWorkbook || isKeyed;
    }

    /** Whether it has {@link KeyedRows}. Its text then has a header, on a line 0. */
    boolean isKeyed() {
        return isKeyed;
    }

    /** The text from its start, without a byte-order mark. */
    Reader openReader() {
        try {
            PushbackReader text = new PushbackReader(
                    charset.equals(UTF_8) || isCodePageGuessed()
                            ? new InputStreamReader(openBytes(), new FallbackDecoder(charset))
                            : new InputStreamReader(openBytes(), charset));
            int first = text.read();
            if (first >= 0 && first != BYTE_ORDER_MARK) {
                text.unread(first);
            }
            return text;
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    BadInputException unreadable(IOException e) {
        String reason = e instanceof EOFException
                ? "its gzip data is cut short"
                : e instanceof AccessDeniedException ? "permission denied" : e.getMessage();
        return new BadInputException(name + " cannot be read: " + reason + ".", e);
    }

    @Override
    public void close() {
        temporaryFiles.forEach(copy -> copy.toFile().delete()); // where this fails, it is tried again on exit
    }
}
