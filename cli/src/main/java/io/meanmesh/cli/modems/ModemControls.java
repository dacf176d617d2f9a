package io.meanmesh.cli.modems;

import io.meanmesh.console.option.NodeNames;
import io.meanmesh.simulator.modem.ModemServer;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;

/** Obeys lines such as "unplug node2". One that is obeyed is repeated after "done:", and any other gets an error. */
final class ModemControls {
    static final String USAGE = "unplug NODE, plug NODE, reset NODE, hang NODE or quit";

    private final ModemServer server;
    private final List<String> names;
    private final PrintWriter out;
    private final PrintWriter err;

    ModemControls(ModemServer server, List<String> names, PrintWriter out, PrintWriter err) {
        this.server = server;
        this.names = names;
        this.out = out;
        this.err = err;
    }

    /** Returns whether it was told to quit. The input's end is no such order, as a job in the background has none. */
    boolean follow(BufferedReader in) {
        try {
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                if (line.strip().equals("quit")) {
                    return true;
                }
                if (!line.isBlank()) {
                    obey(line.strip());
                }
                out.flush();
                err.flush();
            }
        } catch (IOException e) {
            err.println("Cannot read orders: " + e.getMessage() + ".");
        }
        return false;
    }

    private void obey(String line) {
        String[] words = line.split("\\s+", 2);
        if (words.length < 2 || !List.of("unplug", "plug", "reset", "hang").contains(words[0])) {
            err.println("\"" + line + "\" is no order. Write " + USAGE + ".");
            return;
        }
        int node = names.indexOf(words[1]);
        if (node < 0) {
            err.println("There is no node \"" + words[1] + "\". The nodes: " + NodeNames.list(names) + ".");
            return;
        }
        if (!words[0].equals("plug") && !server.isPlugged(node)) {
            err.println(words[1] + " is not plugged in.");
            return;
        }
        try {
            switch (words[0]) {
                case "plug" -> server.plug(node);
                case "unplug" -> server.unplug(node);
                case "reset" -> server.reset(node);
                default -> server.hang(node);
            }
            out.println("done: " + words[0] + " " + words[1]);
        } catch (IOException e) {
            err.println(e.getMessage());
        }
    }
}
