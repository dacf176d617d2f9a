"""Steps of the role's test: the agent's service and its serial modem, on a host that has booted systemd.

The host has no USB, so pseudo-terminals stand in for the devices, and the test does udev's part: it makes the link,
and runs what udev's own reading of the rules says to run.
"""

import json
import re
import shlex

from cluster import Process
from shell import MEANMESH, until

AGENT = "meanmesh-agent"
# An ESP32's name has colons. The rest means something to a shell, a unit file or a udev rule.
LINK = "/dev/serial/by-id/usb-Caf\u00e9_F4:12:FA-if00 \"a\" 'b' %n $HOME $(touch x) *;\\"
# The test makes nodes for them under minor numbers that no device has.
USB_SERIAL, USB_ACM, UNASSIGNED = 188, 166, 120


class Modems:
    """Two simulated RNodes at one board, each at a terminal with the owner and mode that udev gives a serial device."""

    def __init__(self, cleanup, board):
        self.board = board
        command = [*board.host.inside, MEANMESH, *"modems --dialect rnode --nodes 2 --port 8001".split()]
        Process(cleanup, "modems", command).await_saying("node2 --radio")
        self.first, self.second = self.terminal(8001), self.terminal(8002)

    def terminal(self, port):
        self.board.sh(f"systemd-run --quiet --unit cable{port}"
                      f" socat PTY,rawer,group=dialout,mode=660,link=/run/cable{port} TCP:127.0.0.1:{port}")
        return until("a terminal", lambda: self.board.sh(f"readlink /run/cable{port}", status=None))

    def plug(self, device):
        self.board.sh(f"mkdir -p /dev/serial/by-id; ln -sfn {device} {shlex.quote(LINK)}")
        trial = self.board.sh("udevadm test --action=add /sys/class/tty/tty 2>&1")
        commands = re.findall(r"(?m)^run: '(.*meanmesh.*)'$", trial)
        assert commands, trial
        for command in commands:
            self.board.sh(command)

    def unplug_first(self):
        self.board.sh(f"systemctl stop cable8001; rm {shlex.quote(LINK)}")

    def open_as_service(self, device):
        """As its user, and under its DeviceAllow=. Returns the error, if there is one."""
        return self.board.sh(f"echo $$ >/sys/fs/cgroup/system.slice/{AGENT}.service/cgroup.procs;"
                             f" setpriv --reuid {AGENT} --regid {AGENT} --init-groups head -c 0 {device} 2>&1 || true")

    def await_saying(self, text, times=1):
        until(f"the agent to say {text!r}",
              lambda: self.board.sh(f"journalctl -q -o cat -u {AGENT}").count(text) >= times, 60)


def config_for_a_modem():
    """With no port of any kind, so that the role has nothing but the log to wait for."""
    return (f"name: alone\ninsecure: true\nsensor: sim:bme280\nregion: EU868\n"
            f"radio: {json.dumps('rnode:' + LINK)}  # Quoted, as YAML allows.\n")


def follows_its_modem_and_opens_no_other(modems):
    """The service has been started with the modem absent."""
    board = modems.board
    pid = board.sh(f"systemctl show --value -p MainPID {AGENT}")
    modems.await_saying(f"{LINK} is out of use: there is no such device")
    modems.plug(modems.first)
    modems.await_saying(f"{LINK} is ready: RNode")
    assert "Permission denied" in modems.open_as_service(modems.second)

    modems.unplug_first()
    modems.plug(modems.second)
    modems.await_saying(f"{LINK} is ready: RNode", times=2)
    assert board.sh(f"systemctl show --value -p MainPID {AGENT}") == pid
    assert board.sh(f"stat -c %U:%G:%a {modems.second}") == f"{AGENT}:dialout:660"


def passes_usb_serial_devices_through_its_device_policy(modems):
    """Terminals are always let through, so this takes nodes of its own. They have no driver."""
    def error(major):
        modems.board.sh(f"mknod -m 600 /dev/trial{major} c {major} 250; chown {AGENT} /dev/trial{major}")
        return modems.open_as_service(f"/dev/trial{major}")

    if "Operation not permitted" not in error(UNASSIGNED):
        print(f"{'skipped':16}role DeviceAllow=, which this kernel does not enforce", flush=True)
        return
    for major in (USB_SERIAL, USB_ACM):
        assert "No such device" in error(major)


def gives_back_a_device_that_it_no_longer_names(modems):
    board, config = modems.board, f"/etc/{AGENT}/agent.yaml"
    board.sh(f"cp {config} /run/kept.yaml; sed -i 's|^radio: .*|radio: rnode:/dev/null|' {config};"
             f" systemctl restart {AGENT}")
    modems.await_saying("The service is not given /dev/null, which is not a serial device")
    assert board.sh(f"stat -c %U /dev/null {modems.second}").split() == ["root", "root"]

    board.sh(f"cat /run/kept.yaml >{config}")
    doctor = board.sh(f"sudo -u {AGENT} {AGENT} doctor --config {config}", status=1)
    assert "may not open it" in doctor and f"systemctl restart {AGENT}" in doctor and "dialout" not in doctor, doctor
    board.sh(f"systemctl restart {AGENT}")
    assert board.sh(f"stat -c %U {modems.second}") == AGENT
