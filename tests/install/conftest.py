"""These tests use ecgz as installed, in folders outside the checkout."""

import os
import subprocess

import pytest


@pytest.fixture(scope="session")
def checkout(pytestconfig):
    return pytestconfig.rootpath


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    """run(*words, fails=False, **environment) gives all that a program prints."""
    folder = tmp_path_factory.mktemp("outside")

    def run(*words, fails=False, **environment):
        __tracebackhide__ = True
        done = subprocess.run(
            list(map(str, words)),
            cwd=folder,
            env=os.environ | {name: str(value) for name, value in environment.items()},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            check=False,
        )
        assert (done.returncode != 0) == fails, done.stdout
        return done.stdout

    return run


@pytest.fixture
def record(synthesize, tmp_path):
    synthesize("--seconds", 20, "--leads", 1, tmp_path / "ecg")
    return tmp_path / "ecg.hea"
