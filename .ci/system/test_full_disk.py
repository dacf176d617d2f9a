"""A live cluster's outputs, on a real file system that fills."""

import json
import os
import re
from pathlib import Path

from shell import MEANMESH, run, until
from watching import Meanmesh, free_port


def fill(file):
    with open(file, "wb", buffering=0) as ballast:
        try:
            while True:
                ballast.write(bytes(4096))
        except OSError:
            pass


def rows(file):
    return [line.split(",") for line in Path(file).read_text().split("\n")[1:-1]] if Path(file).exists() else []


def test_every_output_catches_up_after_its_disk_was_full(cleanup):
    """The journal is on another disk, so the run goes on, and the outputs alone fall behind."""
    os.mkdir("small")
    run("mount", "-t", "tmpfs", "-o", "size=2m", "small", "small")
    cleanup.callback(run, "umount", "--lazy", Path("small").resolve())
    address = f"127.0.0.1:{free_port()}"
    coordinator = Meanmesh(
        cleanup, f"coordinator --nodes 2 --listen {address} --interval 20ms --protocol live-tree --rmse 0.01"
        " --state state --store small/runs.db --output small/average.csv --http 0", "coordinator")
    agents = []
    for name, reading in (("a", 10), ("b", 30)):
        Path(name).write_text(f"{reading}\n")
        agents.append(Meanmesh(cleanup, f"agent --name {name} --coordinator {address} --sensor sysfs:{name}:1"
                               f" --estimates small/{name}.csv", name))
    until("the first rows", lambda: len(rows("small/average.csv")) > 20 and rows("small/a.csv"))

    fill("small/ballast")
    blocks = coordinator.blocks()
    # A file's last page still has room, so the warnings take a while.
    agents[0].says(r"small/a\.csv: No space left")
    coordinator.says(r"small/average\.csv: No space left")
    until("a stretch that the store cannot take", lambda: coordinator.blocks() > blocks)
    coordinator.says("small/runs.db")
    status = json.loads(coordinator.get("api/run"))["status"]
    os.remove("small/ballast")
    written = len(rows("small/average.csv"))
    until("new rows", lambda: len(rows("small/average.csv")) > written + 50)
    coordinator.process.terminate()
    coordinator.process.wait(60)

    averages = rows("small/average.csv")
    journal = [json.loads(line) for line in Path("state/blocks.jsonl").read_text().splitlines()]
    assert all(len(row) == 2 and re.fullmatch(r"[\d-]{10}T[\d:.]+Z", row[0]) for row in averages), "A row is torn."
    assert len(averages) == sum(block["samples"] for block in journal), "The average has a hole."
    ticks = [int(tick) for tick, _ in rows("small/a.csv")]
    assert ticks == list(range(ticks[0], ticks[0] + len(ticks))), "The estimates have a hole."
    stored = run(MEANMESH, "runs", "export", 1, "--store", "small/runs.db", "--format", "jsonl").stdout.splitlines()
    assert [json.loads(line)["average"] for line in stored] == [block["average"] for block in journal]
    assert status["state"] == "warning" and "Cannot write" in status["text"], status
    return f"{len(averages)} rows"
