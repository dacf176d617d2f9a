package io.meanmesh.compatibility;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.filter.ClassFilter;
import japicmp.filter.FieldFilter;
import japicmp.model.AccessModifier;
import japicmp.model.JApiBehavior;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiParameter;
import java.io.File;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;

/** Compares the promised classes of two sets of jars, with japicmp. */
final class ApiComparison {
    private ApiComparison() {}

    /**
     * A line for each change that breaks a user. Changes that break only sources count too: a new abstract method
     * links, but fails when it is called on a plug-in that was built before it.
     */
    static List<String> breaks(List<String> promised, Collection<File> oldJars, Collection<File> newJars) {
        JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
        options.setAccessModifier(AccessModifier.PROTECTED);
        options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
        options.setOldClassPath(oldJars.stream().map(File::getPath).toList());
        options.setNewClassPath(newJars.stream().map(File::getPath).toList());
        ClassFilter promisedOrNested = type -> promised.contains(type.getName().replaceFirst("\\$.*", ""));
        FieldFilter catalogue = field -> field.getName().equals("CATALOGUE");
        options.getFilters().getIncludes().add(promisedOrNested);
        options.getFilters().getExcludes().add(catalogue);

        List<String> breaks = new ArrayList<>();
        List<String> unseen = new ArrayList<>(promised);
        for (JApiClass type : new JarArchiveComparator(options).compare(archives(oldJars), archives(newJars))) {
            String name = type.getFullyQualifiedName();
            type.getOldClass().ifPresent(old -> unseen.remove(name));
            note(name, type, breaks);
            note(name + ", superclass", type.getSuperclass(), breaks);
            type.getInterfaces().forEach(each -> note(name + ", " + each.getFullyQualifiedName(), each, breaks));
            type.getFields().forEach(field -> note(name + "." + field.getName(), field, breaks));
            type.getConstructors().forEach(each -> note(name + parameters(each), each, breaks));
            type.getMethods().forEach(each -> note(name + "." + each.getName() + parameters(each), each, breaks));
        }
        unseen.forEach(name -> breaks.add(name + " is not in the old jars, so it was not compared"));
        return breaks;
    }

    private static void note(String where, JApiCompatibility element, List<String> breaks) {
        element.getCompatibilityChanges().stream()
                .filter(change -> !change.isBinaryCompatible() || !change.isSourceCompatible())
                .forEach(change -> breaks.add(where + ": " + change.getType()));
    }

    private static String parameters(JApiBehavior method) {
        return method.getParameters().stream().map(JApiParameter::getType).collect(Collectors.joining(", ", "(", ")"));
    }

    private static List<JApiCmpArchive> archives(Collection<File> jars) {
        return jars.stream().map(jar -> new JApiCmpArchive(jar, "0")).toList();
    }
}
