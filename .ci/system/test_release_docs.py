"""The commands that the README and the guide show: every ```sh block, and no ```console block."""

import re
from pathlib import Path

from shell import ROOT, Skip, run


def blocks(page, language):
    return re.findall(rf"^ *```{language}\n(.*?)^ *```$", (ROOT / page).read_text(), re.M | re.S)


def follow(*pages):
    """Each block in a shell of its own, all in one folder that looks like the checkout."""
    for name in {path.split("/")[0] for path in run("git", "-C", ROOT, "ls-files").stdout.splitlines()}:
        Path(name).symlink_to(ROOT / name)
    commands = [block for page in pages for block in blocks(page, "sh")]
    for block in commands:
        run("bash", "-euo", "pipefail", "-c", block)
    return f"{len(commands)} blocks"


def test_readme(_):
    if not blocks("README.md", "sh"):
        raise Skip("README.md has no sh block")
    return follow("README.md")


def test_guide(_):
    """In the README's order, as later pages use the files that earlier ones make."""
    remark = follow(*dict.fromkeys(re.findall(r"docs/guide/[\w-]+\.md", (ROOT / "README.md").read_text())))
    assert len(Path("mean.csv").read_text().splitlines()) == 1 + 2000
    assert list(Path("compared").glob("*.svg")) and Path("report.html").exists()
    return remark
