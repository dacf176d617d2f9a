package io.meanmesh.datasets.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/**
 * Writes small workbooks by ECMA-376, without the library that reads them. In a sheet's text ¶ ends a row and | a cell;
 * {@code 46095@14} is a number with a format's ID or code, {@code =3} a formula's result, and {@code #N/A} an error.
 */
final class XlsxBuilder {
    private static final String MAIN = " xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
    private static final String RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private static final String TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.";

    private final Map<String, String> parts = new LinkedHashMap<>();
    private final StringBuilder sheets = new StringBuilder();
    private final StringBuilder relations = new StringBuilder();
    private final StringBuilder codes = new StringBuilder();
    private final List<String> styles = new ArrayList<>(List.of("<xf numFmtId='0'/>"));
    private final List<String> strings = new ArrayList<>();
    private boolean from1904;

    XlsxBuilder from1904() {
        from1904 = true;
        return this;
    }

    XlsxBuilder sheet(String name, String text) {
        return sheet(name, "visible", text);
    }

    XlsxBuilder sheet(String name, String state, String text) {
        int id = parts.size() + 1;
        sheets.append("<sheet name='%s' sheetId='%s' state='%s' r:id='r%s'/>".formatted(name, id, state, id));
        relations.append("<Relationship Id='r%s' Target='worksheets/sheet%s.xml'/>".formatted(id, id));
        StringBuilder data = new StringBuilder();
        String[] rows = text.split("¶");
        for (int row = 1; row <= rows.length; row++) {
            StringBuilder cells = new StringBuilder();
            String[] written = rows[row - 1].split("\\|");
            for (int column = 0; column < written.length; column++) {
                if (!written[column].isEmpty()) {
                    cells.append("<c r='" + (char) ('A' + column) + row + "'" + cell(written[column]) + "</c>");
                }
            }
            data.append(cells.isEmpty() ? "" : "<row r='" + row + "'>" + cells + "</row>");
        }
        parts.put(
                "xl/worksheets/sheet" + id + ".xml",
                "<worksheet" + MAIN + "><sheetData>" + data + "</sheetData></worksheet>");
        return this;
    }

    private String cell(String text) {
        if (text.startsWith("=")) {
            return "><f>A1</f>" + (text.length() == 1 ? "" : "<v>" + text.substring(1) + "</v>");
        }
        if (text.matches("#[A-Z].*")) {
            return " t='e'><v>" + text + "</v>";
        }
        String[] number = text.split("@");
        if (!number[0].matches("-?[\\d.]+(E-?\\d+)?")) {
            strings.add("<si><t>" + text + "</t></si>");
            return " t='s'><v>" + (strings.size() - 1) + "</v>";
        }
        if (number.length == 1) {
            return "><v>" + text + "</v>";
        }
        String id = number[1].matches("[1-9]\\d*") ? number[1] : String.valueOf(164 + styles.size());
        codes.append(id.equals(number[1]) ? "" : "<numFmt numFmtId='" + id + "' formatCode='" + number[1] + "'/>");
        styles.add("<xf numFmtId='" + id + "'/>");
        return " s='" + (styles.size() - 1) + "'><v>" + number[0] + "</v>";
    }

    byte[] bytes() {
        Map<String, String> all = new LinkedHashMap<>(parts);
        String types = override("workbook", "sheet.main") + override("sharedStrings", "sharedStrings");
        if (styles.size() > 1) {
            types += override("styles", "styles");
            all.put(
                    "xl/styles.xml",
                    "<styleSheet" + MAIN + "><numFmts>" + codes + "</numFmts><cellXfs>" + String.join("", styles)
                            + "</cellXfs></styleSheet>");
        }
        all.put("[Content_Types].xml", "<Types>" + types + "</Types>");
        all.put("xl/_rels/workbook.xml.rels", "<Relationships>" + relations + "</Relationships>");
        all.put("xl/sharedStrings.xml", "<sst" + MAIN + ">" + String.join("", strings) + "</sst>");
        all.put(
                "xl/workbook.xml",
                "<workbook" + MAIN + " xmlns:r='" + RELATIONS + "'><workbookPr date1904='" + from1904 + "'/><sheets>"
                        + sheets + "</sheets></workbook>");
        return zip(all);
    }

    private static String override(String part, String type) {
        return "<Override PartName='/xl/" + part + ".xml' ContentType='" + TYPE + type + "+xml'/>";
    }

    static byte[] zip(Map<String, String> files) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, String> file : files.entrySet()) {
                zip.putNextEntry(new ZipEntry(file.getKey()));
                zip.write(file.getValue().getBytes(UTF_8));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }
}
