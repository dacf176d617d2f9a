package io.meanmesh.notices;

import java.util.List;

/** A library as its POM describes it. The web site is empty if the POM names none. */
record Library(String group, String artifact, String version, String website, List<String> licences) {
    /** From a line that {@code libraries.ftl} wrote. */
    static Library parse(String line) {
        List<String> cells = List.of(line.split("\t", -1));
        return new Library(cells.get(0), cells.get(1), cells.get(2), cells.get(3), cells.subList(4, cells.size()));
    }

    /** A jar's name may have a classifier after the version, as those with native code do. */
    boolean owns(String jarName) {
        String stem = artifact + "-" + version;
        return jarName.equals(stem + ".jar") || jarName.startsWith(stem + "-");
    }

    String coordinates() {
        return group + ":" + artifact + ":" + version;
    }
}
