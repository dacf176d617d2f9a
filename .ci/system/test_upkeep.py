"""A year of keeping a cluster, in a minute: the sensors that people own, maintenance, and a disk that is lost."""

import csv
import json
import shutil
import time
from datetime import datetime
from itertools import dropwhile
from pathlib import Path

from shell import MEANMESH, run, until
from test_live_streams import Mosquitto
from test_operator import agent
from watching import Meanmesh, certificate, free_port, server, start

BOUND = 0.05
SCRIPT = 'import json, time\nwhile True:\n    print(json.dumps({"env": {"t": 23}}), flush=True)\n    time.sleep(0.2)\n'
TOKEN = "a-token-for-the-page"
CONFIG = ("--config", "coordinator.yaml")


def test_file_script_and_topic_through_maintenance_and_the_loss_of_the_disk(cleanup):
    port, plain = free_port(), free_port()
    Mosquitto(cleanup, plain_port=plain)
    certificate("web")
    Path("token").write_text(TOKEN)
    settings = (f"listen: 127.0.0.1:{port}\nnodes: 3\ninterval: 250ms\nmax-error: {BOUND}\nprotocol: live-tree\n"
                f"state: disk/state\noutput: disk/average.csv\nhttp: 127.0.0.1:{free_port()}\nhttp-token-file: token\n"
                "http-certificate: web.pem\nhttp-key: web.key\n")
    Path("coordinator.yaml").write_text(settings)
    Path("temp").write_text("20000\n")
    Path("probe.py").write_text(SCRIPT)

    def publish():
        return start(cleanup, "publisher", *server("mosquitto_pub"), "-h", "127.0.0.1", "-p", plain, "-u", "ann",
                     "-P", "open sesame", "-t", "shed/sensor", "-m", '{"temperature": 29}',
                     "--repeat", 5000, "--repeat-delay", 0.2)

    def status_is(code, words, average=None, contributors=None):
        def is_right(said):
            now = (said["averages"] or [{}])[0]
            return (words in said["status"]["text"] and now.get("contributors") == contributors
                    and abs(now["value"] - average) <= BOUND)

        def is_shown():
            """The command is run only once the coordinator says so: polling with it would take a whole processor."""
            if not is_right(json.loads(hub.get("api/status", TOKEN, "web.pem"))):
                return None
            done = run(MEANMESH, "status", *CONFIG, status=None)
            return done.returncode == code and words in done.stdout.split("\n")[0] and done.stdout

        text = until(f"status {code}: {words}", is_shown)
        value, unit, *_ = next(line for line in text.splitlines() if line.startswith("average")).split()[1:]
        assert abs(float(value) - average) <= BOUND and unit == "°C", text
        return text

    def stored():
        """Each sample's time, in seconds, and average, from the first that has one."""
        text = run(MEANMESH, "runs", "export", "--store", "disk/state/runs.db", status=None).stdout
        rows = dropwhile(lambda row: not row[1], list(csv.reader(text.splitlines()))[1:])
        return [(datetime.fromisoformat(row[0].replace("Z", "+00:00")).timestamp(), row[1]) for row in rows]

    def stop(hub):
        hub.process.terminate()
        hub.process.wait()
        assert "No coordinator answers" in run(MEANMESH, "status", *CONFIG, status=1).stderr

    Path("disk").mkdir()
    hub, publisher = Meanmesh(cleanup, "coordinator --config coordinator.yaml"), publish()
    for name, sensor, *options in (
            ("file", "sysfs:temp"), ("script", "exec:python3 probe.py#env.t"),
            ("topic", f"mqtt://ann@127.0.0.1:{plain}/shed/sensor#temperature", "--mqtt-password-file", "password",
             "--fill", "hold", "--max-gap", "3s")):
        agent(cleanup, port, name, sensor, "--unit", "°C", "--spool", f"{name}.spool", *options)
    status_is(0, "All is well.", 24, 3)

    publisher.kill()
    lines = status_is(3, "Node topic", 21.5, 2).splitlines()
    assert [line.split()[0] for line in lines if "nothing new" in line] == ["Node", "topic"], lines

    Path("coordinator.yaml").write_text(settings + "maintenance: [topic]\n")
    assert "up, in maintenance" in status_is(0, "In maintenance: topic.", 21.5, 2)
    publish()
    time.sleep(3)
    status_is(0, "In maintenance: topic.", 21.5, 2)
    Path("coordinator.yaml").write_text(settings)
    status_is(0, "All is well.", 24, 3)

    run(MEANMESH, "backup", *CONFIG, "backup.zip")
    assert "Stop it first" in run(MEANMESH, "restore", *CONFIG, "backup.zip", status=2).stderr
    Path("temp").write_text("26000\n")
    status_is(0, "All is well.", 26, 3)
    stop(hub)
    before = stored()
    assert {round(float(value), 1) for _, value in before if value} >= {21.5, 24, 26}

    def goes_on_with_all_history():
        nonlocal hub
        hub.log.unlink()
        hub = Meanmesh(cleanup, "coordinator --config coordinator.yaml")
        status_is(0, "All is well.", 26, 3)
        stop(hub)
        after = stored()
        assert len(after) > len(before)
        assert all(abs(later[0] - earlier[0] - 0.25) < 0.1 for earlier, later in zip(after, after[1:])), "It has a hole."
        differences = [(old, new) for old, new in zip(before, after) if abs(old[0] - new[0]) > 0.1
                       or (old[1] and not (new[1] and abs(float(old[1]) - float(new[1])) <= 2 * BOUND))]
        assert not differences, differences

    # With no backup, the nodes' spools still have it all.
    shutil.rmtree("disk")
    Path("disk").mkdir()
    goes_on_with_all_history()

    assert "Set aside: " in run(MEANMESH, "restore", *CONFIG, "backup.zip").stdout
    assert 0 < len(stored()) < len(before)
    goes_on_with_all_history()
    times = [line.split(",")[0] for line in Path("disk/average.csv").read_text().splitlines()[1:]]
    assert times == sorted(set(times)) and len(times) > len(before)
