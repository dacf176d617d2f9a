package io.meanmesh.datasets.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.datasets.Position;
import io.meanmesh.datasets.layout.EdgeList;
import io.meanmesh.datasets.layout.Positions;
import io.meanmesh.hal.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Reads .xlsx workbooks. The serial day 46095 is 2026-03-14. */
class WorkbookTest {
    private static byte[] book(String text) {
        return new XlsxBuilder().sheet("Sheet1", text).bytes();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '│',
            quoteCharacter = '`',
            value = {
                "a|b¶1.234|20.100000000000001¶-5.0000000000000003E-2|4 │ a=1.234 -0.05 b=20.1 4.0",
                "¶|Floor 2, March¶¶|time|a|b¶|46095.5@22|1.5|2.5¶|46095.75@22|3.5|4.5 │ a=1.5 3.5 b=2.5 4.5",
                "¶||1.5|2.5¶||3.5|4.5 │ node1=1.5 3.5 node2=2.5 4.5",
                "a|b¶#N/A|=2.5¶3.5|¶1|#DIV/0! │ a=NaN 3.5 1.0 b=2.5 NaN NaN",
                "a|b¶1,5|2,5 │ a=1.5 b=2.5",
                "a|b¶1.56@0.0\" days\"|2.5@[Red]0\\h¶3.5@General|0.45@9 │ a=1.56 3.5 b=2.5 0.45",
                "north, 6\" up¶1.5¶3.5 │ north, 6\" up=1.5 3.5",
                "a|when¶1.5|46095@14¶3.5|46096@14 │ a=1.5 3.5"
            })
    void aSheetGivesItsReadings(String text, String readings) {
        assertThat(Playback.of(book(text), "").byNode()).isEqualTo(readings);
    }

    @ParameterizedTest
    @CsvSource({
        "46095@14, 2026-03-14",
        "46095@31, 2026-03-14",
        "46095@22, 2026-03-14T00:00:00",
        "46095.5@14, 2026-03-14T12:00:00",
        "46095.41736109@dd.mm.yyyy hh:mm, 2026-03-14T10:01:00",
        "46095.41736109@yyyy-mm-dd hh:mm:ss.000, 2026-03-14T10:00:59.998",
        "46095.75@[$-409]h:mm AM/PM, 2026-03-14T18:00:00",
        "0.41736111111@20, 10:01:00",
        "1.5@46, 36:00:00",
        "46095@14|0.75@21, 2026-03-14 18:00:00",
        "1773482400123, 1773482400123"
    })
    void aTimeIsRecognisedByItsFormat(String cells, String time) {
        String header = cells.contains("|") ? "date|time|a¶" : "time|a¶";
        assertThat(Playback.of(book(header + cells + "|1.5"), "").times()).containsExactly(time);
    }

    @Test
    void anOldMacsDatesStartIn1904() {
        byte[] book =
                new XlsxBuilder().from1904().sheet("S", "time|a¶44633@14|1.5").bytes();
        assertThat(Playback.of(book, "").times()).containsExactly("2026-03-14");
    }

    @Test
    void notesAndHiddenSheetsLeaveNoChoice() {
        XlsxBuilder book = new XlsxBuilder()
                .sheet("Sheet1", "Read me¶Logged on floor 2")
                .sheet("Old", "hidden", "a¶9.5")
                .sheet("March", "a¶1.5");
        assertThat(Playback.of(book.bytes(), "").byNode()).isEqualTo("a=1.5");
        byte[] several = book.sheet("April", "a¶2.5").bytes();
        assertRefused(several, "", "several sheets: \"March\", \"April\". Choose one with --sheet.");
        assertRefused(several, "--sheet May", "no sheet \"May\"");
        assertThat(Playback.of(several, "--sheet april").byNode()).isEqualTo("a=2.5");
        assertThat(Playback.of(several, "--sheet 2").byNode()).isEqualTo("a=1.5");
    }

    @Test
    void oneWorkbookHoldsReadingsPositionsAndEdges(@TempDir Path folder) throws IOException {
        XlsxBuilder book = new XlsxBuilder()
                .sheet("Edges", "from|to¶1|2")
                .sheet("Positions", "node|x|y¶1|0.5|3")
                .sheet("Readings", "a¶1.5");
        Path file = Files.write(folder.resolve("site.xlsx"), book.bytes());
        assertThat(Playback.of(file, "").byNode()).isEqualTo("a=1.5");
        assertThat(Positions.read(file)).containsExactly(new Position("1", 0.5, 3));
        assertThat(EdgeList.read(file)).containsExactly(new EdgeList.Edge("1", "2", 2, ""));
    }

    @Test
    void whatCannotBeReadIsRefusedWithItsLocation() {
        assertRefused(book("a|b¶1|2¶¶¶3|oops¶5|6"), "", "line 5, column \"b\": \"oops\"");
        assertRefused(book("a|b¶1|2¶3|46162@16¶5|6"), "", "\"2026-05-20\" is not a number");
        assertRefused(book("a|b¶1|="), "", "cell B2: the formula has no stored result");
        assertRefused(book(""), "", "is empty");
        assertRefused(Arrays.copyOf(book("a¶1.5"), 300), "", "cannot be read as a workbook");
        assertRefused(XlsxBuilder.zip(Map.of("a.csv", "a\n1.5")), "", "Unpack it");
        assertRefused(new byte[] {(byte) 0xd0, (byte) 0xcf, 0x11, (byte) 0xe0}, "", "old .xls");
    }

    private static void assertRefused(byte[] bytes, String options, String message) {
        assertThatThrownBy(() -> Playback.of(bytes, options))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }
}
