"""The golden archives restore the same files as when they were made."""

import hashlib
from pathlib import Path

import pytest

HERE = Path(__file__).parent
LISTED = [line.split() for line in (HERE / "restored.txt").read_text().splitlines()]


@pytest.mark.parametrize("name", sorted({Path(path).parts[0] for _, path in LISTED}))
def test_an_archive_restores_the_listed_files(name, ecgz, tmp_path):
    ecgz("decompress", HERE / "recordings" / f"{name}.ecgz", "-o", f"{tmp_path / name}/")
    for digest, path in LISTED:
        if Path(path).parts[0] == name:
            assert hashlib.sha256((tmp_path / path).read_bytes()).hexdigest() == digest, path
