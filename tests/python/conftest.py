"""These tests use the package as `make python` installs it."""

import numpy as np
import pytest

import ecgz


@pytest.fixture(scope="session")
def steps(synthesize):
    """A minute of two leads at 360 Hz, with 200 steps a millivolt."""
    arguments = "--seconds", 60, "--leads", 2, "--rate", 360, "--gain", 200, "-"
    return np.frombuffer(synthesize(*arguments, text=False).stdout, "<i2").reshape(-1, 2)


@pytest.fixture(scope="session")
def millivolts(steps):
    return steps / 200


@pytest.fixture
def record(synthesize, tmp_path):
    """The header of a WFDB record with the same samples."""
    synthesize("--seconds", 60, "--leads", 2, "--rate", 360, "--gain", 200, tmp_path / "ecg")
    return tmp_path / "ecg.hea"


@pytest.fixture
def archive(record):
    """That record without loss, in blocks of ten seconds."""
    return ecgz.compress(record, lossless=True, block_seconds=10).output
