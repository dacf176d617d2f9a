package io.meanmesh.cli.inspect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.meanmesh.cli.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files of weather services, buildings and radio meshes: each is read rightly, or once its advice is followed. */
class ArchivesTest {
    /** 2025-06-02T08:00:00Z. */
    private static final long START = 1_748_851_200;

    @TempDir
    Path folder;

    private Path write(String name, String header, int rows, IntFunction<String> row) throws IOException {
        return write(name, IntStream.range(0, rows).mapToObj(row).collect(Collectors.joining("¶", header, "¶")));
    }

    private Path write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.writeString(folder.resolve(name), text.replace('¶', '\n'));
    }

    private static String minute(int minutes) {
        return LocalDate.of(2025, 6, 2).atTime(8, 0).plusMinutes(minutes).toString();
    }

    private static LocalDate day(int days) {
        return LocalDate.of(2021, 3, 1).plusDays(days);
    }

    private static void assertRight(Attempt attempt, int samples, IntToDoubleFunction average) throws IOException {
        assertRight(attempt, IntStream.range(0, samples).mapToDouble(average).toArray());
    }

    private static void assertRight(Attempt attempt, double... averages) throws IOException {
        assertThat(attempt.averages()).as(attempt.said()).containsExactly(averages, within(0.005));
        assertThat(attempt.said()).doesNotContain("Warning");
    }

    @ParameterizedTest
    @CsvSource({"'', 6", "--interval 1d, 6", "--interval 1d, 450"})
    void stationsNumberNamesTheNodesHoweverFarDownItChanges(String options, int days) throws IOException {
        Path file = write(
                "days.csv",
                "DAY,WMO,TX¶",
                3 * days,
                i -> day(i % days) + "," + (640 + 7 * (i / days)) + "," + (100 + 30 * (i / days) + i % days % 9));
        Attempt attempt = Attempt.of(file, options);
        assertThat(attempt.said()).contains("3 nodes (640, 647, 654)");
        assertRight(attempt, days, i -> 130 + i % 9);
    }

    @Test
    void stationsNumberAndQualityFlagAreSetAside() throws IOException {
        Path file = write(
                "soil.txt",
                "KENNUNG;STUNDE;GUETE;BO5;BO20;ende¶",
                14,
                i -> "  512;" + (2025060200 + i) + ";  " + (i < 9 ? 1 : 7) + ";  " + (6.5 + i) + ";  " + (4.5 + i)
                        + ";ende");
        Attempt attempt = Attempt.of(file, "");
        assertThat(attempt.said()).contains("set aside: KENNUNG, GUETE");
        assertRight(attempt, 14, i -> 5.5 + i);
    }

    @Test
    void constantThatMayBeAReadingIsKeptAndNamed() throws IOException {
        Attempt attempt = Attempt.of(write("one.csv", "day,code,high¶", 8, i -> day(i) + ",33," + (30 + i)), "");
        assertThat(attempt.said()).contains("never changing: code");
        assertRight(attempt.follow(), 8, i -> 30 + i);
    }

    @Test
    void sensorThatHoldsStillForOneDaysFileIsNamed() throws IOException {
        write("days/1.csv", "time,barn,well¶", 6, i -> minute(i) + "," + (10.5 + i) + ",12");
        write("days/2.csv", "time,barn,well¶", 6, i -> minute(6 + i) + "," + (16.5 + i) + "," + (12.5 + i));
        assertRight(Attempt.of(folder.resolve("days"), "").follow(), 12, i -> (10.5 + i + (i < 6 ? 12 : 6.5 + i)) / 2);
    }

    @ParameterizedTest
    @CsvSource({"'', 3", "' --interval 15m', 3", "' --interval 15m', 99"})
    void modeDoesNotBeatAFileForEachSensor(String options, int changesAt) throws IOException {
        for (int unit = 0; unit < 3; unit++) {
            int own = unit;
            write(
                    "units/vav" + unit + ".csv",
                    "Stamp,Zone,Valve,Occupied¶",
                    7,
                    i -> minute(15 * i) + "," + (68 + 2 * own + i) + "," + 5 * i + ","
                            + (own == 1 && i >= changesAt ? "night" : "day"));
        }
        Attempt attempt = Attempt.of(folder.resolve("units"), "--value-column Zone" + options);
        assertThat(attempt.said()).contains("3 nodes (vav0, vav1, vav2)");
        assertRight(attempt, 7, i -> 70 + i);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " --interval 1m"})
    void filesThatNameOneSiteAreNotMergedUnsaid(String options) throws IOException {
        write("site/east.csv", "time,site,level¶", 4, i -> minute(i) + ",depot," + (1.5 + i));
        write("site/west.csv", "time,site,level¶", 4, i -> minute(i) + ",depot," + (4.5 + i));
        Attempt advised = Attempt.of(folder.resolve("site"), "--value-column level" + options)
                .follow();
        assertThat(advised.said()).contains("2 nodes (east, west)");
        assertRight(advised, 4, i -> 3 + i);
    }

    @ParameterizedTest
    @CsvSource({"'', 2", "--columns=*T, 0"})
    void columnsThatRecurInEachSensorsFileAreQuantities(String options, int status) throws IOException {
        for (int mast = 0; mast < 2; mast++) {
            int own = mast;
            write(
                    "masts/m" + mast + ".txt",
                    "#YY MM DD hh AIRT SEAT BARO¶#yr mo dy hr degC degC hPa¶",
                    5,
                    i -> "2025 06 02 0" + i + " " + (11.5 + i + 3 * own) + " " + (8.5 + i) + " " + (990.5 + i));
        }
        Attempt attempt = Attempt.of(folder.resolve("masts"), options);
        assertThat(attempt.status()).isEqualTo(status);
        assertThat(attempt.said()).contains("AIRT, SEAT", "different quantities");
        assertRight(attempt.follow(), 5, i -> 13 + i);
    }

    @Test
    void advisedGroupHoldsOneFamilyOfNumberedColumns() throws IOException {
        Path file = write(
                "links.csv",
                "time,rssi1,rssi2,snr1,snr2,temp¶",
                4,
                i -> minute(i) + "," + (-70 - i) + "," + (-80 - i) + ",8.5,7.5,20.5");
        assertRight(Attempt.of(file, "").follow(), 4, i -> -75 - i);
    }

    private Path mesh(int unsetRow) throws IOException {
        long[] radios = {3_900_112_233L, 1_204_556_677L, 2_500_998_811L};
        return write(
                "mesh.jsonl",
                "",
                21,
                i -> "{\"channel\": 1, \"origin\": " + radios[i % 3] + ", \"id\": " + (70_000 + 37 * i * i)
                        + ", \"data\": {\"air\": " + (5.25 + 3 * (i % 3) + i / 3) + ", \"charge\": " + (90 + i % 3)
                        + "}, \"via\": \"!77aa\", \"timestamp\": "
                        + (i == unsetRow ? 41 : START + 300L * (i / 3) + 11 * (i % 3)) + "}");
    }

    @Test
    void ofSeveralColumnsThatCouldNameTheNodesTheLikeliestIsAdvised() throws IOException {
        Attempt attempt = Attempt.of(mesh(-1), "");
        assertThat(attempt.said()).contains("origin, data.charge").doesNotContain("--interval");
        Attempt advised = attempt.follow().follow().follow();
        assertThat(advised.options())
                .containsExactly("--node-column=origin", "--value-column=data.air", "--interval=5m");
        assertRight(advised, 7, i -> 8.25 + i);
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 0})
    void unixTimeOfAClockThatWasNeverSetIsSetAside(int row) throws IOException {
        Attempt attempt = Attempt.of(mesh(row), "--node-column origin --value-column data.air --interval 5m");
        assertThat(attempt.said()).contains("1 row from 1970 set aside", "line " + (row + 1) + ")");
        // At a block's start, the node's next reading stands in.
        assertRight(attempt, 7, i -> 8.25 + i + (row == 0 && i == 0 ? 1 / 3.0 : 0));
    }

    @Test
    void rowsFrom1970GetNoAverage() throws IOException {
        Path file = write(
                "boot.csv",
                "time,sensor,value¶",
                12,
                i -> (i == 5 || i == 7 ? "1970-01-01T00:0" + i : minute(i / 2)) + "Z,"
                        + (i % 2 == 0 ? "dairy," : "stable,") + (3 + i));
        Attempt attempt = Attempt.of(file, "");
        assertThat(attempt.said()).contains("2 rows from 1970 set aside", "line 7");
        assertRight(attempt, 6, i -> 3.5 + 2 * i);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "--protocol gossip", "--loss 0.1"})
    void gapsAreFilledByTime(String options) throws IOException {
        Path file = write("uneven.csv", "time,weir,ford¶07:00,2,4¶07:10,3,¶15:20,52,54¶15:30,53,55");
        assertRight(Attempt.of(file, options), 3, 4, 53, 54);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "--interval 20m"})
    void repeatedAutumnHourIsNamedAndAZoneKeepsItApart(String options) throws IOException {
        List<String> times = List.of("00:40", "01:00", "01:20", "01:40", "01:00", "01:20", "01:40", "02:00");
        Attempt attempt = Attempt.of(
                write(
                        "autumn.csv",
                        "time,kiln,store¶",
                        8,
                        i -> "2025-11-02 " + times.get(i) + "," + (30 - i) + "," + (20 - i)),
                options);
        assertThat(attempt.averages()).containsExactly(new double[] {25, 22.5, 21.5, 20.5, 18}, within(0.005));
        assertThat(attempt.said()).contains("2025-11-02 01:00", "daylight saving");
        assertRight(attempt.follow(), 8, i -> 25 - i);
    }

    @Test
    void repeatedHourIsNamedWhereRowsHaveTheirHoursEnd() throws IOException {
        Path file = write(
                "load.csv", "time,load¶2025-11-02 01:00,5¶2025-11-02 02:00,6¶2025-11-02 02:00,8¶2025-11-02 03:00,9");
        assertThat(Attempt.of(file, "").said()).contains("daylight saving", "in UTC");
    }

    @Test
    void unknownZoneIsRefused() throws IOException {
        Attempt attempt = Attempt.of(write("a.csv", "a,b¶1,2"), "--time-zone Mars/Olympus");
        assertThat(attempt.status()).isEqualTo(2);
        assertThat(attempt.said()).contains("--time-zone \"Mars/Olympus\" is not known");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--block 5", "--protocol live-tree"})
    void nodeThatDropsOutIsNamedWithTheTimeAndTheStep(String options) throws IOException {
        Path file = write(
                "outage.csv", "time,inlet,pier,spit¶", 15, i -> minute(i) + ",4.5,6.5," + (i / 5 == 1 ? "" : "17.5"));
        Attempt attempt = Attempt.of(file, options);
        assertThat(attempt.said())
                .contains(
                        "Warning: Node spit",
                        minute(5) + " to " + minute(9),
                        "lowers the average by about 4, from 9.5 to 5.5");
        assertRight(attempt.follow(), 15, i -> 5.5);
    }

    @Test
    void sumThatDoublesTheSurvivorSaysSo() throws IOException {
        Path file = write(
                "plugs.csv",
                "time,oven,dryer¶",
                6,
                i -> minute(i) + ",300," + (i == 2 || i == 3 ? "unavailable" : "80"));
        Shell shell = Shell.run("simulate --json --weights 1,1 --protocol live-tree --input {}", file);
        assertThat(shell.json().at("/warnings/0/node").asText()).isEqualTo("dryer");
        assertThat(shell.err())
                .contains(
                        "Warning: Node dryer",
                        minute(2) + " to " + minute(3),
                        "raises the sum by about 220, from 380 to 600",
                        "give --quantities NAME.sum in place of --weights");
        Attempt sum = Attempt.of(file, "--quantities power.sum");
        assertThat(sum.said()).contains("Node dryer is out of the result").doesNotContain("weight");
        assertThat(sum.averages()).containsExactly(new double[] {380, 380, 300, 300, 380, 380}, within(0.02));
    }

    @Test
    void steadySensorIsANodeIfAnotherOptionNamesOrCountsIt() throws IOException {
        Path file = write("steady.csv", "time,hall,attic,cellar¶", 30, i -> minute(i) + "," + (i + 0.5) + ",4,7");
        Path edges = write("edges.csv", "hall,attic¶", 1, i -> "attic,cellar");
        assertThat(Attempt.of(file, "").said()).contains("set aside: attic, cellar");
        for (String options : List.of("--edges=" + edges, "--weights=0.5,0.25,0.25")) {
            assertThat(Attempt.of(file, options).said()).contains("3 nodes (hall, attic, cellar)");
        }
    }

    @ParameterizedTest
    @CsvSource({"-80, 1", "2000000, 1", "6551.5, 7"})
    void wildReadingsAreNamedWithTheirLineAndARangeThatLeavesThemOut(double wild, int count) throws IOException {
        Path file = write(
                "wild.csv",
                "time,byre,loft,yard¶",
                36,
                i -> minute(i) + "," + (3 + i / 8.0) + ","
                        + (i >= 20 && i < 20 + count ? wild - (i - 20) / 8.0 : 4 + i / 8.0) + "," + (8 + i / 8.0));
        Attempt attempt = Attempt.of(file, "");
        assertThat(attempt.said())
                .contains("Warning: Node loft reads", "line 22")
                .doesNotContain("different things");
        assertThat(attempt.advice().orElseThrow()).startsWith("--valid-range=");
        assertRight(attempt.follow(), 36, i -> 5 + i / 8.0);
    }

    @Test
    void frostThatWrapsAroundForMostOfTheFileIsWild() throws IOException {
        Path file = write(
                "frost.csv",
                "time,ditch,hedge¶",
                30,
                i -> minute(i) + "," + (2 - i / 4.0) + "," + (i > 8 ? 6555.6 - i / 4.0 : 2 - i / 4.0));
        assertThat(Attempt.of(file, "").said()).contains("Node hedge reads", "line 11", "--valid-range");
    }

    @Test
    void smallNumbersThatSortTheReadingsAreAskedAbout() throws IOException {
        Path file = write(
                "polled.csv",
                "time,addr,level¶",
                30,
                i -> minute(i) + "," + (11 + i % 2) + "," + (5.25 + 4 * (i % 2) + i / 2 / 4.0));
        assertRight(Attempt.of(file, "").follow().follow(), 15, i -> 7.25 + i / 4.0);
    }

    @Test
    void sensorsOfWholeDegreesWithCoarseTimesStayNodes() throws IOException {
        Path file = write(
                "coarse.csv",
                "time,porch,stair¶",
                40,
                i -> minute(i / 2) + "," + (20 + i / 3 % 2) + "," + (22 + i / 16));
        assertThat(Attempt.of(file, "").follow().said()).contains("2 nodes (porch, stair)");
    }

    @Test
    void daylightBesideTheNightsZerosIsNotWild() throws IOException {
        IntToDoubleFunction lux = i -> i < 28 ? 0 : 400.5 + 10 * (i - 28);
        assertRight(
                Attempt.of(write("lux.csv", "time,desk¶", 40, i -> minute(i) + "," + lux.applyAsDouble(i)), ""),
                40,
                lux);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Export report¶=====¶Stations: 2¶¶Asking for station 31 again¶Wrote 4 lines for station 31¶"
                        + "Asking for station 32 again¶Wrote 4 lines for station 32¶Nothing is left to do for today",
                "2025-06-02 08:00:01,250 INFO started¶2025-06-02 08:00:02,120 INFO fetched 31¶"
                        + "2025-06-02 08:00:03,007 WARN slow, trying again¶2025-06-02 08:00:04,900 INFO all done"
            })
    void logInTheFolderIsPassedOverAndNamed(String log) throws IOException {
        write("got/31.csv", "time,rh,temp¶", 4, i -> minute(i) + "," + (50 + i) + "," + (11 + i));
        write("got/32.csv", "time,rh,temp¶", 4, i -> minute(i) + "," + (60 + i) + "," + (15 + i));
        write("got/export.log", log);
        Attempt attempt = Attempt.of(folder.resolve("got"), "--value-column temp");
        assertThat(attempt.said()).contains("none from export.log");
        assertRight(attempt, 4, i -> 13 + i);
    }

    @Test
    void damagedTableInTheFolderIsStillRefused() throws IOException {
        write("got/31.csv", "time,temp¶", 4, i -> minute(i) + "," + (11 + i));
        write("got/32.csv", "time,temp¶", 4, i -> minute(i) + "," + (i == 1 ? "15,5" : "15"));
        Attempt attempt = Attempt.of(folder.resolve("got"), "--value-column temp");
        assertThat(attempt.status()).isEqualTo(2);
        assertThat(attempt.said()).contains("32.csv, line 3");
    }

    @ParameterizedTest
    @CsvSource({"'# two wells¶#¶# DAY,  upper,  lower¶#¶', upper, lower", "'', node1, node2"})
    void lastColumnThatStartsLateIsRead(String header, String first, String last) throws IOException {
        Path file = write(
                "wells.txt",
                header,
                430,
                i -> "  " + day(i).toString().replace("-", "") + ",   " + (40 + i % 4) + ",   "
                        + (i < 415 ? "" : 50 + i % 4));
        assertRight(Attempt.of(file, "--columns " + first), 430, i -> 40 + i % 4);
        assertThat(Attempt.of(file, "--block 5 --columns " + last).averages()[429])
                .isCloseTo(51, within(0.005));
    }

    @Test
    void unnamedLastColumnOfNotesIsSetAside() throws IOException {
        assertRight(
                Attempt.of(
                        write(
                                "notes.csv",
                                "time,a,b,¶",
                                5,
                                i -> minute(i) + "," + (1.5 + i) + "," + (2.5 + i) + "," + (i == 3 ? "cleaned" : "")),
                        ""),
                5,
                i -> 2 + i);
    }

    @Test
    void lineProtocolIsRead() throws IOException {
        Path file = write(
                "beds.lp",
                "",
                10,
                i -> "soil,bed=" + (i % 2 == 0 ? "leek" : "kale") + " warmth=" + (9.5 + i) + ",wet=" + (30 + i) + "i "
                        + (START + 60L * (i / 2)) + "000000000");
        assertRight(Attempt.of(file, "--node-column bed --value-column wet"), 5, i -> 30.5 + 2 * i);
        assertRight(Attempt.of(file, "").follow(), 5, i -> 10 + 2 * i);
    }
}
