package io.meanmesh.averaging.registry;

import io.meanmesh.averaging.BadSettingException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;

/**
 * The protocols, codecs or schedules that can be chosen by name, in any letter case: the built-in ones, then the
 * plug-ins that a program adds.
 */
public final class NamedRegistry<T> {
    private final String kind;
    private final Function<T, String> nameOf;
    private final List<T> builtIn;
    private final List<T> all;

    /** @param kind as messages call it, such as "codec" */
    public NamedRegistry(String kind, Function<T, String> nameOf, List<T> builtIn) {
        this.kind = kind;
        this.nameOf = nameOf;
        this.builtIn = List.copyOf(builtIn);
        all = new CopyOnWriteArrayList<>(builtIn);
    }

    public List<String> names() {
        return all.stream().map(nameOf).toList();
    }

    public Optional<T> find(String name) {
        return all.stream()
                .filter(choice -> nameOf.apply(choice).equalsIgnoreCase(name))
                .findFirst();
    }

    public T named(String name) {
        return find(name)
                .orElseThrow(() -> new BadSettingException(
                        "There is no " + kind + " \"" + name + "\". Choose from " + String.join(", ", names()) + "."));
    }

    /** Adds a plug-in. Refuses a name that is taken, or that has other characters than letters, digits, - and _. */
    public synchronized void add(T plugin) {
        String name = nameOf.apply(plugin);
        String subject = "The " + kind + " " + plugin.getClass().getName() + " has the name \"" + name + "\"";
        if (name == null || !name.matches("\\w[\\w-]*")) {
            throw new BadSettingException(subject + ". Use letters, digits, hyphens and underscores.");
        }
        find(name).ifPresent(existing -> {
            String owner = builtIn.contains(existing)
                    ? "a built-in " + kind
                    : existing.getClass().getName();
            throw new BadSettingException(subject + ", which " + owner + " has too. Rename it, or remove its jar.");
        });
        all.add(plugin);
    }
}
