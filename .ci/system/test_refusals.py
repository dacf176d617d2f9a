"""Those who do not belong are refused and logged, and the run goes on."""

import shutil
import socket
import ssl
from contextlib import suppress

import truth
from cluster import COORDINATOR, Cluster, init
from shell import MEANMESH, run

NAMES = truth.NODES[:4]


def handshake(host, keys=None):
    """Trusts any server, so that the refusal has to be the server's. Returns when the server hangs up."""
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    tls.check_hostname, tls.verify_mode = False, ssl.CERT_NONE
    if keys:
        tls.load_cert_chain(f"{keys}/node.crt", f"{keys}/node.key")
    with socket.create_connection((host.address, 7400), timeout=20) as plain, suppress(ssl.SSLError, ConnectionError):
        with tls.wrap_socket(plain) as link:
            link.recv(1)


def test_strangers_are_refused_and_logged_and_the_run_goes_on(cleanup):
    cluster = Cluster(cleanup, NAMES, rmse=0.002, protocol="tree", interval="5ms", block=256)
    hub = cluster.hosts[COORDINATOR]
    cluster.start(*NAMES, COORDINATOR)
    coordinator = cluster.running[COORDINATOR]
    init("foreign", hub, {NAMES[0]: cluster.hosts[NAMES[0]]})
    cluster.await_blocks(2)

    handshake(hub)
    coordinator.await_saying(r"(?i)Refused .*10\.77\.0\.1: .*(no|empty).* certificate")
    handshake(hub, f"foreign/nodes/{NAMES[0]}")
    coordinator.await_saying(r"(?i)Refused .*10\.77\.0\.1: .*(another|this) cluster")

    shutil.copytree(f"cluster/nodes/{NAMES[2]}", "copy", ignore=shutil.ignore_patterns("data"))
    for label, options, reason in (
            ("plain", f"--insecure --name plain --coordinator {hub.address}:7400 --sensor sim:bme280", "TLS"),
            ("foreign", f"--config foreign/nodes/{NAMES[0]}/agent.yaml", ""),
            ("alias", f"--config copy/agent.yaml --name {NAMES[0]}", f'its certificate is that of "{NAMES[2]}"'),
            ("twin", "--config copy/agent.yaml", "has joined already")):
        host = cluster.network.host(label)
        stranger = cluster.agent(label, host, *options.split())
        coordinator.await_saying(f"Refused a connection from {host.address}: .*{reason}")
        stranger.await_saying("No contact with the coordinator")
        stranger.stop()
    cluster.await_blocks(1)
    assert len(coordinator.said(r"Node \S+ has joined")) == len(NAMES), "A stranger joined, or a member was put out."
    assert all(set(block["contributors"]) == set(NAMES) for block in cluster.blocks())

    # The node is running, and holds its key, when its certificate is revoked.
    cluster.running.pop(NAMES[3]).stop()
    shutil.copytree(f"cluster/nodes/{NAMES[3]}", "stolen")
    cluster.await_blocks(1, NAMES[:3])
    cluster.agent("stolen", cluster.hosts[NAMES[3]], "--config", "stolen/agent.yaml")
    cluster.await_blocks(1)
    run(MEANMESH, "init", "--revoke", NAMES[3])
    coordinator.await_saying(f'Refused .*certificate of "{NAMES[3]}" is revoked')
    cluster.await_blocks(2, NAMES[:3])
    cluster.stop()
    truth.check_stored(cluster.blocks(), cluster.target)


def test_agent_takes_no_orders_from_a_node(cleanup):
    cluster = Cluster(cleanup, NAMES[:2], rmse=0.002)
    cluster.start(NAMES[0])
    misled = cluster.agent("misled", cluster.hosts[NAMES[1]], "--config", f"cluster/nodes/{NAMES[1]}/agent.yaml",
                           "--coordinator", f"{cluster.hosts[NAMES[0]].address}:7401")
    misled.await_saying(f"No contact with the coordinator .*certificate.*{NAMES[0]}")
    assert not misled.said("Joined")
