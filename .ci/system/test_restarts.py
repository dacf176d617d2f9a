"""What an operator does between stopping a live cluster's coordinator and starting it must not spoil the record."""

import json
import math
import re
import shutil
import time
from datetime import datetime
from pathlib import Path

import truth
from cluster import COORDINATOR, Cluster, configure
from shell import MEANMESH, run, until

READINGS = dict(zip(truth.NODES, (10, 20, 60, 110)))
MEAN = 50
# No answer may be further off than 15 times the RMSE.
TOLERANCE = 15 * 0.05


def start(cleanup, **settings):
    cluster = Cluster(cleanup, list(READINGS), 0.05, interval="200ms", **settings)
    cluster.use_file_sensors(READINGS)
    cluster.start(*READINGS, COORDINATOR)
    await_rows(cluster)
    return cluster


def rows(cluster):
    """The time and the average of each row of the output."""
    file = cluster.config.parent / "data/average.csv"
    lines = file.read_text().split("\n")[1:-1] if file.exists() else []
    return [(datetime.fromisoformat(at).timestamp(), float(value or "nan"))
            for at, value, *_ in (line.split(",") for line in lines)]


def await_rows(cluster):
    """Waits until the output has the average of samples that are yet to be taken."""
    due = time.time() + 2
    until("new rows", lambda: any(at > due and abs(value - MEAN) <= TOLERANCE for at, value in rows(cluster)))


def restart(cluster, meanwhile, awaited="has joined"):
    """Returns the times between which the coordinator was away."""
    cluster.running.pop(COORDINATOR).stop()
    stopped = time.time()
    meanwhile()
    away = stopped, time.time()
    cluster.start(COORDINATOR)
    cluster.running[COORDINATOR].await_saying(awaited)
    await_rows(cluster)
    return away


def check_values(values):
    """Each is empty or the mean, unless an agent has said that it missed a reading, as on a busy machine."""
    logs = (Path(f"{name}.log").read_text() for name in READINGS)
    # An agent logs its count for a reason whenever that has doubled.
    missed = sum(2 * max(map(int, re.findall(rf"(\d+) missing so far: {reason}", log)), default=0)
                 for log in logs for reason in ("LATE", "RESTART"))
    wrong = [value for value in values if abs(value - MEAN) > TOLERANCE]
    assert len(wrong) <= missed, wrong


def check_output(cluster, away):
    """No row is wrong or there twice, and the outage is whole."""
    output = rows(cluster)
    check_values(value for _, value in output)
    for earlier, later in zip(output, output[1:]):
        assert earlier[0] < later[0], f"The row {later} comes after {earlier}. The coordinator was away in {away}."
    fetched = [at for at, value in output if away[0] <= at <= away[1] and not math.isnan(value)]
    assert len(fetched) >= int((away[1] - away[0]) / 0.2), f"{len(fetched)} rows for {away[1] - away[0]} s."


def check_blocks(blocks):
    """Each block follows the last, and is empty or the average of all nodes."""
    for earlier, later in zip(blocks, blocks[1:]):
        assert (later["index"], later["first_tick"]) == (earlier["index"] + 1, truth.ticks(earlier).stop), later
    check_values(value for block in blocks for value in block["average"] or [])


def export(store, number):
    lines = run(MEANMESH, "runs", "export", number, "--store", store, "--format", "jsonl").stdout.splitlines()
    return [json.loads(line) for line in lines]


def edit_later(cluster, **settings):
    """By then the agents call at their longest backoff, and come back one by one."""
    return lambda: (time.sleep(10), configure(cluster.config, **settings))


def test_edited_target_makes_no_node_give_its_own_reading(cleanup):
    cluster = start(cleanup)
    away = restart(cluster, edit_later(cluster, rmse=0.04))
    # Before they stop, as the last of them is then alone indeed.
    estimates = [cluster.estimates(name) for name in READINGS]
    cluster.stop()

    check_output(cluster, away)
    check_blocks(cluster.blocks())
    assert math.isclose(cluster.blocks()[-1]["target_distortion"], 0.04 ** 2)
    for own in estimates:
        check_values(value for _, value in own)


def restore(cluster):
    state = cluster.config.parent / "data/state"
    restart(cluster, lambda: shutil.copytree(state, "copy"))
    for edits, rmse in enumerate((0.04, 0.03), 1):
        configure(cluster.config, rmse=rmse)
        until("the edit", lambda: len(cluster.running[COORDINATOR].said("New settings apply")) == edits)
        await_rows(cluster)
    away = restart(cluster, lambda: (shutil.rmtree(state), shutil.move("copy", state), configure(cluster.config, rmse=0.05)))
    cluster.stop()
    check_output(cluster, away)


def test_older_copy_of_the_state_records_again(cleanup):
    cluster = start(cleanup)
    restore(cluster)

    check_blocks(cluster.blocks())
    assert export(cluster.config.parent / "data/state/runs.db", 1)[-1]["index"] == cluster.blocks()[-1]["index"]


def test_store_outside_an_older_copy_of_the_state_goes_on(cleanup):
    cluster = start(cleanup, store="data/outside.db")
    restore(cluster)

    stored = export(cluster.config.parent / "data/outside.db", 1)
    check_blocks(stored)
    assert truth.ticks(stored[-1]) == truth.ticks(cluster.blocks()[-1])


def test_outage_is_fetched_before_another_interval_applies(cleanup):
    cluster = start(cleanup)
    away = restart(cluster, edit_later(cluster, interval="500ms"), "The new interval applies")
    cluster.stop()

    check_output(cluster, away)
    check_blocks(cluster.blocks())
    store = cluster.config.parent / "data/state/runs.db"
    earlier, later = export(store, 1), export(store, 2)
    assert [{block["interval_nanos"] for block in blocks} for blocks in (earlier, later)] == [{2e8}, {5e8}]
    assert len(earlier) + len(later) == len(cluster.blocks())


def test_outage_is_recorded_when_the_protocol_changes_its_kind(cleanup):
    cluster = start(cleanup)
    to_lock_step = restart(cluster, edit_later(cluster, protocol="tree", block=10), "New settings apply")
    assert cluster.blocks()[-1]["protocol"] == "tree"
    to_live = restart(cluster, edit_later(cluster, protocol="live-tree", block=1), "New settings apply")
    cluster.stop()

    check_output(cluster, to_lock_step)
    check_output(cluster, to_live)
    check_blocks(cluster.blocks())
    assert cluster.blocks()[-1]["protocol"] == "live-tree"
