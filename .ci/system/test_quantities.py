"""Several quantities on a real cluster: simulated BME280s, and a BMP280, which has no humidity."""

import csv
import json
import math
import statistics
import urllib.request
from pathlib import Path

from browser import Browser
from cluster import configure
from shell import MEANMESH, run, until
from test_live_streams import Mosquitto
from test_operator import agent
from watching import Meanmesh, free_port, start

CHIPS = {"attic": "bme280", "hall": "bme280", "shed": "bmp280"}
# What a simulated chip measures: a mean, and an amplitude.
AIR = {"temperature": (21, 2), "humidity": (45, 8), "pressure": (101_325, 300)}
RMSE = {"temperature": 0.05, "humidity": 0.3, "pressure": 5, "temperature.spread": 0.05}


def true_value(name, tick):
    mean, amplitude = AIR[name.split(".")[0]]
    readings = [mean + amplitude * (0.9 * math.sin(tick / 450 + seed) + 0.1 * math.sin(tick / 7 + 2 * seed))
                for seed, chip in enumerate(CHIPS.values()) if (name, chip) != ("humidity", "bmp280")]
    return statistics.pstdev(readings) if name.endswith(".spread") else statistics.fmean(readings)


def await_right_samples(protocol, count):
    """Waits for so many stored samples that have all their contributors, and checks each quantity's accuracy."""
    def errors():
        found = {name: [] for name in RMSE}
        for line in Path("state/blocks.jsonl").read_text().split("\n")[:-1] if Path("state/blocks.jsonl").exists() else []:
            block = json.loads(line)
            if block["protocol"] == protocol and not block["filled_readings"] and [
                    len(own["contributors"]) for own in block["quantities"]] == [3, 2, 3, 3]:
                for own in block["quantities"]:
                    found[own["quantity"]] += [value - true_value(own["quantity"], block["first_tick"] + i)
                                               for i, value in enumerate(own["average"])]
        return len(found["humidity"]) >= count and found

    for name, each in until(f"{count} samples under {protocol}", errors).items():
        assert math.sqrt(statistics.fmean(error ** 2 for error in each)) < 1.3 * RMSE[name], name


def test_each_quantity_is_right_and_shows_everywhere(cleanup):
    port, api, config, broker = free_port(), free_port(), Path("coordinator.yaml"), Mosquitto(cleanup)
    config.write_text(f"listen: 127.0.0.1:{port}\nnodes: 3\ninterval: 100ms\nprotocol: tree\nblock: 16\nhttp: 0\n"
                      f"state: state\noutput: average.csv\nquantities: [{', '.join(RMSE)}]\n"
                      "rmse: {temperature: 0.05, humidity: 0.3, pressure: 5}\n")
    options = f"coordinator --config {config} {broker.options}"
    hub = Meanmesh(cleanup, options)
    for seed, (name, chip) in enumerate(CHIPS.items()):
        agent(cleanup, port, name, f"sim:{chip}:seed={seed}", "--spool", name, *(["--http", api] if name == "shed" else []))

    def at_shed(name):
        with urllib.request.urlopen(f"http://127.0.0.1:{api}/api/average?quantity={name}", timeout=60) as reply:
            answer = json.load(reply)
        return answer["state"] == "live" and answer

    await_right_samples("tree", 64)
    answer = until("the shed's humidity", lambda: at_shed("humidity"))
    assert (answer["unit"], answer["contributors"], answer["reading"]) == ("%RH", 2, None)

    configure(config, protocol="live-tree", block=1)
    await_right_samples("live-tree", 1)
    hub.process.kill()
    before = until("an answer", lambda: at_shed("pressure"))["time"]
    until("the nodes to go on alone", lambda: (at_shed("pressure") or {"time": before})["time"] > before)
    hub = Meanmesh(cleanup, options, "again")
    await_right_samples("live-tree", 100)

    assert 'meanmesh_contributors{quantity="humidity"} 2' in hub.get("metrics")
    start(cleanup, "reader", *broker.subscriber())
    until("the topics", lambda: all(words in Path("reader.out").read_text() for words in (
        "lab/average {", "lab/average/pressure {", '"state_topic":"lab/average/humidity"', '"device_class":"humidity"')))
    page = Browser(cleanup)
    page.driver.get(hub.url)
    page.shows("#quantities", "%RH")
    page.find("#quantities button:nth-child(2)").click()
    page.shows("#tiles", "of 2 nodes")
    page.shows('#nodes tr[data-node="shed"]', "no weight")
    assert page.complaints() == []
    with open("average.csv") as file:
        assert next(csv.reader(file)) == ["time", *RMSE]
    assert run(MEANMESH, "runs", "export", "--store", "state/runs.db").stdout.startswith("time," + ",".join(RMSE))

    configure(config, quantities="[temperature]", rmse=0.05)
    hub.says("Other quantities need a restart")
