"""Plug-ins, from the checkout, the archive and the Debian packages."""

import csv
import json
import math
import shutil
import zipfile
from pathlib import Path

import truth
from cluster import COORDINATOR, Cluster, configure
from shell import MEANMESH, run
from test_release import built, unpack
from test_release_docs import blocks

EXAMPLES = "examples/target/meanmesh-examples.jar"
ALL_FOUR = "--nodes 4 --block 256 --protocol swap --codec packed --schedule in-turn --sensor sine:{n}:200".split()
PROTOCOLS = "META-INF/services/io.meanmesh.averaging.protocol.Protocol"


def compile_protocol(home, folder, name, body=""):
    """Makes FOLDER/mine.jar. The class Helper is left out of it."""
    Path("Mine.java").write_text(f"""
        import io.meanmesh.averaging.pairwise.*;
        public class Mine extends PairProtocol {{
            public String name() {{ return "{name}"; }}
            protected void meet(Meeting meeting) {{ {body} }}
        }}
        class Helper {{}}""")
    run("javac", "-J-XX:TieredStopAtLevel=1", "-proc:none", "-cp", home / "lib/*", "Mine.java")
    write_jar(folder, {"Mine.class": Path("Mine.class").read_bytes(), PROTOCOLS: "Mine"})


def write_jar(folder, entries):
    Path(folder).mkdir()
    with zipfile.ZipFile(Path(folder, "mine.jar"), "w") as jar:
        for name, contents in entries.items():
            jar.writestr(name, contents)


def test_live_plugin_that_throws_ends_the_run_with_its_name(_):
    Path("Broken.java").write_text("""
        import io.meanmesh.averaging.live.*;
        public class Broken implements LiveProtocol {
            public String name() { return "live-broken"; }
            public LiveRole start(LiveNode node) { throw new IllegalStateException("out of cheese"); }
        }""")
    run("javac", "-J-XX:TieredStopAtLevel=1", "-proc:none", "-cp", built("cli/target/lib") / "*", "Broken.java")
    write_jar("broken", {"Broken.class": Path("Broken.class").read_bytes(), PROTOCOLS: "Broken"})
    for command in ("simulate", "simulate --faults random", "run"):
        said = run(MEANMESH, *command.split(), "--nodes", 3, "--protocol", "live-broken", status=1, timeout=120,
                   env={"MEANMESH_PLUGINS": "broken"}).stderr
        assert 'The protocol "live-broken" failed: out of cheese' in said and "\tat " not in said, said


def test_examples_run_in_simulate_run_and_sweep(_):
    Path("my jars").mkdir()
    jar = shutil.copy(built(EXAMPLES), "my jars")
    env = {"MEANMESH_PLUGINS": "my jars"}
    for command in ("simulate", "run"):
        report = json.loads(run(MEANMESH, command, *ALL_FOUR, "--json", "--output", "mean.csv", env=env).stdout)
        assert (report["protocol"], report["codec"], report["met"]) == ("swap", "packed", True)
        rows = list(csv.DictReader(Path("mean.csv").read_text().splitlines()))
        errors = [float(row["average"]) - 2.5 * math.sin(2 * math.pi * tick / 200) for tick, row in enumerate(rows)]
        assert len(errors) == 1024 and max(map(abs, errors)) < 0.1
    for options in ("live-sum", "push-sum --param share=0.4 --nodes 4 --blocks 200"):
        live = json.loads(run(MEANMESH, "simulate", "--rmse", 0.05, "--json", "--protocol", *options.split(), env=env).stdout)
        assert (live["protocol"], live["met"]) == (options.split()[0], True)
    sweep = (MEANMESH, "sweep", *ALL_FOUR, "--rmse", 0.01, "--seeds", 2, "--output", "swept")
    table = run(*sweep, env=env).stdout
    assert "swap" in table and "sine:{n}:200" in table, table
    with zipfile.ZipFile(jar, "a") as changed:
        changed.writestr("another-build", "")
    assert "meanmesh-examples.jar has other contents" in run(*sweep, env=env, status=2).stderr


def test_protocol_in_the_docs_builds_and_runs_as_they_say(_):
    home = unpack()
    (home / "Midpoint.java").write_text(blocks("docs/extending.md", "java")[0])
    commands, = (block for block in blocks("docs/extending.md", "console") if "Midpoint.java" in block)
    report = json.loads(run("env", "-C", home, "bash", "-ec", commands).stdout)
    assert report["protocol"] == "midpoint" and report["met"]


def test_library_call_runs(_):
    home = unpack()
    lines = run("java", "-cp", f"{home}/lib/*:{home}/examples/*", "io.meanmesh.examples.LibraryCall").stdout
    rates = {line.split()[0]: float(line.split()[1]) for line in lines.splitlines()}
    assert abs(rates["bound"] - math.log2(8 / 81 / 1e-4) / 2) < 0.01
    assert rates["bound"] < rates["tree"] < rates["flow"] < rates["swap"], lines


def test_bad_plugins_are_named(_):
    home = unpack()

    def refused(folder, *words, status=2, options="simulate --nodes 2"):
        said = run(home / "bin/meanmesh", *options.split(), status=status, env={"MEANMESH_PLUGINS": folder}).stderr
        assert all(word in said for word in words) and len(said.splitlines()) == 1, said

    refused("nowhere", "MEANMESH_PLUGINS", "not a folder")
    Path("cut").mkdir()
    Path("cut/mine.jar").write_bytes(built(EXAMPLES).read_bytes()[:2000])
    refused("cut", "cut/mine.jar", "cannot be read as a jar")
    write_jar("empty", {PROTOCOLS: "org.example.Absent"})
    refused("empty", "empty/mine.jar", "org.example.Absent")
    compile_protocol(home, "clash", "Tree")
    refused("clash", "clash/mine.jar", '"Tree"', "built-in protocol")
    code = Path("Mine.class").read_bytes()
    write_jar("future", {"Mine.class": code[:7] + b"\x7f" + code[8:], PROTOCOLS: "Mine"})
    refused("future", "future/mine.jar", "Build it for Java 17")
    compile_protocol(home, "partial", "mine", "new Helper();")
    for command in ("simulate", "run"):
        refused("partial", "NoClassDefFoundError: Helper", status=1, options=f"{command} --nodes 2 --protocol mine")


def test_packages_run_plugins_and_an_agent_without_them_says_so(cleanup):
    names = truth.NODES[:3]
    cluster = Cluster(cleanup, names, rmse=0.02, interval="5ms", block=200, protocol="swap", codec="packed")
    for part in ("agent", "coordinator"):
        shutil.copy(built(EXAMPLES), f"packages/usr/share/meanmesh-{part}/plugins/")
    for name, sensor in zip(names, ("sine:1:200", "sine:2:200", "sim:bme280")):
        # A late sample of so steep a wave must be interpolated, not held.
        configure(Path(f"cluster/nodes/{name}/agent.yaml"), sensor=sensor, fill="linear")
    Path("none").mkdir()
    cluster.start(COORDINATOR, *names[:2])
    cluster.start(names[2], env={"MEANMESH_PLUGINS": "none"})
    for name in (COORDINATOR, names[2]):
        cluster.running[name].await_saying('lacks the protocol "swap".*plugins folder')
    cluster.await_blocks(2, names[:2])
    cluster.kill(names[2])
    configure(Path(f"cluster/nodes/{names[2]}/agent.yaml"), sensor="sine:3:200")
    cluster.start(names[2])
    cluster.await_blocks(3, protocol="swap", codec="packed")
    cluster.stop()
    errors = [value - 2 * math.sin(2 * math.pi * tick / 200) for tick, value in cluster.estimates(names[2])[-200:]]
    assert len(errors) == 200 and max(map(abs, errors)) < 0.15
