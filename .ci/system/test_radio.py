"""The radio link layer between real processes, with UDP multicast for a radio."""

import shutil
from pathlib import Path

import truth
from cluster import COORDINATOR, UDP, Cluster, Process, configure, init
from shell import MEANMESH, run, until

BORDER, MIDDLE, FAR = truth.NODES[:3]
RMSE = 0.05
# No two sets of nodes that the tests make have means as close as this.
TOLERANCE = 0.3
QUICK = {"interval": "250ms", "heartbeat": "2s", "patience": "4s"}
NEW_KEY = "now has the network key of generation 1"


def start_stranger(cluster):
    """A node of another cluster, on the same group, with the border node's name and radio address."""
    host = cluster.network.host("stranger")
    init("other", cluster.hosts[COORDINATOR], {BORDER: host}, radio=[UDP])
    Path("stranger.value").write_text("5000\n")
    stranger = cluster.agent("stranger", host, "--radio", UDP, "--radio-key", f"other/nodes/{BORDER}/radio.key",
                             "--name", BORDER, "--sensor", "sysfs:stranger.value:1")
    stranger.await_saying("on eth0")
    return stranger


def test_nodes_are_added_and_revoked_through_one_border_node(cleanup):
    readings = {BORDER: 10, MIDDLE: 20, FAR: 40}
    cluster = Cluster(cleanup, list(readings), RMSE, radio=[UDP], **QUICK)
    hosts = cluster.hosts
    hosts["new"] = cluster.network.host("new")
    hosts[COORDINATOR].drop(f"ip saddr != {hosts[BORDER].address} meta l4proto tcp")
    # So that plans and keys must be passed on.
    cluster.network.cut([hosts[BORDER]], [hosts[FAR], hosts["new"]])
    cluster.use_file_sensors(readings)
    cluster.start(BORDER, MIDDLE, COORDINATOR)
    # From a copy, as on a board: init moves a revoked node's folder away.
    shutil.copytree(f"cluster/nodes/{FAR}", "board")
    cluster.running[FAR] = cluster.agent(FAR, hosts[FAR], "--config", "board/agent.yaml")
    stranger = start_stranger(cluster)
    cluster.await_average(readings, TOLERANCE)
    for name in readings:
        listening = run(*hosts[name].inside, "ss", "-Hltn").stdout.splitlines()
        assert len(listening) == 1 and ":7481" in listening[0], f"{name} listens for more than its API: {listening}"

    run(MEANMESH, "init", "--add", f"new={hosts['new'].address}")
    readings["new"] = 80
    cluster.use_file_sensors({"new": 80})
    cluster.start("new")
    cluster.await_average(readings, TOLERANCE)

    run(MEANMESH, "init", "--revoke", FAR)
    del readings[FAR]
    cluster.await_average(readings, TOLERANCE)
    for name in readings:
        cluster.running[name].await_saying(NEW_KEY)

    # With no coordinator to ask, a node that restarts must have kept the new key.
    cluster.kill(COORDINATOR)
    cluster.kill(MIDDLE)
    cluster.start(MIDDLE)
    readings["new"] = 160
    cluster.set_reading("new", 160)
    cluster.await_average(readings, TOLERANCE)
    cluster.start(COORDINATOR)
    until("the coordinator's average", lambda: abs(cluster.last_output() - 190 / 3) <= TOLERANCE)

    assert cluster.average(FAR).get("contributors", 0) <= 1 and not cluster.running[FAR].said(NEW_KEY)
    assert not stranger.said("Joined") and max(max(block["average"] or [0]) for block in cluster.blocks()) < 161
    assert hosts[COORDINATOR].dropped() == 0
    stranger.stop()
    cluster.stop()


def test_cluster_with_two_border_nodes_outlives_either(cleanup):
    readings = {BORDER: 10, MIDDLE: 20, FAR: 40}
    cluster = Cluster(cleanup, list(readings), RMSE, radio=[UDP, "--border", f"{BORDER},{FAR}"], **QUICK)
    cluster.network.cut([cluster.hosts[BORDER]], [cluster.hosts[FAR]])
    cluster.use_file_sensors(readings)
    cluster.start(*readings, COORDINATOR)

    def await_record(present):
        cluster.await_average(present, TOLERANCE)
        mean = sum(present.values()) / len(present)
        until(f"the coordinator's average of {list(present)}", lambda: abs(cluster.last_output() - mean) <= TOLERANCE)

    await_record(readings)
    for lost in (BORDER, FAR):
        cluster.kill(lost)
        await_record({name: value for name, value in readings.items() if name != lost})
        cluster.start(lost)
        await_record(readings)

    # One that has lost only its connection still counts.
    cluster.network.cut([cluster.hosts[BORDER]], [cluster.hosts[COORDINATOR]])
    readings[BORDER] = 100
    cluster.set_reading(BORDER, 100)
    await_record(readings)
    cluster.stop()


def test_agents_without_keys_share_a_host_and_wait_for_their_network(cleanup):
    readings = {"border": 10, "beside": 20, "late": 60}
    cluster = Cluster(cleanup, [BORDER, FAR], RMSE)
    hub = cluster.hosts[COORDINATOR]
    cluster.hosts.update(border=cluster.hosts[BORDER], beside=cluster.hosts[BORDER], late=cluster.hosts[FAR])
    cluster.api_ports["beside"] = 7482
    cluster.hosts["late"].ip("link set eth0 down")
    config = Path("plain.yaml")
    config.touch()
    configure(config, insecure="true", protocol="live-tree", rmse=RMSE, nodes=2, **QUICK)
    cluster.running[COORDINATOR] = coordinator = Process(
        cleanup, COORDINATOR, [*hub.inside, "packages/usr/bin/meanmesh", COORDINATOR, "--config", config])
    options = {}
    for name, value in readings.items():
        cluster.set_reading(name, value)
        options[name] = ["--insecure", "--radio", UDP, "--name", name, "--sensor", f"sysfs:{name}.value:1",
                         "--http", f"127.0.0.1:{cluster.api_ports.get(name, 7481)}",
                         *(["--coordinator", f"{hub.address}:7400"] if name == "border" else [])]
        cluster.running[name] = cluster.agent(name, cluster.hosts[name], *options[name])
    cluster.running["late"].await_saying("reaches no other machine(?s:.*)packets are not protected")
    cluster.hosts["late"].ip("link set eth0 up")
    cluster.await_average(readings, TOLERANCE)

    doctor = run(*cluster.hosts["beside"].inside, "packages/usr/bin/meanmesh-agent", "doctor", *options["beside"]).stdout
    assert "can be joined on eth0" in doctor and "Not checked: this node reaches the coordinator" in doctor, doctor

    configure(config, protocol="tree")
    coordinator.await_saying("The change is ignored.*Lock step cannot run")
    readings["late"] = 90
    cluster.set_reading("late", 90)
    cluster.await_average(readings, TOLERANCE)
    cluster.stop()
