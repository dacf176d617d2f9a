"""The release archive, a fresh clone, and the libraries' jars."""

import json
import re
import shutil
import tarfile
import zipfile
from pathlib import Path

from shell import MEANMESH, ROOT, deb, run

VERSION = re.search(r"<version>(.+?)</version>", (ROOT / "pom.xml").read_text())[1]


def built(name):
    file = ROOT / name
    assert file.exists(), f"There is no {file}. Build it: mvn -q -DskipTests verify"
    return file


def unpack():
    """Returns the archive's own folder, in a path with spaces."""
    Path("my tools").mkdir()
    run("tar", "-C", "my tools", "-xf", built(f"dist/target/meanmesh-{VERSION}.tar.gz"))
    return Path(f"my tools/meanmesh-{VERSION}").resolve()


def test_archive_runs_the_main_job_through_a_link(_):
    Path("link").symlink_to(unpack() / "bin/meanmesh")
    assert run("./link", "--version").stdout == f"meanmesh {VERSION}\n"
    done = run("./link", "run", "--json", "--store", "runs.db")
    assert json.loads(done.stdout)["met"] and done.stderr == "", done.stderr
    assert "no protocol" in run("./link", "run", "--protocol", "swap", status=2).stderr, "The examples are plugged in."
    assert "needs Java 17" in run("./link", "run", status=1, env={"JAVA_HOME": "nowhere"}).stderr


def test_class_data_is_saved_once_and_a_damaged_archive_does_no_harm(_):
    # Java 17 leaves a jar out of the archive if its path has a space.
    home = unpack().rename("home").resolve()
    launcher, saved = home / "bin/meanmesh", home / "lib/meanmesh.jsa"
    simulation = (launcher, "simulate", "--json", "--nodes", "4", "--blocks", "1")
    expected = run(*simulation).stdout
    made = saved.stat().st_mtime_ns
    loaded = run(launcher, "--version", env={"JAVA_OPTS": "-Xlog:class+load"}).stdout
    assert re.search(r"io.meanmesh.cli.Main source: shared objects file", loaded)
    assert saved.stat().st_mtime_ns == made
    saved.write_bytes(b"not an archive")
    again = run(*simulation)
    assert (again.stdout, again.stderr) == (expected, "")

    # Another Java, as after an upgrade, makes its own, whatever collector the environment names.
    other = Path("other/bin/java")
    other.parent.mkdir(parents=True)
    other.write_text(
        f'#!/bin/sh\n[ "$1" != -Xinternalversion ] || exec echo another\nexec "{shutil.which("java")}" "$@"\n')
    other.chmod(0o755)
    loaded = run(launcher, "--version", env={
        "JAVA_HOME": str(Path("other").resolve()), "JAVA_TOOL_OPTIONS": "-XX:+UseG1GC", "JAVA_OPTS": "-Xlog:class+load"})
    assert re.search(r"io.meanmesh.cli.Main source: shared objects file", loaded.stdout)


def test_launchers_take_the_collector_of_the_environment_and_keep_warnings_out_of_json(_):
    run("dpkg-deb", "--extract", deb("agent"), "agent")
    for launcher in (MEANMESH, "agent/usr/bin/meanmesh-agent"):
        # Java warns that these two sizes disagree.
        done = run(launcher, "doctor", "--json", "--sensor", "sim:ds18b20",
                   env={"JAVA_TOOL_OPTIONS": "-XX:+UseG1GC", "JAVA_OPTS": "-XX:NewSize=8m -XX:MaxNewSize=4m"})
        assert json.loads(done.stdout)["unit"] == "°C"
        assert "[warning]" in done.stderr, done.stderr


def test_zip_has_the_same_files_and_a_launcher_for_windows(_):
    with tarfile.open(built(f"dist/target/meanmesh-{VERSION}.tar.gz")) as tar:
        files = {entry.name: (entry.mode & 0o777, tar.extractfile(entry).read()) for entry in tar if entry.isfile()}
    with zipfile.ZipFile(built(f"dist/target/meanmesh-{VERSION}.zip")) as archive:
        assert files == {entry.filename: (entry.external_attr >> 16 & 0o777, archive.read(entry))
                         for entry in archive.infolist() if not entry.is_dir()}
    launcher = files[f"meanmesh-{VERSION}/bin/meanmesh.cmd"][1]
    assert launcher.count(b"\r\n") == launcher.count(b"\n") > 0


def test_completion_and_man_page_know_the_commands(_):
    home = unpack()

    def completed(*words):
        script = """source "$0"; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMP_LINE="$*"
            _complete_meanmesh; echo "${COMPREPLY[@]}" """
        return run("bash", "-c", script, home / "share/bash-completion/completions/meanmesh", "meanmesh", *words).stdout

    assert completed("sim").split() == ["simulate"]
    assert completed("run", "--prot").split() == ["--protocol"]
    assert completed("sweep", "--topo").split() == ["--topology"]
    assert completed("run", "--protocol", "fl").split() == ["flow"]
    assert completed("run", "--topology", "ri").split() == ["ring"]
    page = (home / "share/man/man1/meanmesh.1").read_text().replace("\\-", "-")
    assert "${" not in page and "%n" not in page
    for command in ("run", "sweep", "runs"):
        section = page.split(f'.SH "MEANMESH {command.upper()}"\n')[1].split("\n.SH")[0]
        usage = run(home / "bin/meanmesh", command, "--help").stdout
        options = set(re.findall(r"^ {6}(--[\w-]+)", usage, re.M))
        assert options and options == set(re.findall(r"^\\fB\\&(--[\w-]+)", section, re.M)), command


def test_javadoc_shows_the_promised_classes_and_no_others(_):
    rows = re.findall(r"^\| `(io\.meanmesh[\w.]*)` \|(.*)", (ROOT / "docs/extending.md").read_text(), re.M)
    promised = [f"{package.replace('.', '/')}/{name}" for package, row in rows for name in re.findall(r"\w+", row)]
    shipped = unpack() / "share/javadoc"
    assert set(promised) == {str(page.relative_to(shipped))[:-5] for page in shipped.glob("io/**/[A-Z]*.html")
                             if "." not in page.stem}
    for module in ("averaging", "simulator"):
        stem = f"{module}/target/meanmesh-{module}-{VERSION}"
        own = {name for name in promised if name.startswith(f"io/meanmesh/{module}/")}
        pages = zipfile.ZipFile(built(f"{stem}-javadoc.jar")).namelist()
        assert own and own == {page[:-5] for page in pages if re.fullmatch(r"io/[a-z/]+/[A-Z]\w*\.html", page)}
        assert {f"{name}.java" for name in own} <= set(zipfile.ZipFile(built(f"{stem}-sources.jar")).namelist())


def test_fresh_clone_runs_and_builds_only_the_program(_):
    """Of the last commit, so that it shows a file that was never added, or that lost its mode."""
    run("git", "-c", "safe.directory=*", "clone", "--quiet", "--depth=1", ROOT.as_uri(), "my work/mean mesh")
    clone = Path("my work/mean mesh")
    Path("shortcut").symlink_to(clone / "meanmesh")
    first = run("./shortcut", "run", "--json")
    assert "Building" in first.stderr
    assert json.loads(first.stdout)["met"]
    assert run("./shortcut", "run").stderr == ""
    assert not [*clone.glob("dist/target"), *clone.glob("*/target/*-javadoc.jar")]
    assert run("git", "-C", clone, "status", "--porcelain").stdout == ""
