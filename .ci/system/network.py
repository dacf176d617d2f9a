"""Test hosts: network namespaces on one bridge or in a line, inside the sandbox, with faults from nftables."""

import ctypes
import json
import os
import re
import socket
from concurrent.futures import ThreadPoolExecutor

from shell import run


class Network:
    def __init__(self, cleanup):
        assert "TEST_CGROUP" in os.environ, "Run this through .ci/system/sandbox."
        self.cleanup = cleanup
        self.hosts = []
        run("ip", "link", "add", "field", "type", "bridge")
        cleanup.callback(run, "ip", "link", "delete", "field")
        run("ip", "address", "add", "10.77.0.1/24", "dev", "field")
        run("ip", "link", "set", "field", "up")

    def host(self, name):
        host, cable = self.namespace(name), f"cable{len(self.hosts)}"
        run("ip", "link", "add", cable, "type", "veth", "peer", "eth0", "netns", name)
        self.cleanup.callback(run, "ip", "link", "delete", cable)
        run("ip", "link", "set", cable, "master", "field", "up")
        host.ip(f"address add {host.address}/24 dev eth0", "link set eth0 up")
        return host

    def line(self, names):
        """Hosts with a cable to each neighbour, and none to the bridge. They forward packets to and from the first."""
        hosts = [self.namespace(name) for name in names]
        for left, right in zip(hosts, hosts[1:]):
            left.ip(f"link add right type veth peer name left netns {right.name}")
            for near, side, far in ((left, "right", right), (right, "left", left)):
                near.ip(f"address add {near.address}/32 dev {side}", f"link set {side} up",
                        f"route add {far.address} dev {side}")
        first = hosts[0]
        for left, host in zip(hosts[1:], hosts[2:]):
            host.ip(f"route add {first.address} via {left.address}")
        for host, right in zip(hosts, hosts[1:]):
            host.ip(f"rule add {'' if host is first else 'from ' + first.address} table 7 priority 40000",
                    f"route add 10.77.0.0/24 via {right.address} table 7")
            run(*host.inside, "sh", "-c", "echo 1 > /proc/sys/net/ipv4/ip_forward")
        return hosts

    def namespace(self, name):
        host = Host(name, f"10.77.0.{len(self.hosts) + 2}")
        run("ip", "netns", "add", name)
        self.cleanup.callback(run, "ip", "netns", "delete", name)
        host.ip("link set lo up")
        self.hosts.append(host)
        return host

    def lose(self, percent):
        for host in self.hosts:
            host.drop(f"iifname eth0 numgen random mod 100 < {percent}")

    def cut(self, some, others):
        """In silence, as when a radio is out of range: no reset tells either side."""
        for near, far in ((some, others), (others, some)):
            for host in near:
                host.drop("ip saddr { %s }" % ", ".join(other.address for other in far))

    def heal(self):
        """Ends all faults, and returns how many packets they dropped."""
        return sum(host.heal() for host in self.hosts)


class Host:
    def __init__(self, name, address):
        self.name = name
        self.address = address
        self.inside = ["nsenter", f"--net=/run/netns/{name}"]

    def ip(self, *commands):
        run("ip", "-netns", self.name, "-batch", "-", input="\n".join(commands) + "\n")

    def has_route(self, other):
        return run("ip", "-netns", self.name, "route", "get", other.address, status=None).returncode == 0

    def segments_from(self):
        """For each address, the TCP segments with data that its open connections have brought."""
        sockets = run(*self.inside, "ss", "--tcp", "--info", "--numeric", "--oneline").stdout
        return {peer: int(count) for peer, count in re.findall(r"(10\.77\.0\.\d+)\]?:\d+\s+[a-z].*data_segs_in:(\d+)", sockets)}

    def connect(self, port):
        """A connection to a port on this host's own loopback. A thread can enter a network namespace by itself."""
        def from_inside():
            with open(f"/run/netns/{self.name}") as namespace:
                assert ctypes.CDLL(None).setns(namespace.fileno(), 0) == 0
            return socket.create_connection(("127.0.0.1", port), timeout=10)

        with ThreadPoolExecutor(1) as thread:
            return thread.submit(from_inside).result()

    def sent_bytes(self):
        """By the kernel's count, with Ethernet's, IP's, and TCP's or UDP's headers."""
        link, = json.loads(run("ip", "-netns", self.name, "-stats", "-json", "link", "show", "eth0").stdout)
        return link["stats64"]["tx"]["bytes"]

    def drop(self, match):
        run(*self.inside, "nft", "-f", "-", input=f"""
            add table ip faults
            add chain ip faults in {{ type filter hook input priority 0; }}
            add rule ip faults in {match} counter drop""")

    def dropped(self):
        items = json.loads(run(*self.inside, "nft", "--json", "list", "ruleset").stdout)["nftables"]
        parts = [part for item in items if "rule" in item for part in item["rule"]["expr"]]
        return sum(part["counter"]["packets"] for part in parts if "counter" in part)

    def heal(self):
        dropped = self.dropped()
        run(*self.inside, "nft", "flush", "ruleset")
        return dropped
