"""Clusters of processes from the built packages, each on its own host, with mutual TLS."""

import csv
import json
import os
import re
import shutil
from pathlib import Path

import truth
from cluster import COORDINATOR, Cluster, Process, configure
from shell import MEANMESH, deb, run, until


def finish(cluster, blocks):
    """Runs the coordinator to its last block, and returns every node's estimates."""
    before = {name: len(cluster.estimates(name)) for name in cluster.names}
    cluster.start(COORDINATOR)
    assert cluster.running.pop(COORDINATOR).process.wait(240) == 0
    assert len(cluster.blocks()) == blocks
    assert all(set(block["contributors"]) == set(cluster.names) for block in cluster.blocks())
    samples = sum(block["samples"] for block in cluster.blocks())
    until("the last estimates", lambda: all(len(cluster.estimates(name)) == before[name] + samples for name in before))
    return {name: dict(cluster.estimates(name)[-samples:]) for name in before}


def test_agent_is_small_and_has_nothing_of_the_coordinator(_):
    jars = re.findall(r"[^/\n]+\.jar", run("dpkg-deb", "--contents", deb("agent")).stdout)
    assert any(jar.startswith("meanmesh-node-agent") for jar in jars)
    foreign = r"meanmesh-(cli|coordinator|simulator)|bc(pkix|prov)|jfree|batik|sqlite|prometheus"
    assert not [jar for jar in jars if re.match(foreign, jar)], jars
    size = deb("agent").stat().st_size / 1e6
    assert size < 20
    return f"{size:.1f} MB"


def test_six_hosts_meet_the_target_on_five_days_of_the_lab(cleanup):
    cluster = Cluster(cleanup, truth.NODES, rmse=0.05, protocol="tree", topology="ring", interval="1ms", block=1440,
                      blocks=10)
    cluster.start(*cluster.names[1:])
    # One board has woken in 1970.
    cluster.start(cluster.names[0], env={
        "LD_PRELOAD": str(next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"))),
        "FAKETIME": "@1970-01-02 00:00:00", "FAKETIME_DONT_FAKE_MONOTONIC": "1", "FAKETIME_FORCE_MONOTONIC_FIX": "0"})
    estimates = finish(cluster, 10)
    assert cluster.running[cluster.names[0]].said("1970-01-0"), "Its clock was not wrong."
    for name in cluster.names:
        status = Path(f"/proc/{cluster.running[name].process.pid}/status").read_text()
        assert int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1024 < 100e6, f"{name} has used over 100 MB."
    cluster.stop()
    truth.check_stored(cluster.blocks(), cluster.target)
    return f"distortion is {truth.check_estimates(cluster.blocks(), estimates, cluster.target):.2f} of the target"


def test_arm64_agent_agrees_bit_for_bit_with_x86_64(cleanup):
    """The reference is the simulator, on this machine's own Java. Each node codes and decodes under each method."""
    names, arm = truth.NODES[2:5], {"JAVA_HOME": os.environ["TEST_IMAGES"] + "/arm64"}
    cluster = Cluster(cleanup, names, rmse=0.01, topology="line", interval="1ms", block=512, blocks=2)
    cluster.start(names[0], names[2])
    cluster.start(names[1], env=arm)
    truth.write_columns(names, Path("lab.csv"))
    for protocol, codec in (("tree", "trellis"), ("tree", "scalar"), ("tree", "float32"),
                            ("flow", "trellis"), ("gossip", "scalar"), ("choco", "trellis")):
        reference = json.loads(run(
            MEANMESH, *"simulate --input lab.csv --rmse 0.01 --topology line --block 512 --blocks 2 --json".split(),
            "--protocol", protocol, "--codec", codec, "--estimates", "reference.csv").stdout)
        with open("reference.csv") as file:
            expected = list(csv.DictReader(file))
        configure(cluster.config, protocol=protocol, codec=codec)
        estimates = finish(cluster, 2)
        for name in names:
            assert [value.hex() for value in estimates[name].values()] == [float(row[name]).hex() for row in expected], (
                f"{name} differs under {protocol} with {codec}.")
        assert [block["rate"] for block in cluster.blocks()] == [block["rate"] for block in reference["block_results"]]
        shutil.rmtree(cluster.config.parent / "data/state")
    assert "aarch64" in Path(f"/proc/{cluster.running[names[1]].process.pid}/maps").read_text()
    cluster.stop()


def test_arm64_agent_sets_up_a_serial_modem_and_sends_through_it(cleanup):
    run("dpkg-deb", "--extract", deb("agent"), "packages")
    modems = Process(
        cleanup, "modems", [MEANMESH, *"modems --dialect meshcore --nodes 2 --pty modems --packets air.csv".split()])
    modems.await_saying("node2 --radio")
    Path("reading").write_text("20\n")
    agent = Process(
        cleanup, "agent",
        ["packages/usr/bin/meanmesh-agent", *"agent --name arm --insecure --sensor sysfs:reading:1".split(),
         "--radio", f"meshcore:{Path.cwd()}/modems/node1", "--region", "US915"],
        {"JAVA_HOME": os.environ["TEST_IMAGES"] + "/arm64"})
    agent.await_saying("is ready: MeshCore")
    mapped = Path(f"/proc/{agent.process.pid}/maps").read_text()
    assert "aarch64" in mapped and "jSerialComm.so" in mapped

    # The modem's own word. Until it is set up, it sends on 869.618 MHz.
    beacon, *_ = until("a beacon", lambda: list(csv.DictReader(Path("air.csv").read_text().split("\n")[:-1])))
    assert (beacon["node"], beacon["settings"]) == ("node1", "903000000/500000/SF7")
    agent.stop()
