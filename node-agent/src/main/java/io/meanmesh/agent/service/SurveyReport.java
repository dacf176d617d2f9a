package io.meanmesh.agent.service;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.console.output.TextTable;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.datagram.LinkSurvey;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** Prints what a survey has found, the best link first. */
final class SurveyReport {
    // The chances that a packet and its answer both arrive, from which a link is good and fair, as on the page.
    private static final double GOOD = 0.8;
    private static final double FAIR = 0.6;

    private SurveyReport() {}

    static void print(LinkSurvey.Result result, boolean json, PrintWriter out) {
        List<LinkSurvey.Link> links = result.links().stream()
                .sorted(Comparator.comparingInt(link -> -link.in().heard()))
                .toList();
        if (json) {
            ObjectNode document = Json.document().put("probes", result.probes());
            document.set("links", Json.lazyArray(links, SurveyReport::json));
            Json.print(document, out);
        } else if (links.isEmpty()) {
            out.println(result.hint());
        } else {
            List<List<String>> rows = new ArrayList<>();
            rows.add(List.of("Node", "Address", "Lost to it", "Signal there", "Lost from it", "Signal here", "Link"));
            links.forEach(link -> rows.add(List.of(
                    link.name().isEmpty() ? "?" : link.name(),
                    Integer.toString(link.address()),
                    loss(link.out()),
                    signal(link.out()),
                    loss(link.in()),
                    signal(link.in()),
                    verdict(link))));
            TextTable.print(rows, out);
        }
    }

    private static String verdict(LinkSurvey.Link link) {
        double back = delivery(link.out()) * delivery(link.in());
        return back >= GOOD ? "good" : back >= FAIR ? "fair" : back > 0 ? "poor" : "one-way";
    }

    private static double delivery(LinkSurvey.Direction way) {
        return (double) way.heard() / Math.max(1, way.sent());
    }

    private static String loss(LinkSurvey.Direction way) {
        return way.sent() == 0 ? "?" : (way.sent() - way.heard()) + " of " + way.sent();
    }

    private static String signal(LinkSurvey.Direction way) {
        return way.signal()
                .map(mean -> String.format(Locale.ROOT, "%.0f dBm, SNR %.1f dB", mean.rssi(), mean.snr()))
                .orElse("?");
    }

    private static ObjectNode json(LinkSurvey.Link link) {
        ObjectNode json = Json.object()
                .put("name", link.name().isEmpty() ? null : link.name())
                .put("address", link.address())
                .put("link", verdict(link));
        json.set("out", json(link.out()));
        json.set("in", json(link.in()));
        return json;
    }

    private static ObjectNode json(LinkSurvey.Direction way) {
        return Json.object()
                .put("sent", way.sent())
                .put("heard", way.heard())
                .put("loss", way.sent() == 0 ? null : 1 - delivery(way))
                .put("rssi_dbm", way.signal().map(Radio.Signal::rssi).orElse(null))
                .put("snr_db", way.signal().map(Radio.Signal::snr).orElse(null));
    }
}
