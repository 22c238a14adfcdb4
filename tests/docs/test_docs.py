"""Runs the examples in the documents. Blocks marked `sh` install things, and are left to CI."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(page, language):
    pattern = rf"^```{language}\n(.*?)^```"
    return "".join(re.findall(pattern, page.read_text(), re.MULTILINE | re.DOTALL))


@pytest.mark.parametrize("name", ["README.md", "docs/python.md"])
def test_the_examples_run(name, ecgz_path, tmp_path):
    (tmp_path / "build").symlink_to(ecgz_path.parent)
    for language, interpreter in ("bash", ["bash", "-e"]), ("python", [sys.executable]):
        program = blocks(ROOT / name, language)
        assert program
        (tmp_path / "example").write_text(program)
        subprocess.run([*interpreter, "example"], cwd=tmp_path, check=True)


def test_every_link_leads_to_a_file():
    links = [
        page.parent / target
        for page in PAGES
        for target in re.findall(r"\]\(([-\w./]+\.\w+|LICENSE)(?:#[^)]*)?\)", page.read_text())
    ]
    assert links
    assert [link for link in links if not link.exists()] == []
