"""A field test's true error, against one that is worked out from the replayed file and the agents' own estimates."""

import csv
import json
import math
from pathlib import Path
from statistics import fmean

import truth
from browser import Browser
from shell import MEANMESH, run, until
from test_operator import agent
from watching import Meanmesh, free_port

NAMES = truth.NODES[:4]

# Every reading is so much higher in each second run of so many samples.
STEP, PERIOD = 5, 40


def reading(name, tick):
    return round(truth.READINGS[name][tick] + STEP * (tick // PERIOD % 2), 4)


def wholly_verified():
    """Of any other block the record does not say which samples count: a busy node may have missed a reading."""
    return [block for block in truth.read_journal(Path("state/blocks.jsonl"))
            if block.get("verified_samples") == block["samples"]]


def verify(cleanup, protocol, switch_on):
    with open("in.csv", "w", newline="") as out:
        csv.writer(out).writerows(
            [["time", *NAMES], *([tick, *(reading(name, tick) for name in NAMES)] for tick in range(truth.ROWS))])
    port = free_port()
    hub = Meanmesh(cleanup, f"coordinator --listen 127.0.0.1:{port} --nodes 4 --interval 100ms --protocol {protocol}"
                            " --rmse 0.05 --state state --http 0 --outliers off")
    agents = [agent(cleanup, port, name, f"replay:in.csv:{name}", "--estimates", f"{name}.csv") for name in NAMES]
    until("an average", lambda: len(json.loads(hub.get("api/status"))["averages"]) == 1)
    switch_on(hub)
    until("verified steps", lambda: sum(block["samples"] for block in wholly_verified()) >= 2 * PERIOD
          and any(block["step_settle_seconds"] for block in wholly_verified()))
    blocks = wholly_verified()
    for process in (hub.process, *agents):
        process.terminate()
        process.wait()

    estimates = {name: {int(row["tick"]): float(row["estimate"] or "nan") for row in csv.DictReader(open(f"{name}.csv"))}
                 for name in NAMES}
    worst = 0
    for block in blocks:
        errors = {name: [(estimates[name][tick] - fmean(reading(each, tick) for each in block["contributors"])) ** 2
                         for tick in truth.ticks(block) if not math.isnan(estimates[name][tick])]
                  for name in block["members"]}
        worst = max(worst, abs(block["distortion"] / fmean(sum(errors.values(), [])) - 1),
                    *(abs(block["node_rmse"][name] / math.sqrt(fmean(own)) - 1) for name, own in errors.items() if own))
    assert worst <= 0.01, worst
    assert all(0 <= seconds < PERIOD * 0.1 for block in blocks for seconds in block["step_settle_seconds"])
    assert "settle" in run(MEANMESH, "runs", "compare", "--store", "state/runs.db").stdout.lower()
    return f"{sum(block['samples'] for block in blocks)} samples, at most {worst:.1e} apart"


def test_true_distortion_under_live_tree_and_on_the_page(cleanup):
    def tick_the_box(hub):
        page = Browser(cleanup)
        page.driver.get(hub.url)
        page.shows("#tiles", "4 of 4")
        assert "True error" not in page.texts("#tiles dt")
        page.find("#verify").click()
        page.shows("#tiles", "True error")
        page.shows("#tiles", "the mean of")
        assert page.complaints() == []
        page.driver.get("about:blank")

    return verify(cleanup, "live-tree", tick_the_box)


def test_true_distortion_under_live_gossip(cleanup):
    return verify(cleanup, "live-gossip", lambda hub: hub.control(action="verify", on=True))
