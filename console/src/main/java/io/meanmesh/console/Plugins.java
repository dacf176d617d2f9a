package io.meanmesh.console;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.schedule.Schedule;
import io.meanmesh.averaging.schedule.Schedules;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.device.SensorPlugin;
import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.function.Consumer;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/**
 * Adds the user's protocols, codecs and schedules to their catalogues. Every launcher puts the jars of the plugins
 * folder on the class path, and names the folder in the property {@code meanmesh.plugins}.
 */
public final class Plugins {
    private static boolean loaded;

    private Plugins() {}

    /** The jars in the plugins folder, in the order of their names. */
    public static List<Path> jars() {
        String name = System.getProperty("meanmesh.plugins");
        if (name == null) {
            return List.of();
        }
        Path folder = Path.of(name);
        if (!Files.isDirectory(folder)) {
            if (name.equals(System.getenv("MEANMESH_PLUGINS"))) {
                throw new BadInputException("MEANMESH_PLUGINS is " + name
                        + ", which is not a folder. Name the folder that holds the jars.");
            }
            return List.of();
        }
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file ->
                            file.toString().endsWith(".jar") || file.toString().endsWith(".JAR"))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw new BadInputException("Cannot read the plugins folder " + folder + ": " + FileErrors.describe(e), e);
        }
    }

    /** Loads them once in a process. With no jar in the folder, the class path is not searched. */
    static synchronized void load() {
        List<Path> jars = loaded ? List.of() : jars();
        if (!jars.isEmpty()) {
            jars.forEach(Plugins::checkOpens);
            load(Protocol.class, Protocols.REGISTRY::add, jars);
            load(Codec.class, Codecs.REGISTRY::add, jars);
            load(Schedule.class, Schedules.REGISTRY::add, jars);
            // hal finds these again when a spec is opened. A broken one should show now, with its jar's name.
            load(SensorPlugin.class, sensor -> {}, jars);
        }
        loaded = true;
    }

    /** The innermost place in a plug-in's code that a failure passed through. */
    static Optional<String> describePluginFailure(Throwable failure) {
        List<Path> jars = loaded ? jars() : List.of();
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            for (StackTraceElement frame : cause.getStackTrace()) {
                List<Path> holders = jarsContaining(jars, frame.getClassName().replace('.', '/') + ".class");
                if (!holders.isEmpty()) {
                    return Optional.of("The plug-in " + holders.get(0) + " failed in " + frame + ": " + cause);
                }
            }
        }
        return Optional.empty();
    }

    /** Java skips a damaged jar without a word. */
    private static void checkOpens(Path jar) {
        try (JarFile opened = new JarFile(jar.toFile())) {
            opened.getManifest();
        } catch (IOException e) {
            throw new BadInputException(
                    "The plug-in " + jar + " cannot be read as a jar (" + e.getMessage()
                            + "). Copy it again, or remove it.",
                    e);
        }
    }

    private static <T> void load(Class<T> type, Consumer<T> add, List<Path> jars) {
        try {
            ServiceLoader.load(type).forEach(add);
        } catch (BadSettingException e) {
            throw new BadInputException(e.getMessage() + jarsProviding(type, jars), e);
        } catch (ServiceConfigurationError | LinkageError | RuntimeException e) {
            String problem = e instanceof ServiceConfigurationError
                    ? e.getMessage() + (e.getCause() == null ? "" : ": " + e.getCause())
                    : e.toString();
            throw new BadInputException(
                    "A plug-in cannot be loaded (" + problem + "). Build it for Java 17 against meanmesh "
                            + Version.number() + " and put its libraries beside it, or remove it."
                            + jarsProviding(type, jars),
                    e);
        }
    }

    private static String jarsProviding(Class<?> type, List<Path> jars) {
        List<String> names = jarsContaining(jars, "META-INF/services/" + type.getName()).stream()
                .map(Objects::toString)
                .toList();
        return names.isEmpty() ? "" : " See " + String.join(" and ", names) + ".";
    }

    private static List<Path> jarsContaining(List<Path> jars, String entry) {
        return jars.stream()
                .filter(jar -> {
                    try (JarFile opened = new JarFile(jar.toFile())) {
                        return opened.getEntry(entry) != null;
                    } catch (IOException e) {
                        return false; // It opened at the start, and this only adds detail to a message.
                    }
                })
                .toList();
    }
}
