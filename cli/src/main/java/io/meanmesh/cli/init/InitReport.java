package io.meanmesh.cli.init;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.json.Json;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The report of what {@code init} did, with the commands to run next. */
record InitReport(
        Path root,
        ClusterFolder cluster,
        boolean created,
        List<String> members,
        List<String> borders,
        List<String> added,
        List<String> revoked) {

    private record Step(String purpose, String command) {}

    void print(PrintWriter out) {
        out.println((created ? "Made a cluster in " : "The cluster in ") + root + ": " + members.size()
                + (members.size() == 1 ? " node" : " nodes") + ", with the coordinator at "
                + cluster.defaults().coordinator() + ".");
        if (!borders.isEmpty()) {
            out.println("The radio is " + cluster.defaults().radio()
                    + ". Border nodes, which connect to the coordinator: " + String.join(", ", borders) + ".");
        }
        if (!revoked.isEmpty()) {
            out.println("Revoked: " + String.join(", ", revoked) + ". This holds once the coordinator has the list.");
        }
        if (!added.isEmpty()) {
            out.println("Added: " + String.join(", ", added) + ".");
        }
        if (added.isEmpty() && revoked.isEmpty()) {
            out.println("No node was added or revoked.");
        }
        if (created) {
            out.println("Keep the folder private, and back it up: it holds every key.");
            out.println("The interval and the accuracy are in " + cluster.coordinatorConfig() + ".");
        }
        out.println();
        out.println("Next, with deploy/ being that of meanmesh's source:");
        for (Step step : steps()) {
            out.println("  # " + step.purpose());
            out.println("  " + step.command());
        }
    }

    void printJson(PrintWriter out) {
        ObjectNode json = Json.document()
                .put("folder", root.toString())
                .put("created", created)
                .put("coordinator", cluster.defaults().coordinator())
                .put("coordinator_config", cluster.coordinatorConfig().toString())
                .put("inventory", cluster.inventory().toString());
        json.set("nodes", Json.lazyArray(members, this::nodeJson));
        if (cluster.defaults().radio() != null) {
            json.put("radio", cluster.defaults().radio().spec()).set("borders", Json.of(borders));
        }
        json.set("added", Json.of(added));
        json.set("revoked", Json.of(revoked));
        json.set("next", Json.of(steps().stream().map(Step::command).toList()));
        Json.print(json, out);
    }

    private ObjectNode nodeJson(String name) {
        return Json.object()
                .put("name", name)
                .put("config", cluster.nodeConfig(name).toString());
    }

    private List<Step> steps() {
        String playbook = "ansible-playbook -i " + shellQuote(cluster.inventory()) + " deploy/ansible/install.yaml";
        List<Step> steps = new ArrayList<>();
        if (created) {
            steps.add(new Step("Build the packages", "mvn -q -DskipTests package"));
        }
        if (added.isEmpty() && !revoked.isEmpty()) {
            steps.add(new Step("Send the coordinator the list", playbook + " --limit coordinator"));
        } else {
            steps.add(new Step("Install and start them over SSH (add -K if sudo asks for a password)", playbook));
        }
        return steps;
    }

    private static String shellQuote(Path path) {
        String text = path.toString();
        return text.matches("[\\w./-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
    }
}
