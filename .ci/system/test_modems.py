"""Five packaged agents in a line, on simulated modems that lose a tenth of the packets. All times are init's own."""

import csv
import json
import math
import re
import shutil
import subprocess
import time
from pathlib import Path
from statistics import fmean

import truth
from cluster import COORDINATOR, Cluster, Process, configure
from shell import MEANMESH, run, until

LINE = truth.NODES[:5]
BORDER, SECOND, MIDDLE, _, FAR = LINE
RMSE = 0.05
# No two sets of nodes that the tests make have means as close as this.
TOLERANCE = 0.3
STEPPED = 150
# The regions of 500 kHz have the quickest packets.
SETTINGS = {"rnode": ["--region", "US915"], "meshcore": ["--region", "AU915"],
            "kiss": ["--bit-rate", "38400", "--tx-delay", "20ms"]}


class Field:
    """The modem of a sixth node, "new", reaches the second and the middle one."""

    def __init__(self, cleanup, dialect):
        self.dialect = dialect
        edges = [*zip(LINE, LINE[1:]), (SECOND, "new"), (MIDDLE, "new")]
        Path("edges.csv").write_text("from,to\n" + "".join(f"{near},{far}\n" for near, far in edges))
        self.modems = Process(
            cleanup, "modems",
            [MEANMESH, "modems", "--dialect", dialect, "--edges", "edges.csv", "--loss", "0.1", "--pty", "ptys",
             "--packets", "air.csv", *(SETTINGS[dialect][:2] if dialect == "kiss" else [])], stdin=subprocess.PIPE)
        self.cluster = cluster = Cluster(cleanup, LINE, RMSE, radio=[self.radio(BORDER), *SETTINGS[dialect]])
        cluster.hosts[COORDINATOR].drop(f"ip saddr != {cluster.hosts[BORDER].address} meta l4proto tcp")
        self.interval = int(re.search(r"(?m)^interval: (\d+)s$", cluster.config.read_text())[1])
        self.readings = dict(zip(LINE, (10, 20, 30, 40, 50)))
        cluster.use_file_sensors(self.readings)
        for name in LINE:
            configure(Path(f"cluster/nodes/{name}/agent.yaml"), radio=self.radio(name))
        self.modems.await_saying("new +--radio")

    def radio(self, name):
        return f"{self.dialect}:{Path('ptys', name).absolute()}"

    def order(self, line):
        self.modems.process.stdin.write(f"{line}\n".encode())
        self.modems.process.stdin.flush()
        self.modems.await_saying(f"done: {line}")

    def await_average(self):
        self.cluster.await_average(self.readings, TOLERANCE, seconds=450)

    def start_and_step(self):
        """Returns a remark on how long each took."""
        cluster, began = self.cluster, time.monotonic()
        # From a copy, as on a board: init moves a revoked node's folder away.
        shutil.copytree(f"cluster/nodes/{FAR}", "board")
        cluster.start(*LINE[:-1], COORDINATOR)
        cluster.running[FAR] = cluster.agent(
            FAR, cluster.hosts[FAR], "--config", "board/agent.yaml", "--estimates", f"{FAR}.csv")
        self.await_average()
        started = time.monotonic() - began

        # A sample is written as the next is taken, so the step is first in the one after that.
        known = len(cluster.estimates(FAR))
        first = until("a sample", lambda: cluster.estimates(FAR)[known:])[-1][0] + 2
        time.sleep(self.interval / 2)
        self.readings[FAR] = STEPPED
        cluster.set_reading(FAR, STEPPED)
        mean = fmean(self.readings.values())

        def samples_taken(name):
            right = [tick for tick, value in cluster.estimates(name) if abs(value - mean) <= TOLERANCE]
            return right and right[0] - first + 1

        taken = max(until(f"the step at {name}", lambda: samples_taken(name)) for name in LINE)
        assert 1 <= taken <= 3, f"The step took {taken} samples to reach all nodes."
        return f"live after {started:.0f} s; a step took {taken} of 3 samples of {self.interval} s"

    def stop(self):
        assert self.cluster.hosts[COORDINATOR].dropped() == 0
        self.cluster.stop()
        self.modems.stop()
        rows = list(csv.DictReader(Path("air.csv").read_text().splitlines()))
        hops = [LINE.index(by) - LINE.index(row["node"]) for row in rows for by in row["heard_by"].split(";")
                if by in LINE and row["node"] in LINE]
        assert set(hops) == {-1, 1}, "Nodes hear more than their neighbours in the line."
        in_reach = sum(1 if row["node"] in (BORDER, FAR) else 2 for row in rows if row["node"] in LINE)
        assert len(hops) < in_reach, "No packet was lost."


def test_kiss_from_nothing_to_a_step(cleanup):
    field = Field(cleanup, "kiss")
    remark = field.start_and_step()
    field.stop()
    return remark


def test_rnode_from_nothing_to_a_step_and_a_survey(cleanup):
    field = Field(cleanup, "rnode")
    remark = field.start_and_step()

    field.cluster.running.pop(FAR).stop()
    survey = json.loads(run("packages/usr/bin/meanmesh-agent", "survey", "--config", "board/agent.yaml",
                            "--probes", 6, "--json").stdout)
    [link] = survey["links"]
    assert link["name"] == LINE[-2] and link["out"]["sent"] == 6, survey
    assert 0 < link["in"]["heard"] <= link["in"]["sent"] <= link["out"]["heard"], survey
    # The modems' manual: with no positions, a link loses 102 dB. An RNode gives 17 dBm at the most.
    assert link["out"]["rssi_dbm"] == link["in"]["rssi_dbm"] == 17 - 102, survey
    field.stop()
    return remark


def test_meshcore_through_a_lost_border_a_lost_modem_and_changes_of_members(cleanup):
    field = Field(cleanup, "meshcore")
    cluster = field.cluster
    remark = field.start_and_step()

    cluster.kill(BORDER)
    time.sleep(2 * field.interval)
    cluster.start(BORDER)
    field.await_average()

    field.order(f"unplug {MIDDLE}")
    cluster.running[MIDDLE].await_saying(f"modem at .*{MIDDLE}.*(unplugged|no such device)")
    sampled = len(cluster.estimates(MIDDLE))
    until("samples with no modem", lambda: len(cluster.estimates(MIDDLE)) >= sampled + 2)
    field.order(f"plug {MIDDLE}")

    # It joins through the modem that is back.
    cluster.hosts["new"] = cluster.network.host("new")
    run(MEANMESH, "init", "--add", f"new={cluster.hosts['new'].address}", "--radio", field.radio("new"))
    field.readings["new"] = 320
    cluster.use_file_sensors({"new": 320})
    cluster.start("new")
    field.await_average()

    run(MEANMESH, "init", "--revoke", FAR)
    everyone = dict(field.readings)
    del field.readings[FAR]
    field.await_average()
    for name in field.readings:
        cluster.running[name].await_saying("now has the network key of generation 1")
    assert not cluster.running[FAR].said("now has the network key")
    until("the coordinator's average", lambda: abs(cluster.last_output() - fmean(field.readings.values())) <= TOLERANCE)
    field.stop()
    check_record(cluster.blocks(), everyone, set(field.readings))
    return remark


def check_record(blocks, readings, last_members):
    """From the first average on, every tick is there once, with the mean of those that it names."""
    assert [tick for block in blocks for tick in truth.ticks(block)] == list(range(sum(b["samples"] for b in blocks)))
    first = next(index for index, block in enumerate(blocks) if set(block["contributors"]) == set(LINE))
    for block in blocks[first:]:
        assert block["contributors"] and block["average"], f"Block {block['index']} is empty."
        means = [fmean((readings | {FAR: far})[name] for name in block["contributors"]) for far in (50, STEPPED)]
        assert all(any(math.isclose(value, mean, abs_tol=TOLERANCE) for mean in means)
                   for value in block["average"]), f"Block {block['index']} is wrong: {block['average']}"
    assert set(blocks[-1]["contributors"]) == last_members
