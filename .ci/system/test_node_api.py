"""A cluster as init leaves it: a live average at every node's API, and at the coordinator."""

import json
import time

import truth
from cluster import COORDINATOR, Cluster, configure
from shell import run, until

NAMES = truth.NODES[:4]
TOLERANCE = 0.15


def read(cluster, name, *options, status=0):
    return run(*cluster.hosts[name].inside, "packages/usr/bin/meanmesh-agent", "read", *options, status=status)


def test_step_at_one_sensor_reaches_every_node_and_the_output(cleanup):
    readings = dict(zip(NAMES, (18, 20, 22, 24)))
    cluster = Cluster(cleanup, NAMES, rmse=0.05, topology="line")
    cluster.use_file_sensors(readings)
    assert "No agent answers" in read(cluster, NAMES[0], status=1).stderr
    cluster.start(*NAMES)
    until("the API", lambda: cluster.average(NAMES[0]))
    assert "starting" in read(cluster, NAMES[0], status=3).stderr
    cluster.start(COORDINATOR)
    cluster.await_average(readings, TOLERANCE)
    assert abs(float(read(cluster, NAMES[1]).stdout.split()[0]) - 21) < TOLERANCE

    readings[NAMES[3]] = 64
    cluster.set_reading(NAMES[3], 64)
    start = time.monotonic()
    cluster.await_average(readings, TOLERANCE)
    seconds = time.monotonic() - start
    until("the step in the output", lambda: abs(cluster.last_output() - 31) < TOLERANCE)
    assert not any(block["average"] and block["average"][-1] > 30 for block in cluster.blocks()), (
        "The output waited for a stretch to be stored.")

    cluster.kill(NAMES[0])
    del readings[NAMES[0]]
    cluster.await_average(readings, TOLERANCE)

    # The API works in lock step too.
    configure(cluster.config, protocol="tree", block=2)
    cluster.await_blocks(1, NAMES[1:], protocol="tree")
    readings[NAMES[1]] = 50
    cluster.set_reading(NAMES[1], 50)
    cluster.await_average(readings, TOLERANCE)
    assert json.loads(read(cluster, NAMES[2], "--json").stdout)["reading"] == 22
    cluster.stop()
    return f"the step took {seconds:.1f} s"
