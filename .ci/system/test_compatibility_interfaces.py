"""HTTP routes, metrics and MQTT topics: all that the latest release offers is still there, with the same types.

The release and today's build each run the same cluster. What they answer is boiled down to facts without values, such as
"GET /api/run: .current.value is a number". Today's facts must include the release's.
"""

import http.client
import json
import os
import re
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from tempfile import mkdtemp
from urllib.parse import urlsplit

from shell import MEANMESH, run, until
from test_compatibility import LATEST, released
from watching import Meanmesh, free_port, listening, server, start

COORDINATOR_ROUTES = ("/", "/healthz", "/metrics", "/api/run", "/api/nodes", "/api/runs", "/nowhere")
NODE_ROUTES = ("/api/average", "/api/average?quantity=temperature", "/healthz", "/nowhere")
CHANGES = ({"action": "change", "rmse": 0.04}, {"action": "change", "distortion": 0.002})
CONTROLS = ({"action": "pause"}, {"action": "resume"}, {"action": "stop", "node": "a"}, {"action": "dance"})
# What shows only if this machine is too busy for a moment.
BY_CHANCE = re.compile(r"LATE|RESTART|missing_samples|\.(problem|reason|shortfall) is text")
# The others carry the dashboard's own state, and only their names are promised.
EVENTS_WITH_FIELDS = ("block", "current", "status")
TYPES = {bool: "a boolean", int: "a number", float: "a number", str: "text", list: "a list", dict: "an object"}


def fields(where, value):
    """A null says only that the field is there."""
    facts = {f"{where} is there"}
    if value is not None:
        facts.add(f"{where} is {TYPES[type(value)]}")
    if isinstance(value, dict):
        facts.update(*(fields(f"{where}.{key}", each) for key, each in value.items()))
    elif isinstance(value, list):
        facts.update(*(fields(f"{where}[]", each) for each in value))
    return facts


def metrics(text):
    facts = set(re.findall(r"(?m)^# TYPE .*", text))
    return facts | {f"metric {name}{labels}" for name, labels in re.findall(r"(?m)^(meanmesh_\w+)(\{.*\})? ", text)}


def ask(host, method, route, body=None):
    with closing(http.client.HTTPConnection(host, timeout=60)) as connection:
        connection.request(method, route, body and json.dumps(body), {"Content-Type": "application/json"})
        reply = connection.getresponse()
        text, kind = reply.read().decode(), reply.getheader("Content-Type").split(";")[0]
    where = f"{method} {route} {body or ''}"
    facts = {f"{where}: {reply.status} {kind}"}
    return facts | (fields(f"{where}: ", json.loads(text)) if kind == "application/json" else metrics(text))


def events(host, until_event):
    """Reads the stream up to the third event of that name."""
    facts, name, seen = set(), "", 0
    with closing(http.client.HTTPConnection(host, timeout=60)) as connection:
        connection.request("GET", "/api/events", headers={"Last-Event-ID": "0"})
        reply = connection.getresponse()
        while seen < 3:
            key, _, value = next(reply).decode().strip().partition(": ")
            name = value if key == "event" else name
            if key == "data" and name != "alive":
                facts.add(f"event {name}")
                if name in ("", *EVENTS_WITH_FIELDS):
                    facts |= fields(f"event {name}: ", json.loads(value))
                seen += name == until_event
    return facts


def topics(broker):
    """From the reader's lines so far, and from what a late subscriber gets."""
    facts = set()
    for line in Path("reader.out").read_text().split("\n")[:-1]:
        topic, payload = line.split(" ", 1)
        facts |= fields(f"topic {topic}: ", json.loads(payload)) if payload.startswith("{") else {f"topic {topic}"}
    retained = run(*broker, "--retained-only", "-W", 1, "-F", "%t", status=None).stdout.split()
    return facts | {f"topic {topic} is retained" for topic in retained}


def observe(program, options, wanted):
    """The facts of a cluster of two nodes. It is asked again and again until they include those wanted."""
    os.chdir(mkdtemp(dir="."))
    with ExitStack() as cleanup:
        port, address, node = free_port(), f"127.0.0.1:{free_port()}", f"127.0.0.1:{free_port()}"
        Path("mosquitto.conf").write_text(f"user root\nlistener {port} 127.0.0.1\nallow_anonymous true\n")
        start(cleanup, "mosquitto", *server("mosquitto"), "-c", "mosquitto.conf")
        until("Mosquitto", lambda: listening(port))
        broker = (*server("mosquitto_sub"), "-h", "127.0.0.1", "-p", port, "-t", "#")
        start(cleanup, "reader", *broker, "-v")
        coordinator = Meanmesh(
            cleanup, f"coordinator --nodes 2 --listen {address} --rmse 0.05 --state state --http 0"
            f" --mqtt mqtt://127.0.0.1:{port}/lab {options}", "coordinator", program)
        for name, more in (("a", f"--http {node}"), ("b", "")):
            Meanmesh(cleanup, f"agent --name {name} --coordinator {address} --sensor sim:bme280 {more}", name, program)
        host = urlsplit(coordinator.url).netloc
        facts = set()
        for order in CHANGES:
            until("an audit", lambda: (json.loads(coordinator.get("api/run")).get("current") or {}).get("rmse"))
            # A change ends a live plan's stretch, which would otherwise take 1,024 samples.
            blocks = coordinator.blocks()
            facts |= ask(host, "POST", "/api/control", order)
            until("a block", lambda: coordinator.blocks() > blocks)

        def gather():
            facts.update(events(host, "current"), events(node, ""), topics(broker))
            facts.update(*(ask(host, "GET", route) for route in COORDINATOR_ROUTES))
            facts.update(*({f"node: {fact}" for fact in ask(node, "GET", route)} for route in NODE_ROUTES))
            return {fact for fact in wanted - facts if not fact.startswith("POST")}

        # The caller says what is still missing.
        with suppress(AssertionError):
            until("all that the release offers", lambda: not gather(), 60)
        facts.update(*(ask(host, "POST", "/api/control", order) for order in CONTROLS))
    os.chdir("..")
    return facts


def compare(options):
    shown = observe(released(LATEST, "archive/bin/meanmesh"), options, set())
    promised = {fact for fact in shown if not BY_CHANCE.search(fact)}
    for sample in ("GET /api/run : .current.value is a number", "topic lab/average is retained", "event block",
                   "# TYPE meanmesh_blocks_total counter", "node: GET /api/average : .state is text"):
        assert sample in promised, f"The release did not show that {sample}: {sorted(promised)}"
    gone = promised - observe(MEANMESH, options, promised)
    assert not gone, "These no longer hold:\n" + "\n".join(sorted(gone))
    return f"{len(promised)} facts"


def test_lock_step_cluster_offers_all_that_the_release_did(_):
    return compare("--protocol tree --interval 50ms --block 10")


def test_live_cluster_of_several_quantities_offers_all_that_the_release_did(_):
    return compare("--protocol live-tree --interval 100ms --quantities temperature,humidity,temperature.max")
