"""Small recordings for the tests of the command. Each test runs in a folder of its own."""

import json
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture(autouse=True)
def _work_in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def samples(synthesize):
    """Writes a.hea and a.dat, a minute of leads II and V1 at 360 Hz, and gives a lead a row."""
    synthesize("--seconds", 60, "--leads", 2, "a")
    return np.fromfile("a.dat", "<i2").reshape(-1, 2).T.astype(int)


@pytest.fixture
def archive(ecgz, samples):
    """Compresses a.hea to a.ecgz, in blocks of ten seconds."""
    ecgz("compress", "a.hea", "--block", 10)
    return Path("a.ecgz")


@pytest.fixture
def ask(ecgz):
    """Runs the command with --json, and gives what it says."""

    def refuse(constant):
        pytest.fail(f"{constant} is not JSON")

    return lambda *words, **options: json.loads(
        ecgz(*words, "--json", **options).stdout, parse_constant=refuse
    )


@pytest.fixture
def write_record():
    """Writes rows of samples as a WFDB record in format 16, where -32768 is invalid."""

    def write(name, rows, labels=("II", "V1"), rate=360, gain="200/mV"):
        rows = np.atleast_2d(rows)
        rows.T.astype("<i2").tofile(f"{name}.dat")
        lines = [f"{name} {len(rows)} {rate} {rows.shape[1]}"]
        for row, label in zip(rows, labels, strict=False):
            lines.append(f"{name}.dat 16 {gain} 16 0 {row[0]} {row.sum() % 65536} 0 {label}")
        Path(f"{name}.hea").write_bytes("\n".join([*lines, ""]).encode(errors="surrogateescape"))

    return write
