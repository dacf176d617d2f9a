"""Commands and waits, each with a time limit."""

import os
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MEANMESH = ROOT / "meanmesh"


class Skip(Exception):
    """This machine lacks what the test needs."""


def run(*command, status=0, env=None, input="", timeout=300):
    """Fails unless the command exits with that status; None accepts any."""
    words = [str(word) for word in command]
    done = subprocess.run(
        words, input=input, capture_output=True, text=True, errors="replace", timeout=timeout,
        env=os.environ | (env or {}))
    assert status in (None, done.returncode), (
        f"{' '.join(words)} exited with {done.returncode}:\n{done.stdout[-4000:]}{done.stderr[-4000:]}")
    return done


def until(what, condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Waited {seconds} s for {what}."
        time.sleep(0.2)
    return result


def deb(part):
    file = ROOT / f"deploy/target/meanmesh-{part}.deb"
    assert file.exists(), f"There is no {file}. Build it: mvn -q -DskipTests package"
    return file
