"""What an operator meets on a real cluster: sensors that lie or hang, nodes that vanish, and what is said of them."""

import json
import re
import signal
import time
from pathlib import Path

import truth
from browser import Browser
from cluster import COORDINATOR, Cluster, configure
from shell import MEANMESH, ROOT, run, until
from test_live_streams import Mosquitto
from watching import Meanmesh, free_port, start

HANGS = """
import io.meanmesh.hal.device.*;
public final class Hangs implements SensorPlugin, Instrument {
    public String prefix() { return "hangs"; }
    public Instrument open(String fields, java.nio.file.Path base) { return this; }
    public Measurement measure(long tick) { while (true) { java.util.concurrent.locks.LockSupport.park(); } }
    public String unit() { return ""; }
    public void close() {}
}
"""


def agent(cleanup, port, name, sensor, *options, env=()):
    return start(cleanup, name, *env, MEANMESH, "agent", "--coordinator", f"127.0.0.1:{port}", "--name", name,
                 "--sensor", sensor, *options)


def test_dashboard_names_a_lying_sensor_a_bad_edit_and_a_dead_cluster(cleanup):
    port, config = free_port(), Path("coordinator.yaml")
    config.write_text(f"listen: 127.0.0.1:{port}\nnodes: 4\ninterval: 20ms\nprotocol: live-tree\nrmse: 0.05\nhttp: 0\n"
                      "outliers: exclude\ndetails: true\noutput: average.csv\n")
    Path("temp").write_text("85000\n")
    hub = Meanmesh(cleanup, f"coordinator --config {config}")
    agents = [agent(cleanup, port, name, "sim:bme280") for name in ("attic", "cellar", "hall")]
    agents.append(agent(cleanup, port, "probe", "sysfs:temp"))
    page = Browser(cleanup, 390, 800)
    page.driver.get(hub.url)

    page.shows('#status[data-state="warning"]', "Node probe reads 85 °C, far from the others")
    page.shows('#nodes tr[data-node="probe"]', "85 °C")
    until("the probe to be left out", lambda: re.search(r"Z,(19|2[0-3])\.\d+,3,0\n$", Path("average.csv").read_text()))
    assert page.script("return document.querySelector('#nodes .doubted [data-title=Problem]').getBoundingClientRect().right") <= 390

    pascals = agent(cleanup, port, "roof", "sim:bme280:pressure")
    page.shows("#nodes", "Node roof reads Pa, and the cluster °C, so it has no weight")
    doctor = run(MEANMESH, "doctor", "--coordinator", f"127.0.0.1:{port}", "--name", "roof", "--sensor", "sim:bme280:pressure", status=1)
    assert "reads Pa, and the cluster °C" in doctor.stdout
    Path("temp").write_text("21000\n")
    page.shows("#events", "Node probe is near the others again")
    # No row has the pressure in it: at worst the probe, with those that read in time, each under 25 °C.
    # The probe may be alone, and no answer is further off than 15 times the RMSE.
    for row in Path("average.csv").read_text().split("\n")[1:-1]:
        _, value, contributors, _ = row.split(",")
        assert not value or float(value) < 25 + (85 - 25) / int(contributors) + 15 * 0.05, row

    configure(config, rmse="fine")
    page.shows("#events", "The change is ignored")
    for process in (*agents, pascals):
        process.kill()
    page.shows('#status[data-state="failed"]', "No agent is connected")
    page.shows("#tiles", "0 of 5")
    assert page.complaints() == []


def test_node_that_dies_while_the_coordinator_is_down_is_missed_and_a_hung_sensor_delays_no_block(cleanup):
    Path("Hangs.java").write_text(HANGS)
    run("javac", "-cp", f"{ROOT}/cli/target/lib/*", "-d", "classes", "Hangs.java")
    Path("classes/META-INF/services").mkdir(parents=True)
    Path("classes/META-INF/services/io.meanmesh.hal.device.SensorPlugin").write_text("Hangs\n")
    Path("plugins").mkdir()
    run("jar", "-c", "-f", "plugins/hangs.jar", "-C", "classes", ".")
    broker, port = Mosquitto(cleanup), free_port()
    options = f"coordinator --listen 127.0.0.1:{port} --nodes 3 --interval 50ms --block 10 --patience 2s --state state --http 0 {broker.options}"
    hub = Meanmesh(cleanup, options)
    agent(cleanup, port, "hall", "sim:bme280")
    doomed = agent(cleanup, port, "attic", "sim:bme280")
    agent(cleanup, port, "hung", "hangs:1", env=["MEANMESH_PLUGINS=plugins"])
    hub.says("Node hung: A read of the sensor has hung")
    hub.says("Block 20: 2 contributors")
    assert json.loads(hub.get("api/run"))["current"]["age_seconds"] < 10, "Each block would have waited 2 s."

    hub.process.kill()
    doomed.kill()
    hub = Meanmesh(cleanup, options, "again")
    hub.says("Node hall has joined")
    assert 'meanmesh_node_up{node="attic"} 0' in hub.get("metrics")
    start(cleanup, "reader", *broker.subscriber())
    until("the node's status", lambda: "lab/node/attic/status offline" in Path("reader.out").read_text())
    until("the unit", lambda: '"device_class":"temperature"' in Path("reader.out").read_text())


def test_agent_beside_the_coordinator_is_reached_though_it_comes_from_dockers_bridge(cleanup):
    names = truth.NODES[:2]
    cluster = Cluster(cleanup, names, rmse=0.01, protocol="tree", interval="5ms", block=64)
    pi = cluster.hosts[names[0]] = cluster.hosts[COORDINATOR]
    pi.ip("link add docker0 type bridge", "address add 172.17.0.1/16 dev docker0", "link set docker0 up")
    configure(Path(f"cluster/nodes/{names[0]}/agent.yaml"), coordinator="172.17.0.1:7400")
    cluster.start(*names, COORDINATOR)
    cluster.await_blocks(2)
    configure(cluster.config, protocol="live-tree")
    cluster.await_blocks(1, protocol="live-tree")
    assert not cluster.running[COORDINATOR].said("failed")
    roster = json.loads((cluster.config.parent / "data/state/plan.json").read_text())
    assert "172.17.0.1" not in str(roster)


def test_name_that_does_not_resolve_is_logged_once(cleanup):
    Path("hosts").write_text("127.0.0.1 localhost\n")
    process = start(cleanup, "agent", "JAVA_OPTS=-Djdk.net.hosts.file=hosts", MEANMESH, "agent", "--insecure", "--listen", "127.0.0.1:0",
                    "--coordinator", "hub.invalid:7400", "--name", "a", "--sensor", "sim:bme280")
    until("the complaint", lambda: "does not resolve" in Path("agent.log").read_text())
    time.sleep(3)
    process.send_signal(signal.SIGTERM)
    process.wait(20)
    assert Path("agent.log").read_text().count("hub.invalid") == 1
