"""Runs each test_* function of each test_*.py, in a folder of its own. Prints a line for each.

Several runners share the work: each takes the tests that have no file yet in the folder TEST_VERDICTS.
With TEST_RADIOS_ONLY, it takes no others than those of radios.
"""

import importlib
import os
import shutil
import sys
import tempfile
import time
import traceback
from contextlib import ExitStack
from pathlib import Path

from shell import Skip


def tests(wanted):
    for file in sorted(Path(__file__).parent.glob("test_*.py")):
        for name, test in vars(importlib.import_module(file.stem)).items():
            title = f"{file.stem[5:]}: {name[5:]}"
            if name.startswith("test_") and (not wanted or any(part in title for part in wanted)):
                yield title, test


def is_of_radios(title):
    return title.startswith(("modems", "radio", "direwolf"))


def run(title, test):
    """A test takes an ExitStack, for what is to be undone after it, and may return a remark."""
    folder = Path(tempfile.mkdtemp(prefix="meanmesh-test-"))
    os.chdir(folder)
    start, summary = time.monotonic(), ""
    try:
        with ExitStack() as cleanup:
            verdict, remark = "passed", test(cleanup)
    except Skip as reason:
        verdict, remark = "skipped", reason
    except Exception:
        verdict, remark = "failed", f"its files are kept in {folder}\n{traceback.format_exc()}"
        summary = f"\n{title}\n{traceback.format_exc(limit=-2)[-800:]}"
        for log in sorted(folder.glob("*.log")):
            remark += "\n".join([f"--- {log.name}", *log.read_text(errors="replace").splitlines()[-15:], ""])
    print(f"{verdict:8}{time.monotonic() - start:4.0f} s  {title}" + (f": {remark}" if remark else ""), flush=True)
    os.chdir("/")
    if verdict != "failed":
        shutil.rmtree(folder)
    return verdict + summary


if __name__ == "__main__":
    # The longest test goes first, and those that have runners of their own last.
    for title, test in sorted(tests(sys.argv[1:]), key=lambda entry: is_of_radios(entry[0]) - entry[0].startswith("role")):
        if os.environ.get("TEST_RADIOS_ONLY") and not is_of_radios(title):
            continue
        try:
            verdict = open(Path(os.environ["TEST_VERDICTS"], title), "x")
        except FileExistsError:
            continue
        with verdict:
            print(run(title, test), file=verdict)
