"""Two greenhouses, as processes: a node moves to the other one, and the hottest node dies."""

import csv
import json
import urllib.request
from pathlib import Path

from browser import Browser
from shell import MEANMESH, run, until
from test_live_streams import Mosquitto
from test_operator import agent
from watching import Meanmesh, free_port, start

READINGS = {"a1": 20, "a2": 22, "b1": 30, "b2": 38, "b3": 31}
BOUND = 0.05


def test_node_moves_and_the_hottest_dies(cleanup):
    port, api, broker = free_port(), free_port(), Mosquitto(cleanup)
    Path("coordinator.yaml").write_text(
        f"listen: 127.0.0.1:{port}\nnodes: 5\ninterval: 200ms\nmax-error: {BOUND}\nhttp: 0\nstate: state\n"
        "output: average.csv\ndetails: true\nquantities: [temperature, temperature.max, temperature/*, temperature.max/*]\n")
    hub = Meanmesh(cleanup, f"coordinator --config coordinator.yaml {broker.options}")
    zones, agents = {name: name[0] for name in READINGS}, {}

    def begin(name):
        Path(name).write_text(f"{READINGS[name] * 1000}\n")
        agents[name] = agent(cleanup, port, name, f"sysfs:{name}:0.001", "--unit", "°C", "--zone", zones[name],
                             "--spool", f"{name}.spool", *(["--http", api] if name == "b3" else []))

    def expected():
        """Each quantity's value, contributors and node."""
        values = {}
        for zone in ("", "a", "b"):
            names = [name for name in zones if zone in ("", zones[name])]
            hottest, suffix = max(names, key=READINGS.get), zone and f"/{zone}"
            values[f"temperature{suffix}"] = (sum(map(READINGS.get, names)) / len(names), len(names), None)
            values[f"temperature.max{suffix}"] = (READINGS[hottest], len(names), hottest)
        return values

    def is_right(name, value, contributors, node):
        wanted = expected()[name]
        return value is not None and abs(value - wanted[0]) <= BOUND and (contributors, node) == wanted[1:]

    def at_b3(name):
        try:
            with urllib.request.urlopen(f"http://127.0.0.1:{api}/api/average?quantity={name}", timeout=60) as reply:
                return json.load(reply)
        except OSError:
            return {}

    def await_all_right():
        def at_coordinator():
            current = (json.loads(hub.get("api/run"))["current"] or {}).get("quantities", [])
            return len(current) == 6 and all(
                is_right(own["quantity"], own["value"], own["contributors"], own.get("node")) for own in current)

        until(f"{expected()} at the coordinator", at_coordinator)
        for name in ("temperature.max", f"temperature/{zones['b3']}", f"temperature.max/{zones['b3']}"):
            until(f"{name} at b3", lambda: (own := at_b3(name)).get("state") == "live"
                  and is_right(name, own["average"], own["contributors"], own.get("node")))

    for name in READINGS:
        begin(name)
    await_all_right()
    assert at_b3("temperature")["quantities"] == ["temperature", "temperature.max", "temperature/b", "temperature.max/b"]
    metrics = hub.get("metrics")
    assert 'meanmesh_extreme{node="b2",quantity="temperature.max",zone="b"} 3' in metrics
    assert 'meanmesh_contributors{quantity="temperature",zone="a"} 2' in metrics
    start(cleanup, "reader", *broker.subscriber())
    until("the topics", lambda: all(words in Path("reader.out").read_text() for words in (
        'lab/average/temperature.max/b {"zone":"b","node":"b2"', '"json_attributes_topic":"lab/average/temperature.max/b"')))
    page = Browser(cleanup)
    page.driver.get(hub.url)
    page.shows('#zones [data-zone="b"]', "at b2")

    agents["b3"].terminate()
    agents["b3"].wait()
    zones["b3"] = "a"
    begin("b3")
    await_all_right()
    page.shows('#zones [data-zone="a"]', "at b3")
    page.shows('#zones [data-zone="a"]', "3 of 3 up")

    agents["b2"].kill()
    del zones["b2"]
    await_all_right()
    page.shows("#quantities", "at b3")
    page.shows('#zones [data-zone="b"]', "at b1")
    assert page.complaints() == []

    hub.process.terminate()
    hub.process.wait()
    with open("average.csv") as file:
        rows = list(csv.DictReader(file))
    assert "b2" in {row["temperature.max/b.node"] for row in rows} and rows[-1]["temperature.max.node"] == "b3"
    stored = list(csv.DictReader(run(MEANMESH, "runs", "export", "--details", "--store", "state/runs.db").stdout.splitlines()))
    assert stored[-1]["temperature.max/b.node"] == "b1" and abs(float(stored[-1]["temperature/a"]) - 73 / 3) <= BOUND
