"""The third-party notices, against the jars that are really shipped."""

import re
import zipfile
from pathlib import Path

from shell import deb, run
from test_release import unpack


def words(text):
    return " ".join(text.split())


def check(file, lib):
    """Each jar but meanmesh's own has an entry, whose texts hold a licence and all that the jar itself carries."""
    entries, *parts = re.split(r"\n={80}\n\[\d+]\n", file.read_text())
    numbers = dict(re.findall(r"(?m)^(\S+\.jar)\n(?: .*\n)*? +Licence: +\S.*\n +Texts: +(.*)", entries))
    shipped = {jar.name for jar in lib.glob("*.jar") if not jar.name.startswith("meanmesh-")}
    assert shipped and shipped == set(numbers), f"{file} and {lib} differ in {shipped ^ set(numbers)}."
    for name in shipped:
        texts = words(" ".join(parts[int(number) - 1] for number in re.findall(r"\d+", numbers[name])))
        grants = "Permission is hereby granted|Redistribution and use in source|Grant of Copyright License|You may copy"
        assert re.search(grants, texts), f"{file} has no licence for {name}."
        with zipfile.ZipFile(lib / name) as jar:
            for entry in jar.namelist():
                if re.search(r"(LICENSE|NOTICE)(\.txt|\.md)?$", entry):
                    own = words(jar.read(entry).decode(errors="replace"))
                    assert own in texts, f"{file} lacks {entry} of {name}."
    return len(shipped)


def test_archive_has_the_licence_of_each_library(_):
    home = unpack()
    return f"{check(home / 'THIRD-PARTY', home / 'lib')} libraries"


def test_each_package_has_the_licences_of_just_its_own_libraries(_):
    counts = []
    for part in ("agent", "coordinator"):
        run("dpkg-deb", "--extract", deb(part), part)
        share = Path(part, "usr/share")
        count = check(share / f"doc/meanmesh-{part}/copyright", share / f"meanmesh-{part}/lib")
        counts.append(f"{count} for the {part}")
    return ", ".join(counts)


def test_exported_report_has_the_licence_of_its_plotting_library(_):
    home = unpack()
    run(home / "bin/meanmesh", *"simulate --nodes 2 --store runs.db".split())
    page = run(home / "bin/meanmesh", *"runs export --store runs.db --format html".split()).stdout
    with zipfile.ZipFile(next(home.glob("lib/uplot-*.jar"))) as jar:
        licence, = (jar.read(entry).decode() for entry in jar.namelist() if entry.endswith("/LICENSE"))
    assert words(licence) in words(page), "The notice in report.html is not the one in uPlot's jar."
