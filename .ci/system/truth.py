"""What the nodes replay, and the true averages. It shares no code with the product."""

import csv
import gzip
import json
import math
import random
from statistics import fmean

from shell import ROOT

LAB = ROOT.parent / "shared/data/intel-lab/temperature.csv.gz"
NODES = ["mote1", "mote4", "mote11", "mote12", "mote22", "mote26"]
ROWS = 14400
REPEATS = 4


def load():
    if LAB.exists():
        with gzip.open(LAB, "rt") as file:
            rows = list(csv.DictReader(file))
        return {name: [float(row[name]) for row in rows] * REPEATS for name in NODES}
    print(f"There is no {LAB}, so the nodes replay made-up temperatures.")
    noise = random.Random(1)
    return {name: [round(17 + place + 3 * math.sin(tick / 460 + place) + noise.gauss(0, 0.02), 2)
                   for tick in range(ROWS * REPEATS)] for place, name in enumerate(NODES)}


READINGS = load()


def write_columns(names, file):
    with open(file, "w", newline="") as out:
        csv.writer(out).writerows([["time", *names], *zip(range(ROWS * REPEATS), *(READINGS[name] for name in names))])


def ticks(block):
    return range(block["first_tick"], block["first_tick"] + block["samples"])


def error(block, values):
    """Mean square, against the mean of those whom the block names."""
    truth = [fmean(READINGS[name][tick] for name in block["contributors"]) for tick in ticks(block)]
    return fmean((value - true) ** 2 for value, true in zip(values, truth, strict=True))


def is_right(block, target):
    """The stored average has the margin of any block. The first release stored just any node's estimate, which at worst
    had all the error that a block may have."""
    margin = 1.5 if "audited_average_distortion" in block else (math.sqrt(1.5 * len(block["members"])) + math.sqrt(1 / 20)) ** 2
    return error(block, block["average"]) <= target * margin


def check_stored(blocks, target):
    """No block is skipped or stored twice, and each is the average of its contributors."""
    assert blocks, "No block is stored."
    tick = 0
    for index, block in enumerate(blocks):
        assert (block["index"], block["first_tick"]) == (index, tick), f"Line {index} is block {block['index']}."
        assert block["contributors"] and block["average"], f"Block {index} is empty."
        tick += block["samples"]
        assert is_right(block, target), (
            f"Block {index} of {block['contributors']} has {error(block, block['average']) / target:.1f} times the target.")


def check_estimates(blocks, estimates, target):
    """The contract's test of a target, on the nodes' own estimates. Returns distortion over target."""
    ratios = []
    for block in blocks:
        errors = [error(block, [estimates[name][tick] for tick in ticks(block)]) for name in block["members"]]
        ratios.append(fmean(errors) / target)
        assert ratios[-1] <= 1.5, f"Block {block['index']} has {ratios[-1]:.2f} times the target distortion."
    assert fmean(ratios) <= 1.1, f"The run has {fmean(ratios):.2f} times the target distortion."
    return fmean(ratios)


def read_journal(file):
    """Whole lines only: the last may be half written."""
    return [json.loads(line) for line in file.read_text().split("\n")[:-1]] if file.exists() else []
