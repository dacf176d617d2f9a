"""A cluster that init made, run from the unpacked Debian packages, with a test host for each process."""

import json
import os
import re
import subprocess
from pathlib import Path

import truth
from network import Network
from shell import MEANMESH, deb, run, until

COORDINATOR = "coordinator"
UDP = "udp:239.255.77.1:7402"


def configure(file, **settings):
    """Sets keys of a config in one step, as a running coordinator may be reading it."""
    kept = [line for line in file.read_text().splitlines() if line.split(":")[0] not in settings]
    draft = file.with_name(".draft")
    draft.write_text("\n".join(kept + [f"{key}: {value}" for key, value in settings.items()]) + "\n")
    draft.replace(file)


def init(folder, coordinator, nodes, program=MEANMESH, radio=(), **settings):
    """Each node replays its column of the lab's readings. A radio is its spec, and any options for it."""
    Path("hosts").write_text(
        "".join(f"{name}=pi@{host.address} replay:lab.csv:{name}\n" for name, host in nodes.items()))
    run(program, "init", "--dir", folder, "--coordinator", f"pi@{coordinator.address}", "--hosts", "hosts",
        *(["--radio", *radio] if radio else []))
    for name in nodes:
        truth.write_columns([name], Path(folder, "nodes", name, "lab.csv"))
    configure(Path(folder, "coordinator/coordinator.yaml"), **settings)


class Process:
    def __init__(self, cleanup, name, command, env=None, stdin=subprocess.DEVNULL):
        self.name = name
        self.log = Path(f"{name}.log")
        with open(self.log, "a") as log:
            self.start_of_log = log.tell()
            self.process = subprocess.Popen(
                command, stdin=stdin, stdout=log, stderr=log, env=os.environ | (env or {}))
        cleanup.callback(self.kill)

    def said(self, pattern):
        return re.findall(pattern, self.log.read_bytes()[self.start_of_log:].decode(errors="replace"))

    def await_saying(self, pattern):
        until(f"{self.name} to say {pattern!r}", lambda: self.said(pattern))

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        assert self.process.poll() is None, f"{self.name} has exited with {self.process.returncode}."
        self.process.terminate()
        assert self.process.wait(20) in (0, 143), f"{self.name} exited with {self.process.returncode} on SIGTERM."
        assert not self.said(r"\n\tat |has a bug"), f"{self.name} logged a stack trace."


class Cluster:
    def __init__(self, cleanup, names, rmse, in_line=False, radio=(), **settings):
        self.cleanup = cleanup
        self.names = names
        self.target = rmse ** 2
        self.network = Network(cleanup)
        everyone = [COORDINATOR, *names]
        self.hosts = dict(zip(everyone, self.network.line(everyone) if in_line else map(self.network.host, everyone)))
        self.running = {}
        # Of agents that are not the first on their host.
        self.api_ports = {}
        self.config = Path("cluster/coordinator/coordinator.yaml")
        for part in ("agent", "coordinator"):
            run("dpkg-deb", "--extract", deb(part), "packages")
        init("cluster", self.hosts[COORDINATOR], {name: self.hosts[name] for name in names}, radio=radio, rmse=rmse,
             **settings)

    def agent(self, label, host, *options, env=None, packages="packages"):
        command = [*host.inside, f"{packages}/usr/bin/meanmesh-agent", "agent", *options]
        return Process(self.cleanup, label, command, env)

    def start(self, *names, env=None, packages="packages"):
        """Runs them from the folder of unpacked packages: today's, unless another is named."""
        for name in names:
            if name == COORDINATOR:
                command = [*self.hosts[name].inside, f"{packages}/usr/bin/meanmesh", name, "--config", self.config]
                self.running[name] = Process(self.cleanup, name, command, env)
            else:
                self.running[name] = self.agent(
                    name, self.hosts[name], "--config", f"cluster/nodes/{name}/agent.yaml",
                    "--estimates", f"{name}.csv", env=env, packages=packages)

    def kill(self, name):
        self.running.pop(name).kill()

    def stop(self):
        """The coordinator goes first, so that it stores no block of a shrinking cluster."""
        for name in sorted(self.running, key=lambda name: name != COORDINATOR):
            self.running.pop(name).stop()

    def last_output(self):
        """The average in the last whole row of the coordinator's output; 0 if there is none."""
        rows = (self.config.parent / "data/average.csv").read_text().split("\n")[1:-1]
        return float(rows and rows[-1].split(",")[1] or 0)

    def blocks(self):
        return truth.read_journal(self.config.parent / "data/state/blocks.jsonl")

    def await_blocks(self, count, contributors=None, **fields):
        """Waits for so many new blocks that have these contributors and fields."""
        known, wanted = len(self.blocks()), set(contributors or self.names)

        def enough():
            for process in self.running.values():
                assert process.process.poll() is None, f"{process.name} has exited."
            new = self.blocks()[known:]
            return sum(set(block["contributors"]) == wanted and fields.items() <= block.items() for block in new) >= count

        until(f"{count} blocks of {sorted(wanted)} {fields or ''}", enough)

    def estimates(self, name):
        """Each tick and estimate that the agent has written."""
        lines = Path(f"{name}.csv").read_text().split("\n")[1:-1] if Path(f"{name}.csv").exists() else []
        return [(int(tick), float(value or "nan")) for tick, value in (line.split(",") for line in lines)]

    def use_file_sensors(self, readings):
        """Each node reads a file, so that a test can change its reading."""
        for name, value in readings.items():
            self.set_reading(name, value)
            configure(Path(f"cluster/nodes/{name}/agent.yaml"), sensor=f"sysfs:{Path(name + '.value').resolve()}:1")

    def set_reading(self, name, value):
        Path(".value").write_text(f"{value}\n")
        Path(".value").replace(f"{name}.value")

    def average(self, name):
        """What the node's API says; empty if it does not answer."""
        try:
            with self.hosts[name].connect(self.api_ports.get(name, 7481)) as link:
                link.sendall(b"GET /api/average HTTP/1.1\r\nHost: 127.0.0.1\r\nConnection: close\r\n\r\n")
                return json.loads(link.makefile().read().split("\n\n", 1)[1])
        except (OSError, IndexError):
            return {}

    def await_average(self, readings, tolerance, seconds=180):
        """Waits until each of these nodes gives their mean as live."""
        mean = sum(readings.values()) / len(readings)

        def is_right(answer):
            return (answer.get("state") == "live" and answer["contributors"] == len(readings)
                    and abs(answer["average"] - mean) <= tolerance)

        try:
            until(f"{mean} at {sorted(readings)}", lambda: all(is_right(self.average(name)) for name in readings), seconds)
        except AssertionError as late:
            raise AssertionError(f"{late} They say {[self.average(name) for name in readings]}") from None
