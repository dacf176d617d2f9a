"""A meanmesh process that is watched, and the servers that watch it."""

import itertools
import json
import os
import re
import socket
import ssl
import subprocess
import urllib.request
from pathlib import Path

from shell import MEANMESH, run, until


# Below the ports that the kernel hands out, so that no connection takes one first. Each runner has a network of its own.
PORTS = itertools.count(20000)


def free_port():
    return next(port for port in PORTS if not listening(port))


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def start(cleanup, name, *command):
    """Its output goes to NAME.out and NAME.log."""
    with open(f"{name}.out", "a") as out, open(f"{name}.log", "a") as log:
        # A shell's background job ignores Ctrl-C, and so would its children.
        process = subprocess.Popen(["env", "--default-signal=INT", *map(str, command)], stdin=subprocess.DEVNULL,
                                   stdout=out, stderr=log)
    cleanup.callback(process.wait)
    cleanup.callback(process.kill)
    return process


def server(program):
    """The command for a program of Prometheus or Mosquitto, as "prepare" has unpacked it, or else as installed."""
    root = Path(os.environ.get("TEST_IMAGES", "/var/empty"), "servers")
    libraries = ":".join(str(folder) for folder in root.glob("usr/lib/*-linux-*"))
    return "env", f"LD_LIBRARY_PATH={libraries}", f"PATH={root}/usr/bin:{root}/usr/sbin:/usr/bin:/usr/sbin", program


def certificate(name, address="127.0.0.1"):
    """Writes NAME.pem, which signs itself, and NAME.key."""
    run("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-days", 2,
        "-subj", f"/CN={name}", "-addext", f"subjectAltName=IP:{address}", "-keyout", f"{name}.key", "-out", f"{name}.pem")


class Meanmesh:
    def __init__(self, cleanup, options, name="meanmesh", program=MEANMESH):
        self.out, self.log = Path(f"{name}.out"), Path(f"{name}.log")
        self.process = start(cleanup, name, program, *options.split())

    def says(self, pattern):
        def said():
            over = self.process.poll() is not None
            found = re.search(pattern, self.log.read_text())
            assert found or not over, f"It ended without saying {pattern}:\n{self.log.read_text()}"
            return found

        return until(pattern, said)

    @property
    def url(self):
        return self.says(r"The dashboard is at (\S+/)")[1]

    def get(self, path, token=None, authority=None):
        request = urllib.request.Request(self.url + path, headers={"Authorization": f"Bearer {token}"} if token else {})
        context = ssl.create_default_context(cafile=authority) if authority else None
        with urllib.request.urlopen(request, timeout=60, context=context) as reply:
            return reply.read().decode()

    def control(self, **order):
        request = urllib.request.Request(
            self.url + "api/control", json.dumps(order).encode(), {"Content-Type": "application/json"})
        urllib.request.urlopen(request, timeout=60).close()

    def blocks(self):
        return int(float(re.search(r"(?m)^meanmesh_blocks_total (\S+)", self.get("metrics"))[1]))

    def await_more(self, blocks):
        wanted = self.blocks() + blocks
        until(f"{wanted} blocks", lambda: self.blocks() >= wanted)
