"""Under a live protocol the nodes keep averaging, and heal, with no coordinator. Its record is whole afterwards."""

import math
import time
from statistics import fmean

import truth
from cluster import COORDINATOR, Cluster
from shell import MEANMESH, run, until

NAMES = truth.NODES[:5]
RMSE = 0.05
# No two sets of nodes that the test makes have means as close as this.
TOLERANCE = 0.3


def find_root(cluster, readings):
    """Only the root tells the coordinator of a change."""
    before = cluster.hosts[COORDINATOR].segments_from()
    for change in (5, -5) * 4:
        readings[NAMES[0]] += change
        cluster.set_reading(NAMES[0], readings[NAMES[0]])
        cluster.await_average(readings, TOLERANCE)
    after = cluster.hosts[COORDINATOR].segments_from()
    return max(NAMES, key=lambda name: after[cluster.hosts[name].address] - before[cluster.hosts[name].address])


def await_parts(cluster, readings, *parts):
    for part in filter(None, parts):
        cluster.await_average({name: readings[name] for name in part}, TOLERANCE)
    # So that the record must have this state too.
    time.sleep(2)


def check_record(cluster, witnesses, readings, away):
    """Every tick is stored once, with an average if a node had one. Returns the contributors of the ticks in `away`."""
    held = {tick for name in witnesses for tick, value in cluster.estimates(name) if not math.isnan(value)}
    blocks = cluster.blocks()
    tick, right, wrong = blocks[0]["first_tick"], [], 0
    assert tick <= min(held) and truth.ticks(blocks[-1]).stop > away.stop
    for index, block in enumerate(blocks):
        assert (block["index"], block["first_tick"]) == (index, tick), f"Line {index} is block {block['index']}."
        assert block["average"] or not held & set(truth.ticks(block)), f"Block {index} is empty, but nodes held it."
        tick += block["samples"]
        for at, value in zip(truth.ticks(block), block["average"] or []):
            if at in away and abs(value - fmean(readings[name] for name in block["contributors"])) <= TOLERANCE:
                right.append(frozenset(block["contributors"]))
            else:
                wrong += at in away
    assert wrong <= len(right) / 50, f"{wrong} samples are not their contributors' average, and {len(right)} are."
    return set(right)


def stand_alone(cleanup, protocol, topology):
    in_line = topology == "line"
    readings = dict(zip(NAMES, (10, 20, 40, 80, 160)))
    cluster = Cluster(cleanup, NAMES, RMSE, in_line, protocol=protocol, topology=topology, interval="250ms",
                      heartbeat="2s", patience="4s")
    hosts = cluster.hosts
    assert hosts[NAMES[4]].has_route(hosts[COORDINATOR]) and hosts[NAMES[1]].has_route(hosts[NAMES[3]]) != in_line
    cluster.use_file_sensors(readings)
    cluster.start(*NAMES, COORDINATOR)
    await_parts(cluster, readings, NAMES)
    root = find_root(cluster, readings)
    others = [name for name in NAMES if name != root]

    cluster.kill(COORDINATOR)
    await_parts(cluster, readings, NAMES)

    readings[NAMES[4]] = 320
    cluster.set_reading(NAMES[4], 320)
    await_parts(cluster, readings, NAMES)
    changed = cluster.estimates(others[0])[-1][0]

    cluster.kill(root)
    place = NAMES.index(root)
    without_root = (NAMES[:place], NAMES[place + 1:]) if in_line else (others,)
    await_parts(cluster, readings, *without_root)

    cluster.start(root)
    await_parts(cluster, readings, NAMES)

    cluster.network.cut([hosts[name] for name in NAMES[:2]], [hosts[name] for name in NAMES[2:]])
    await_parts(cluster, readings, NAMES[:2], NAMES[2:])
    assert cluster.network.heal() > 0
    await_parts(cluster, readings, NAMES)

    mended = cluster.estimates(others[0])[-1][0]
    cluster.start(COORDINATOR)
    readings[NAMES[0]] = 1000
    cluster.set_reading(NAMES[0], 1000)
    until("the output to catch up", lambda: cluster.last_output() > 250)
    await_parts(cluster, readings, NAMES)
    cluster.stop()

    stored = check_record(cluster, others, readings | {NAMES[0]: 10}, range(changed, mended))
    assert frozenset(NAMES) in stored and frozenset(NAMES[2:]) in stored, stored
    assert any(frozenset(part) in stored for part in without_root), stored
    return f"the root was {root}; {len(cluster.blocks())} stretches, {sum(not block['average'] for block in cluster.blocks())} empty"


def test_live_tree_stands_alone(cleanup):
    return stand_alone(cleanup, "live-tree", "ring")


def test_live_gossip_stands_alone_on_a_routed_line(cleanup):
    return stand_alone(cleanup, "live-gossip", "line")


def test_revocation_reaches_a_node_through_its_neighbours(cleanup):
    readings = dict(zip(NAMES[:3], (10, 20, 60)))
    cut_off, messenger, revoked = readings
    cluster = Cluster(cleanup, list(readings), RMSE, interval="250ms", heartbeat="2s", patience="4s")
    cluster.use_file_sensors(readings)
    cluster.start(*readings, COORDINATOR)
    cluster.await_average(readings, TOLERANCE)

    cluster.network.cut([cluster.hosts[cut_off], cluster.hosts[revoked]], [cluster.hosts[COORDINATOR]])
    run(MEANMESH, "init", "--revoke", revoked)
    await_parts(cluster, readings, [cut_off, messenger], [revoked])
    cluster.running[cut_off].await_saying(f'Refused "{revoked}": the plan names no such neighbour')
    cluster.stop()
