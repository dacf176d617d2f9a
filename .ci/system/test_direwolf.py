"""Agents on Debian's Dire Wolf: a TNC that shares no code with the drivers or the simulated modems."""

import os
import re
import shutil
from pathlib import Path

import truth
from cluster import COORDINATOR, UDP, Cluster, Process, configure
from shell import Skip

BORDER, FAR = truth.NODES[:2]
RMSE = 0.05
# The means before and after the step, and each reading alone, are at least 5 apart.
TOLERANCE = 0.3
BIT_RATE = 9600


def start_direwolf(cleanup, host, other):
    """It has no sound card: it writes its audio to one FIFO, and hears the other's."""
    name = host.name
    Path(f"{name}.alsa").write_text(
        f'pcm.air {{ type file; slave.pcm {{ type null }}; file "{name}.audio"; format raw }}\n')
    Path(f"{name}.conf").write_text(
        f"ADEVICE stdin air\nARATE 48000\nMODEM {BIT_RATE}\nFULLDUP ON\nAGWPORT 0\nKISSPORT 8001\n")
    # For writing too, so that opening it does not wait for the other, and it never ends.
    command = ["sh", "-c", 'exec direwolf -t 0 -c "$0" <>"$1"', f"{name}.conf", f"{other.name}.audio"]
    return Process(cleanup, f"direwolf-{name}", [*host.inside, *command], {"ALSA_CONFIG_PATH": f"{name}.alsa"})


def test_two_agents_average_through_two_direwolves_and_follow_a_step_in_under_105_mb(cleanup):
    """The border node has its TNC at a serial device, and TLS too, which takes the most memory. The other uses TCP."""
    if not shutil.which("direwolf"):
        raise Skip("Dire Wolf is not installed.")
    readings = {BORDER: 10, FAR: 20}
    cluster = Cluster(cleanup, list(readings), RMSE, radio=[UDP], interval="2s", heartbeat="60s", patience="60s")
    border, far = cluster.hosts[BORDER], cluster.hosts[FAR]
    # So that the audio is its only way to the others.
    far.ip("link set eth0 down")
    for name, tnc in ((BORDER, Path("serial").resolve()), (FAR, "127.0.0.1:8001")):
        os.mkfifo(f"{name}.audio")
        configure(Path(f"cluster/nodes/{name}/agent.yaml"), radio=f"kiss:{tnc}",
                  **{"bit-rate": BIT_RATE, "tx-delay": "20ms"})
    start_direwolf(cleanup, border, far)
    start_direwolf(cleanup, far, border)
    # Dire Wolf's own terminal is at a fixed path in /tmp, which other tests share.
    Process(cleanup, "cable",
            [*border.inside, "socat", "PTY,rawer,link=serial", "TCP:127.0.0.1:8001,retry=300,interval=0.1"])
    cluster.use_file_sensors(readings)
    cluster.start(COORDINATOR, BORDER, FAR)
    cluster.await_average(readings, TOLERANCE)

    readings[FAR] = 50
    cluster.set_reading(FAR, 50)
    cluster.await_average(readings, TOLERANCE)
    versions = [cluster.running[name].said(r"is ready: (Dire Wolf [\d.]*\d)") for name in readings]
    assert all(len(said) == 1 for said in versions), f"Each should have been opened once, and named: {versions}"
    status = Path(f"/proc/{cluster.running[BORDER].process.pid}/status").read_text()
    megabytes = int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1024 / 1e6
    assert megabytes < 105, f"The border node has used {megabytes:.1f} MB."
    cluster.stop()
    return f"{versions[0][0]}; {megabytes:.1f} MB resident"
