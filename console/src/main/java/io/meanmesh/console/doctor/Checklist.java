package io.meanmesh.console.doctor;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.ExitStatus;
import io.meanmesh.console.json.Json;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The results of {@code doctor}'s checks. */
public final class Checklist {
    private final List<CheckResult> results = new ArrayList<>();

    /** Starts with the check of Java. */
    public Checklist() {
        results.add(CheckResult.ok("java", Runtime.version() + " on " + System.getProperty("os.arch")));
    }

    public void add(CheckResult result) {
        results.add(result);
    }

    /** Checks that a folder can be made and written in, which the config names under this key. */
    public static CheckResult writable(String check, Path folder, String key, String ifSo) {
        Path existing = folder.toAbsolutePath();
        while (!Files.exists(existing) && existing.getParent() != null) {
            existing = existing.getParent();
        }
        return Files.isDirectory(existing) && Files.isWritable(existing)
                ? CheckResult.ok(check, ifSo)
                : CheckResult.failed(
                        check,
                        "This user cannot write in " + existing + ". Run as the service's user, or change \"" + key
                                + "\".");
    }

    /** Checks that a private key is private. */
    public static CheckResult privateKey(Path key, String ifSo) {
        try {
            if (Files.getPosixFilePermissions(key).contains(PosixFilePermission.OTHERS_READ)) {
                return CheckResult.note("keys", "Every user can read " + key + ". Mend that with chmod o-r.");
            }
        } catch (IOException | UnsupportedOperationException unknown) {
            return CheckResult.ok("keys", ifSo);
        }
        return CheckResult.ok("keys", ifSo);
    }

    /**
     * Prints the results, and returns the exit status.
     *
     * @param fields more for the JSON; null to print text
     */
    public int print(@Nullable ObjectNode fields, PrintWriter out) {
        Optional<CheckResult> failure = results.stream()
                .filter(result -> result.state() == CheckResult.State.FAILED)
                .findFirst();
        if (fields == null) {
            results.forEach(result -> out.printf("%-7s %-7s %s%n", stateName(result), result.check(), result.text()));
        } else {
            ObjectNode json = Json.document().put("ok", failure.isEmpty());
            failure.ifPresent(result -> json.put("problem", result.text()));
            json.setAll(fields);
            ArrayNode checks = json.putArray("checks");
            results.forEach(result -> checks.addObject()
                    .put("check", result.check())
                    .put("state", stateName(result))
                    .put("text", result.text()));
            Json.print(json, out);
        }
        return failure.isEmpty() ? ExitStatus.DONE : ExitStatus.FAILED;
    }

    private static String stateName(CheckResult result) {
        return result.state().name().toLowerCase(Locale.ROOT);
    }
}
