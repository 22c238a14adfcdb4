"""Takes one file through the command, for the tests of EDF and text."""

import csv
import itertools
import json
from pathlib import Path

import numpy as np


class Trip:
    """Compresses a file into a folder of its own. `report` and `warnings` are what that said."""

    numbers = itertools.count()

    def __init__(self, ecgz, source, folder, *options):
        self.ecgz = ecgz
        self.source = Path(source)
        self.folder = folder / f"trip{next(self.numbers)}"
        self.archive = self.folder / "a.ecgz"
        self.folder.mkdir()
        done = ecgz("compress", source, "-o", self.archive, "--json", *options)
        self.report = json.loads(done.stdout)["records"][0]
        self.warnings = done.stderr

    def info(self):
        return json.loads(self.ecgz("info", self.archive, "--json").stdout)

    def restore(self):
        self.ecgz("decompress", self.archive, "-o", f"{self.folder}/out/")
        return self.folder / "out" / self.source.name

    def is_exact(self):
        return self.restore().read_bytes() == self.source.read_bytes()

    def convert(self, name, *options):
        """The path written, and the warnings."""
        done = self.ecgz("decompress", self.archive, "-o", self.folder / name, "--json", *options)
        return Path(json.loads(done.stdout)["records"][0]["output"]), done.stderr

    def table(self):
        """The headings and the rows of a conversion to CSV, with NaN for empty cells."""
        text = self.ecgz("decompress", self.archive, "--format", "csv", "-o", "-").stdout
        heading, *rows = text.replace(",,", ",nan,").replace(",,", ",nan,").splitlines()
        rows = [row + "nan" if row.endswith(",") else row for row in rows]
        return next(csv.reader([heading])), np.loadtxt(rows, delimiter=",", ndmin=2)


def refusal(ecgz, source, *options):
    """The message with which compressing fails, having written nothing."""
    archive = source.with_name("refused.ecgz")
    done = ecgz("compress", source, "-o", archive, *options, check=False)
    assert done.returncode in (1, 2)
    assert not archive.exists()
    return done.stderr


def heartbeats(count, leads=2, seed=0):
    """Whole numbers that look enough like an ECG, a lead in each column."""
    rng = np.random.default_rng(seed)
    phase = np.arange(count)[:, None] % 290 - 100
    beat = 400 * np.exp(-((phase / 4) ** 2)) + 70 * np.exp(-(((phase - 90) / 20) ** 2)) - 30
    return np.round(beat * rng.uniform(0.5, 1.5, leads) + rng.normal(0, 3, (count, leads)))
