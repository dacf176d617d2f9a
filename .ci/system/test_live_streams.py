"""Debian's Prometheus and Mosquitto, as the run's readers."""

import json
import re
import signal
import socket
import threading
import urllib.parse
import urllib.request
from contextlib import suppress
from pathlib import Path

from shell import MEANMESH, ROOT, run, until
from test_compatibility import LATEST, released
from watching import Meanmesh, certificate, free_port, listening, server, start

MONITORING = ROOT / "deploy/monitoring"
ODD = 'a/+#"\\b'


def readings():
    """The odd node lacks a reading in each block of 20."""
    rows = (f"{tick % 7},{tick % 5},{'' if tick % 20 == 9 else tick % 3}\n" for tick in range(60_000))
    Path("in.csv").write_text('hall,attic,"{}"\n'.format(ODD.replace('"', '""')) + "".join(rows))


def test_prometheus_scrapes_all_that_the_rules_and_the_grafana_dashboard_ask_for(cleanup):
    readings()
    live = Meanmesh(cleanup, "run --input in.csv --block 20 --speed 5 --http 0")
    # The cellar has only a poor link.
    Path("edges.csv").write_text("from,to,delivery\nhall,attic,1\nhall,cellar,1\ncellar,hall,0.4\n")
    Path("radio.csv").write_text("hall,attic,cellar\n" + "".join(f"{tick % 7},2,3\n" for tick in range(60_000)))
    radio = Meanmesh(cleanup, "run --input radio.csv --edges edges.csv --protocol live-tree --rmse 0.2 --radio lora"
                              " --transport datagram --speed 10 --http 0 --quantities t,t.max", name="radio")
    run(*server("promtool"), "check", "config", MONITORING / "prometheus.yml")
    run(*server("promtool"), "test", "rules", MONITORING / "alerts-test.yml")

    target, radio_target = (urllib.parse.urlsplit(each.url).netloc for each in (live, radio))
    port = free_port()
    Path("prometheus.yml").write_text(
        (MONITORING / "prometheus.yml").read_text().replace("127.0.0.1:7480", f'{target}", "{radio_target}')
        .replace("15s", "1s").replace("alerts.yml", str(MONITORING / "alerts.yml"))
        + "global: {evaluation_interval: 1s}\n")
    start(cleanup, "prometheus", *server("prometheus"), "--config.file=prometheus.yml", "--storage.tsdb.path=data",
          f"--web.listen-address=127.0.0.1:{port}")
    until("Prometheus", lambda: "Server is ready" in Path("prometheus.log").read_text())

    def ask(query):
        address = f"http://127.0.0.1:{port}/api/v1/query?" + urllib.parse.urlencode({"query": query})
        with urllib.request.urlopen(address, timeout=60) as reply:
            return json.load(reply)["data"]["result"]

    panels = json.loads((MONITORING / "grafana.json").read_text())["panels"]
    queries = [each["expr"].replace("$instance", radio_target if panel["title"].startswith("Radios")
                                    or "meanmesh_extreme" in each["expr"] else target)
               .replace("$quantity", "") for panel in panels for each in panel["targets"]]
    for query in queries + re.findall(r"meanmesh_\w+", (MONITORING / "alerts.yml").read_text()):
        until(query, lambda: ask(query))
    up = ask(f'meanmesh_node_up{{instance="{target}"}} == 1')
    assert {each["metric"]["node"] for each in up} == {"hall", "attic", ODD}
    until("the poor link's alert", lambda: ask('ALERTS{alertname="MeanmeshPoorLink", node="cellar", peer="hall"}'))
    for each in (live, radio):
        run(*server("promtool"), "check", "metrics", input=each.get("metrics"))


class Mosquitto:
    """With TLS and a password. It keeps its subscribers' sessions across a restart."""

    def __init__(self, cleanup, address="127.0.0.1", plain_port=None):
        self.cleanup, self.port = cleanup, free_port()
        certificate("broker", address)
        run(*server("mosquitto_passwd"), "-b", "-c", "passwords", "ann", "open sesame")
        Path("password").write_text("open sesame\n")
        Path("mosquitto.conf").write_text(
            f"user root\npersistence true\nlistener {self.port} 127.0.0.1\nallow_anonymous false\n"
            "password_file passwords\ncertfile broker.pem\nkeyfile broker.key\n"
            + (f"listener {plain_port} 127.0.0.1\n" if plain_port else ""))
        self.options = f"--mqtt mqtts://ann@127.0.0.1:{self.port}/lab --mqtt-password-file password --mqtt-ca broker.pem"
        self.start()

    def start(self):
        self.process = start(self.cleanup, "mosquitto", *server("mosquitto"), "-c", "mosquitto.conf")
        until("Mosquitto", lambda: listening(self.port))

    def stop(self):
        self.process.terminate()
        self.process.wait(60)

    def subscriber(self, *options):
        return (*server("mosquitto_sub"), "-h", "127.0.0.1", "-p", self.port, "--cafile", "broker.pem", "-u", "ann",
                "-P", "open sesame", "-q", 1, "-t", "#", "-v", "-c", "-i", "reader", *options)


def heard(topic):
    lines = Path("reader.out").read_text().split("\n")[:-1]
    return [line[len(topic) + 1:] for line in lines if line.startswith(topic + " ")]


def test_mosquitto_gets_every_block_across_its_restart_and_then_the_last_will(cleanup):
    readings()
    broker = Mosquitto(cleanup)
    run(*broker.subscriber("-E"))
    start(cleanup, "reader", *broker.subscriber())
    live = Meanmesh(cleanup, f"run --input in.csv --block 20 --speed 10 --http 0 --jsonl {broker.options}")
    until("three blocks", lambda: len(heard("lab/block")) >= 3)
    assert heard("lab/status") == ["online"]

    broker.stop()
    live.says("No contact with the MQTT broker")
    live.await_more(5)
    broker.start()
    live.says("is back")
    live.await_more(3)
    live.control(action="pause")
    until("every block", lambda: set(heard("lab/block")) == set(live.out.read_text().splitlines()))
    order = list(dict.fromkeys(json.loads(block)["index"] for block in heard("lab/block")))
    assert order == list(range(len(order))) and len(order) >= 11, order

    averaged = [json.loads(each)["block"] for each in heard("lab/average")]
    assert len(set(order) - set(averaged)) >= 3, f"The averages of the outage were replayed: {averaged}"
    average = json.loads(heard("lab/average")[-1])
    assert average["value"] == json.loads(live.out.read_text().splitlines()[average["block"]])["average"][-1]
    assert heard("lab/node/a%2F%2B%23%22%5Cb/status")[-1] == "online"
    for field in ("value", "rmse", "contributors"):
        sensor = json.loads(heard(f"homeassistant/sensor/lab/{field}/config")[0])
        assert (sensor["state_topic"], sensor["availability_topic"]) == ("lab/average", "lab/status")
        assert sensor["value_template"] == f"{{{{ value_json.{field} }}}}" and field in average

    assert heard("lab/status")[-1] == "online"
    live.process.send_signal(signal.SIGKILL)
    until("the last will", lambda: heard("lab/status")[-1] == "offline")


def test_short_run_hands_over_all_its_blocks_and_says_goodbye(cleanup):
    broker = Mosquitto(cleanup)
    run(*broker.subscriber("-E"))
    start(cleanup, "reader", *broker.subscriber())
    done = run(MEANMESH, "run", "--nodes", 3, "--block", 20, "--blocks", 40, *broker.options.split())
    until("the goodbye", lambda: heard("lab/status") == ["online", "offline"])
    assert len(heard("lab/block")) == 40 and done.stderr == "", done.stderr


def plain_mosquitto(cleanup):
    """Returns its port, and a function that gives its retained topics."""
    port = free_port()
    Path("mosquitto.conf").write_text(f"user root\nlistener {port} 127.0.0.1\nallow_anonymous true\n")
    start(cleanup, "mosquitto", *server("mosquitto"), "-c", "mosquitto.conf")
    until("Mosquitto", lambda: listening(port))
    return port, lambda topics: set(run(*server("mosquitto_sub"), "-h", "127.0.0.1", "-p", port, "-t", topics,
                                        "--retained-only", "-W", 1, "-F", "%t", status=None).stdout.split())


def test_discovery_withdraws_the_sensors_of_an_earlier_release_and_of_a_zone_that_has_gone(cleanup):
    port, retained = plain_mosquitto(cleanup)
    run(released(LATEST, "archive/bin/meanmesh"), "run", "--nodes", 2, "--block", 20, "--mqtt", f"127.0.0.1:{port}/lab")
    other = "homeassistant/sensor/lab/door/config"
    run(*server("mosquitto_pub"), "-h", "127.0.0.1", "-p", port, "-r", "-t", other, "-m", '{"state_topic": "door"}')

    def await_sensors(*ids):
        fields = ("value", "rmse", "contributors")
        wanted = {f"homeassistant/sensor/lab/{each}{field}/config" for each in ids for field in fields} | {other}
        until(f"the sensors {ids}", lambda: retained("homeassistant/#") == wanted)

    def agent(name, zone):
        return Meanmesh(cleanup, f"agent --name {name} --zone {zone} --coordinator {address} --sensor sim:bme280", name)

    await_sensors("")
    address = f"127.0.0.1:{free_port()}"
    Meanmesh(cleanup, f"coordinator --nodes 2 --listen {address} --protocol live-tree --interval 200ms --rmse 0.1"
                      f" --quantities humidity/* --http off --mqtt 127.0.0.1:{port}/lab")
    agent("a", "east")
    moved = agent("b", "west")
    await_sensors("humidity-2Feast_", "humidity-2Fwest_")
    moved.process.terminate()
    moved.process.wait(60)
    agent("b", "east")
    await_sensors("humidity-2Feast_")


def strict_proxy(cleanup, port):
    """Mosquitto drops a forbidden message. This closes the connection, as other brokers do. Returns its port."""
    listener = cleanup.enter_context(socket.create_server(("127.0.0.1", 0)))

    def carry(source, sink):
        with suppress(OSError):
            while (data := source.recv(65536)) and b"homeassistant/" not in data:
                sink.sendall(data)
        for each in (source, sink):
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)

    def accept():
        with suppress(OSError):
            while True:
                ends = listener.accept()[0], socket.create_connection(("127.0.0.1", port))
                for pair in (ends, ends[::-1]):
                    threading.Thread(target=carry, args=pair, daemon=True).start()

    threading.Thread(target=accept, daemon=True).start()
    return listener.getsockname()[1]


def test_discovery_can_be_moved_or_off_and_a_broker_that_closes_on_it_still_gets_the_averages(cleanup):
    port, retained = plain_mosquitto(cleanup)
    start(cleanup, "reader", *server("mosquitto_sub"), "-h", "127.0.0.1", "-p", port, "-t", "strict/#", "-v")
    live = Meanmesh(cleanup, f"run --nodes 2 --block 20 --speed 10 --http off"
                             f" --mqtt 127.0.0.1:{strict_proxy(cleanup, port)}/strict")
    live.says("or give --mqtt-discovery off")
    before = len(heard("strict/average"))
    until("more averages", lambda: len(heard("strict/average")) >= before + 3)
    assert heard("strict/status") == ["online"] and "No contact" not in live.log.read_text()
    live.process.kill()

    Path("hosts").write_text("127.0.0.1 my_broker localhost\n")
    Path("off.yaml").write_text("mqtt-discovery: off\n")
    for prefix, options in (("moved", "--mqtt-discovery ha/attic"), ("quiet", "--config off.yaml")):
        run(MEANMESH, "run", "--nodes", 2, "--block", 20, "--mqtt", f"mqtt://my_broker:{port}/{prefix}",
            *options.split(), env={"JAVA_OPTS": "-Djdk.net.hosts.file=hosts"})
    topics = retained("#")
    assert {"moved/average", "quiet/average"} <= topics
    assert {topic for topic in topics if topic.endswith("/config")} == {
        f"ha/attic/sensor/moved/{field}/config" for field in ("value", "rmse", "contributors")}


def test_broker_with_a_certificate_for_another_address_gets_nothing_and_the_run_goes_on(cleanup):
    broker = Mosquitto(cleanup, address="127.0.0.9")
    done = run(MEANMESH, "run", "--nodes", 3, "--block", 20, "--blocks", 2, *broker.options.split())
    assert "No subject alternative names matching" in done.stderr and "never reached" in done.stderr, done.stderr
    assert "New client connected" not in Path("mosquitto.log").read_text()
