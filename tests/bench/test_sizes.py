"""The committed table of sizes, which catches a loss of ratio."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.plain_build
SCRIPT = Path(__file__).parents[2] / "bench" / "sizes.py"


@pytest.fixture
def sizes(ecgz_path):
    def run(*arguments):
        command = [sys.executable, SCRIPT, *arguments]
        environment = os.environ | {"ECGZ": str(ecgz_path)}
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)

    return run


def test_synthesized_signals_keep_their_sizes(sizes):
    done = sizes("check-synthesized")
    assert done.returncode == 0, done.stderr


@pytest.mark.usefixtures("data")
def test_recordings_keep_their_sizes(sizes):
    done = sizes("check-recorded")
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(("factor", "verdict"), [(0.99, "a loss of ratio"), (1.03, "make sizes")])
def test_a_change_of_size_fails_the_check(sizes, tmp_path, factor, verdict):
    table = tmp_path / "sizes.csv"
    table.write_text("input,options,bytes\n--seconds 30,--lossless,0\n")
    assert sizes("write", "--table", table).returncode == 0
    assert sizes("check-synthesized", "--table", table).returncode == 0

    start, size = table.read_text().rsplit(",", 1)
    table.write_text(f"{start},{round(int(size) * factor)}\n")
    done = sizes("check-synthesized", "--table", table)
    assert done.returncode == 1
    assert verdict in done.stderr
