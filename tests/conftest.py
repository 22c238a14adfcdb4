"""Fixtures for the tests that drive the command or the Python package.

ECGZ names the command (default build/ecgz), and ECGZ_DATA the data folder (default
../shared/data). With ECGZ_REQUIRE_DATA set, a missing data folder fails instead of skipping.
"""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
TIMEOUT_SECONDS = 300


def runner(program):
    def run(*arguments, check=True, **options):
        if "input" not in options:
            options.setdefault("stdin", subprocess.DEVNULL)
        options = {
            "stdout": subprocess.PIPE,
            "stderr": subprocess.PIPE,
            "text": True,
            "timeout": TIMEOUT_SECONDS,
        } | options
        done = subprocess.run([program, *map(str, arguments)], check=False, **options)
        if check:
            assert done.returncode == 0, f"{done.args} exited {done.returncode}:\n{done.stderr}"
        return done

    return run


@pytest.fixture(scope="session")
def ecgz_path():
    """The command's absolute path."""
    path = Path(os.environ.get("ECGZ", ROOT / "build" / "ecgz")).resolve()
    if not path.is_file():
        pytest.fail(f"{path} is missing; run make, or set ECGZ", pytrace=False)
    return path


@pytest.fixture(scope="session")
def ecgz(ecgz_path):
    """ecgz(*arguments, check=True, **options for subprocess.run) runs the command."""
    return runner(ecgz_path)


@pytest.fixture(scope="session")
def synthesize(ecgz_path):
    """Runs the ECG synthesizer, which is built beside the command; called like `ecgz`."""
    return runner(ecgz_path.with_name("ecgz-synth"))


@pytest.fixture(scope="session")
def data():
    """The data folder. Skips the test where there is none."""
    folder = Path(os.environ.get("ECGZ_DATA", ROOT.parent / "shared" / "data")).resolve()
    if not (folder / "mitdb").is_dir():
        give_up = pytest.fail if os.environ.get("ECGZ_REQUIRE_DATA") else pytest.skip
        give_up(f"{folder / 'mitdb'} is missing; set ECGZ_DATA")
    return folder
