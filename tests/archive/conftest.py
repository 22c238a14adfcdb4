"""A small record for the tests of whole recordings. Each test runs in a folder of its own."""

from pathlib import Path

import numpy as np
import pytest


@pytest.fixture(autouse=True)
def _work_in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def record():
    """Writes NAME.hea, .dat and .atr: six seconds of I, II and V1 at 100 Hz. Gives the frames."""

    def write(path="r", seed=0):
        path = Path(path)
        path.parent.mkdir(parents=True, exist_ok=True)
        frames = np.random.default_rng(seed).integers(-9, 10, (600, 3)).cumsum(axis=0)
        frames.astype("<i2").tofile(f"{path}.dat")
        lines = [f"{path.name} 3 100 600 23:59:58 31/12/2020"]
        lines += [f"{path.name}.dat 16 200/mV 16 0 0 0 0 {label}" for label in ("I", "II", "V1")]
        Path(f"{path}.hea").write_text("\n".join([*lines, "# a note", ""]))
        Path(f"{path}.atr").write_bytes(b"\x64\x04\x00\x00")
        return frames

    return write


@pytest.fixture
def frames(ecgz, record):
    """The record r, and r.ecgz with it whole in blocks of a second."""
    written = record()
    ecgz("compress", "r", "--lossless", "--block", 1)
    return written


@pytest.fixture
def contents():
    """Gives every file below a folder, by its path there."""

    def read(folder="."):
        files = [path for path in Path(folder).rglob("*") if path.is_file()]
        return {str(path.relative_to(folder)): path.read_bytes() for path in files}

    return read
