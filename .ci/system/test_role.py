"""The Ansible role, over SSH, against hosts that boot systemd: one cluster's life from install to purge."""

import re
import shutil
from pathlib import Path

import role_modem
import truth
from cluster import configure, init
from machine import Machine
from network import Network
from shell import MEANMESH, ROOT, deb, run, until

NAMES = truth.NODES[:5]
RMSE = 0.01
AGENT, COORDINATOR = "meanmesh-agent", "meanmesh-coordinator"


class Field:
    """Five boards. The first is the coordinator too."""

    def __init__(self, cleanup):
        self.cleanup = cleanup
        network = Network(cleanup)
        run("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", "id")
        self.boards = {name: Machine(cleanup, network.host(name), "id.pub") for name in NAMES}
        self.hub = self.boards[NAMES[0]]
        self.services = [(self.hub, COORDINATOR)] + [(board, AGENT) for board in self.boards.values()]
        self.folder = Path("field test").resolve()
        hosts = {name: board.host for name, board in self.boards.items()}
        init(self.folder, self.hub.host, hosts, rmse=RMSE, protocol="tree", interval="20ms", block=128)
        # As when a Pi's own name stands for loopback. Its neighbours must still find it.
        configure(self.folder / f"nodes/{NAMES[0]}/agent.yaml", coordinator="127.0.0.1:7400")
        for board in self.boards.values():
            board.await_boot()

    def play(self, playbook, *options, status=0):
        """Returns the hosts on which something changed, and the output."""
        here = Path.cwd()
        output = run(
            "ansible-playbook", "-i", self.folder / "inventory", ROOT / "deploy/ansible" / playbook, "--private-key",
            "id", *options, status=status,
            env={"LC_ALL": "C.UTF-8", "ANSIBLE_HOME": str(here / "ansible"),
                 "ANSIBLE_SSH_COMMON_ARGS": f"-F /dev/null -o StrictHostKeyChecking=accept-new"
                                            f" -o UserKnownHostsFile={here}/known_hosts"}).stdout
        recap = re.findall(r"(\S+) +: ok=\d+ +changed=(\d+)", output)
        assert recap, output
        return {host for host, changes in recap if changes != "0"}, output

    def pids(self):
        return [board.sh(f"systemctl show --value -p MainPID {unit}") for board, unit in self.services]

    def blocks(self):
        return truth.read_journal(self.hub.root / "var/lib/meanmesh-coordinator/state/blocks.jsonl")

    def await_block(self, names, **fields):
        known = len(self.blocks())
        until(f"a block of {names} {fields}", lambda: any(
            set(block["contributors"]) == set(names) and fields.items() <= block.items()
            for block in self.blocks()[known:]))


def installs_and_averages(field):
    changed, output = field.play("install.yaml", "--diff")
    assert changed == {"coordinator", *NAMES}
    assert "PRIVATE KEY" not in output
    field.await_block(NAMES)


def gives_each_host_only_its_own_key(field):
    for name, board in field.boards.items():
        own = {f"/etc/{AGENT}/node.key": field.folder / f"nodes/{name}/node.key"}
        if board is field.hub:
            own[f"/etc/{COORDINATOR}/coordinator.key"] = field.folder / "coordinator/coordinator.key"
        assert set(board.sh("grep -rl 'BEGIN PRIVATE KEY' /etc /home /root /tmp /var").split()) == set(own)
        for there, here in own.items():
            assert board.sh(f"cat {there}") == here.read_text().strip()
    field.hub.sh(f"runuser -u pi cat /etc/{AGENT}/node.key", status=1)
    field.hub.sh(f"runuser -u {AGENT} cat /etc/{COORDINATOR}/coordinator.key", status=1)


def runs_verified_and_confined_units(field):
    for unit in (AGENT, COORDINATOR):
        assert field.hub.sh(f"systemd-analyze verify {unit}.service 2>&1") == ""
        field.hub.sh(f"systemd-analyze security --threshold=20 {unit}.service; systemctl is-enabled {unit}")
        process = f"/proc/$(systemctl show --value -p MainPID {unit})"
        assert field.hub.sh(f"stat -c %U {process}") == unit
        status = field.hub.sh(f"cat {process}/status")
        assert all(line in status for line in ("CapBnd:\t0000000000000000", "NoNewPrivs:\t1", "Seccomp:\t2")), status
    assert "i2c" in field.hub.sh(f"id -nG {AGENT}").split()


def passes_its_own_doctor(field):
    field.boards[NAMES[1]].sh(f"sudo -u {AGENT} meanmesh-agent doctor --config /etc/{AGENT}/agent.yaml")


def changes_nothing_the_second_time(field):
    before = field.pids()
    changed, output = field.play("install.yaml")
    assert not changed, output
    assert field.pids() == before


def restarts_a_killed_agent(field):
    board = field.boards[NAMES[2]]
    board.sh(f"systemctl kill --signal=KILL {AGENT}")
    until("a restart", lambda: board.sh(f"systemctl show --value -p NRestarts {AGENT}") == "1")
    field.await_block(NAMES)


def offer_library(board):
    """A package in an archive that apt has never listed, as Java is to a new board."""
    board.sh("""mkdir -p /srv/library/DEBIAN; cd /srv
        printf 'Package: library\\nVersion: 1\\nArchitecture: all\\nMaintainer: -\\nDescription: -\\n' >library/DEBIAN/control
        dpkg-deb --build library
        { cat library/DEBIAN/control; stat -c 'Size: %s' library.deb; echo 'Filename: library.deb'
          echo "SHA256: $(sha256sum <library.deb | cut -c 1-64)"; } >Packages
        echo 'deb [trusted=yes] file:/srv ./' >/etc/apt/sources.list""")


def upgrades_and_keeps_config_and_data(field):
    """The coordinator gets a later version with a new dependency, and the agent another build of the same version."""
    offer_library(field.hub)
    Path("newer").mkdir()
    for part in ("agent", "coordinator"):
        run("dpkg-deb", "--raw-extract", deb(part), part)
        Path(part, f"usr/share/meanmesh-{part}/news").write_text("new\n")
        run("sh", "-ec", 'cd "$0"; md5sum usr/share/*/news >>DEBIAN/md5sums', part)
        if part == "coordinator":
            run("sed", "-i", "s/^Version: .*/&+1/; s/^Depends: .*/&, library/", "coordinator/DEBIAN/control")
        run("dpkg-deb", "-Znone", "--build", part, f"newer/meanmesh-{part}.deb")
        shutil.rmtree(part)
    field.hub.sh(f"echo '# mine' >>/etc/default/{AGENT}; touch /var/lib/{AGENT}/mine")
    pids, blocks = field.pids(), field.blocks()
    _, output = field.play("install.yaml", "--limit", f"coordinator,{NAMES[0]}",
                           "-e", f"meanmesh_packages={Path('newer').resolve()}")
    assert not re.search(r"changed: .*item=", output), "The upgrade disturbed a key or a config:\n" + output
    assert [old != new for old, new in zip(pids, field.pids())] == [True, True, False, False, False, False]
    field.hub.sh(f"grep mine /etc/default/{AGENT}; ls /var/lib/{AGENT}/mine /usr/share/{AGENT}/news"
                 f" /usr/share/{COORDINATOR}/news")
    field.await_block(NAMES)
    assert field.blocks()[:len(blocks)] == blocks


def revokes_and_reconfigures_from_the_coordinator_alone(field):
    pids = field.pids()
    run(MEANMESH, "init", "--dir", field.folder, "--revoke", NAMES[-1])
    configure(field.folder / "coordinator/coordinator.yaml", protocol="flow", interval="10ms")
    field.play("install.yaml", "--limit", "coordinator", "-e", f"meanmesh_packages={Path('newer').resolve()}")
    field.await_block(NAMES[:-1], protocol="flow", interval_nanos=10_000_000)
    assert field.pids()[1:] == pids[1:]
    truth.check_stored(field.blocks(), RMSE ** 2)


def fails_with_the_reason_for_a_bad_config_and_not_for_an_absent_modem(field):
    configure(field.folder / f"nodes/{NAMES[1]}/agent.yaml", senzor="sim:bme280")
    (field.folder / f"nodes/{NAMES[2]}/agent.yaml").write_text(role_modem.config_for_a_modem())
    _, output = field.play("install.yaml", "--limit", f"{NAMES[1]},{NAMES[2]}", status=2)
    assert "does not start" in output and "senzor" in output, output
    assert re.findall(r"(\S+) +: ok=.* failed=1", output) == [NAMES[1]], output


def gives_the_service_its_modem_and_no_other(field):
    field.modems = modems = role_modem.Modems(field.cleanup, field.boards[NAMES[2]])
    role_modem.follows_its_modem_and_opens_no_other(modems)
    role_modem.passes_usb_serial_devices_through_its_device_policy(modems)
    role_modem.gives_back_a_device_that_it_no_longer_names(modems)


def removes_and_then_purges(field):
    field.play("remove.yaml", "--limit", f"coordinator,{NAMES[0]}")
    assert field.pids()[:2] == ["0", "0"]
    field.hub.sh(f"test ! -e /usr/bin/meanmesh; test -e /etc/{AGENT}/node.key")
    assert field.blocks()
    field.play("remove.yaml", "-e", "meanmesh_purge=true", "-i", field.folder / f"revoked/{NAMES[-1]}.1/inventory.yaml")
    for board in field.boards.values():
        left = board.sh("find /etc /usr/bin /usr/share /usr/lib/systemd /usr/lib/udev /var/lib /var/cache"
                        " -name '*meanmesh*'; find /run -maxdepth 1 -name '*meanmesh*'")
        assert left == "", left
    assert field.modems.board.sh(f"stat -c %U {field.modems.second}") == "root"


def test_cluster_from_install_to_purge(cleanup):
    field = Field(cleanup)
    for step in (installs_and_averages, gives_each_host_only_its_own_key, runs_verified_and_confined_units,
                 passes_its_own_doctor, changes_nothing_the_second_time, restarts_a_killed_agent,
                 upgrades_and_keeps_config_and_data, revokes_and_reconfigures_from_the_coordinator_alone,
                 fails_with_the_reason_for_a_bad_config_and_not_for_an_absent_modem,
                 gives_the_service_its_modem_and_no_other, removes_and_then_purges):
        step(field)
        print(f"{'':16}role {step.__name__.replace('_', ' ')}", flush=True)
