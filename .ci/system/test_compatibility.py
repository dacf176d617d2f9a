"""Today's build with the pinned releases' plug-ins, and in their running clusters."""

import csv
import itertools
import json
import math
import os
import time
from datetime import datetime
from pathlib import Path
from statistics import fmean

import truth
from cluster import COORDINATOR, Cluster, configure
from shell import MEANMESH, run, until
from test_release import unpack
from test_release_plugins import ALL_FOUR

FIRST, LATEST = "0.1.0", "latest"
NAMES = truth.NODES[:4]
BLOCK_SECONDS = 256 * 0.005


def released(release, name):
    """A file of what compatibility/build-release has built."""
    return Path(os.environ["TEST_RELEASE"], release, name)


def releases():
    return sorted(folder.name for folder in Path(os.environ["TEST_RELEASE"]).iterdir() if not folder.is_symlink())


def unpack_packages(release):
    for part in ("agent", "coordinator"):
        run("dpkg-deb", "--extract", released(release, f"meanmesh-{part}.deb"), "release")


def test_plugins_built_with_each_release_run_today(_):
    for release, command in itertools.product(releases(), ("simulate", "run")):
        env = {"MEANMESH_PLUGINS": str(released(release, "archive/examples"))}
        report = json.loads(run(MEANMESH, command, *ALL_FOUR, "--json", "--output", "mean.csv", env=env).stdout)
        assert (report["protocol"], report["codec"], report["met"]) == ("swap", "packed", True)
        # Node n reads a sine of amplitude n.
        rows = list(csv.DictReader(Path("mean.csv").read_text().splitlines()))
        errors = [float(row["average"]) - 2.5 * math.sin(2 * math.pi * tick / 200) for tick, row in enumerate(rows)]
        assert len(errors) == 1024 and max(map(abs, errors)) < 0.1


def test_live_plugin_built_with_the_latest_release_runs_today(_):
    env = {"MEANMESH_PLUGINS": str(released(LATEST, "archive/examples"))}
    options = "--nodes 4 --protocol live-sum --sensor sine:{n}:200 --rmse 0.02 --blocks 400 --json --output mean.csv"
    for command in ("simulate", "run"):
        report = json.loads(run(MEANMESH, command, *options.split(), env=env).stdout)
        assert (report["protocol"], report["met"]) == ("live-sum", True)
        rows = list(csv.DictReader(Path("mean.csv").read_text().splitlines()))
        errors = [float(row["average"]) - 2.5 * math.sin(2 * math.pi * tick / 200) for tick, row in enumerate(rows)]
        assert len(errors) == 400 and fmean(error ** 2 for error in errors) <= 1.1 * 0.02 ** 2


def test_library_call_built_with_each_release_runs_today(_):
    home = unpack()
    for release in releases():
        check_library_call(f"{home}/lib/*:{released(release, 'archive/examples/meanmesh-examples.jar')}")


def check_library_call(classes):
    lines = run("java", "-cp", classes, "io.meanmesh.examples.LibraryCall").stdout
    rates = {line.split()[0]: float(line.split()[1]) for line in lines.splitlines()}
    assert abs(rates["bound"] - math.log2(8 / 81 / 1e-4) / 2) < 0.01
    assert rates["bound"] < rates["tree"] < rates["flow"] < rates["swap"], lines
    distortions = [float(line.split()[-1]) for line in lines.splitlines()[1:]]
    assert len(distortions) == 3 and max(distortions) <= 1.1e-4, lines


def replace(cluster, name):
    """Stops one process, as its service manager would, and starts today's build on its files."""
    cluster.running.pop(name).stop()
    cluster.start(name)


def await_each_protocol(cluster):
    """Each has its own orders and descriptions on the wire. The ring makes old and new agents neighbours."""
    for protocol in ("flow", "gossip", "choco", "tree"):
        configure(cluster.config, protocol=protocol)
        cluster.await_blocks(1, protocol=protocol)


def test_running_cluster_of_the_first_release_is_upgraded_one_process_at_a_time(cleanup):
    unpack_packages(FIRST)
    cluster = Cluster(cleanup, NAMES, rmse=0.002, program="release/usr/bin/meanmesh", topology="ring", interval="5ms",
                      block=256, patience="3s")
    data = cluster.config.parent / "data"
    cluster.start(*NAMES, COORDINATOR, packages="release")
    cluster.await_blocks(2)

    # Today's agents, under the release's coordinator.
    for name in NAMES[:2]:
        replace(cluster, name)
        cluster.await_blocks(1)
    await_each_protocol(cluster)

    # The release's agents, under today's coordinator. They spool what they sample while it is away.
    cluster.running.pop(COORDINATOR).stop()
    export = ("runs", "export", 1, "--store", data / "state/runs.db", "--format", "jsonl")
    old_store = [json.loads(line) for line in run("release/usr/bin/meanmesh", *export).stdout.splitlines()]
    old_files = {file: file.read_text() for file in (data / "state/blocks.jsonl", data / "average.csv")}
    time.sleep(2 * BLOCK_SECONDS)
    cluster.start(COORDINATOR)
    cluster.await_blocks(3)
    assert all(set(block["contributors"]) == set(NAMES) for block in cluster.blocks()[len(old_store):]), (
        "A node's samples from the coordinator's absence were left out.")
    await_each_protocol(cluster)

    configure(cluster.config, protocol="live-tree")
    cluster.running[COORDINATOR].await_saying("upgrade these agents first: " + ", ".join(sorted(NAMES[2:])))
    cluster.await_blocks(1, protocol="tree")
    configure(cluster.config, protocol="tree")
    cluster.await_blocks(1)

    for name in NAMES[2:]:
        replace(cluster, name)
        cluster.await_blocks(1)

    # Today's init adds a node to the release's folder, with a key from the release's authority.
    new = truth.NODES[len(NAMES)]
    cluster.hosts[new] = cluster.network.host(new)
    run(MEANMESH, "init", "--dir", "cluster", "--add", f"{new}=pi@{cluster.hosts[new].address}",
        "--sensor", f"replay:lab.csv:{new}")
    truth.write_columns([new], Path("cluster/nodes", new, "lab.csv"))
    cluster.start(new)
    cluster.await_blocks(2, [*NAMES, new])
    lock_step = cluster.blocks()
    truth.check_stored(lock_step, cluster.target)
    assert not any(block["filled_readings"] for block in lock_step), "Readings were lost."

    configure(cluster.config, protocol="live-tree")
    until("a right live average", lambda: any(
        block["protocol"] == "live-tree" and len(block["contributors"]) == len(NAMES) + 1
        and truth.is_right(block, cluster.target) for block in cluster.blocks()))
    cluster.stop()
    blocks = cluster.blocks()
    for file, text in old_files.items():
        assert file.read_text().startswith(text), f"{file} has lost what the release wrote."
    # The output may end later than the record: what a stop leaves unconfirmed is fetched at the next start.
    times = [datetime.fromisoformat(row.split(",")[0]) for row in (data / "average.csv").read_text().split()[1:]]
    assert len(times) == len(set(times)) >= sum(block["samples"] for block in blocks)
    last_start = times[sum(block["samples"] for block in blocks[:-1])]
    assert abs((last_start - datetime.fromisoformat(blocks[-1]["time"])).total_seconds()) < BLOCK_SECONDS / 10, (
        "The output has lost or gained rows before the record's last block.")
    store = [json.loads(line) for line in run(MEANMESH, *export).stdout.splitlines()]
    assert [block["average"] for block in store] == [block["average"] for block in blocks]
    assert old_store and all(old.items() <= today.items() for old, today in zip(old_store, store)), (
        "A block in the store has changed.")
    return f"{len(blocks)} blocks, {len(old_store)} of them by the release's coordinator"


def test_running_live_cluster_of_the_latest_release_is_upgraded_one_process_at_a_time(cleanup):
    unpack_packages(LATEST)
    # No two sets of these nodes have means within twice the tolerance, which is the promised 15 times the RMSE.
    readings = dict(zip(NAMES, (100, 230, 610, 1300)))
    rmse, tolerance = 0.05, 0.75
    cluster = Cluster(cleanup, NAMES, rmse, program="release/usr/bin/meanmesh", topology="ring", interval="250ms",
                      heartbeat="2s", patience="4s")
    cluster.use_file_sensors(readings)
    data = cluster.config.parent / "data"

    def await_all():
        cluster.await_average(readings, tolerance)
        if COORDINATOR in cluster.running:
            rows = (data / "average.csv").read_text().count("\n")
            until("new rows with the mean of all", lambda: (data / "average.csv").read_text().count("\n") > rows + 4
                  and abs(cluster.last_output() - fmean(readings.values())) <= tolerance)

    def await_each_live_protocol():
        """Each has its own frames, and each change is a new plan. The ring makes old and new agents neighbours."""
        for protocol in ("live-gossip", "live-tree"):
            plan = (data / "state/plan.json").read_text()
            configure(cluster.config, protocol=protocol)
            until(f"a plan of {protocol}", lambda: (data / "state/plan.json").read_text() != plan)
            await_all()

    cluster.start(*NAMES, COORDINATOR, packages="release")
    await_all()

    # Today's agents, under the release's coordinator. Each resumes the plan that the release has stored.
    for name in NAMES[:2]:
        replace(cluster, name)
        await_all()
    await_each_live_protocol()

    # With no coordinator, old and new agents elect a view among themselves, and spool their averages.
    cluster.running.pop(COORDINATOR).stop()
    old_files = {file: file.read_text() for file in (data / "state/blocks.jsonl", data / "average.csv")}
    replace(cluster, NAMES[2])
    await_all()
    away = cluster.estimates(NAMES[3])[-1][0]
    until("spooled averages", lambda: cluster.estimates(NAMES[3])[-1][0] > away + 12)

    # The release's last agent, under today's coordinator.
    cluster.start(COORDINATOR)
    await_all()
    await_each_live_protocol()
    configure(cluster.config, protocol="live-hub")
    cluster.running[COORDINATOR].await_saying(f'{NAMES[3]}.*lacks the protocol "live-hub"')
    cluster.await_average({name: readings[name] for name in NAMES[:3]}, tolerance)
    configure(cluster.config, protocol="tree", block=4)
    cluster.await_blocks(1, protocol="tree")
    configure(cluster.config, protocol="live-tree", block=1)
    replace(cluster, NAMES[3])
    await_all()
    cluster.stop()

    blocks = cluster.blocks()
    old_blocks = old_files[data / "state/blocks.jsonl"].count("\n")
    for file, text in old_files.items():
        assert file.read_text().startswith(text), f"{file} has lost what the release wrote."
    for earlier, block in zip(blocks, blocks[1:]):
        assert (block["index"], block["first_tick"]) == (earlier["index"] + 1, truth.ticks(earlier).stop), block
    for block in blocks[old_blocks:]:
        for value in block["average"] or []:
            assert abs(value - fmean(readings[name] for name in block["contributors"])) <= tolerance, block
        if set(truth.ticks(block)) & set(range(away + 4, away + 12)):
            assert set(block["contributors"]) == set(NAMES), f"The coordinator's absence was not fetched: {block}"
    export = run(MEANMESH, "runs", "export", 1, "--store", data / "state/runs.db", "--format", "jsonl").stdout
    assert [json.loads(line)["average"] for line in export.splitlines()] == [block["average"] for block in blocks]
    return f"{len(blocks)} stretches, {old_blocks} of them by the release's coordinator"
