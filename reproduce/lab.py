"""Runs the built programs on the MIT-BIH records, and measures what comes back."""

import hashlib
import json
import os
import subprocess
import tempfile
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias, TypeVar

import numpy as np
import wfdb
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Key = TypeVar("Key")
Value = TypeVar("Value")

RATE = 360
SAMPLE_BITS = 11
LEAD_IN = 130
BEAT_LABELS = "NLRBAaJSVrFejnE/fQ?"


@dataclass(frozen=True)
class Record:
    """A record's first lead, with the beats that its cardiologists labelled."""

    name: str
    samples: NDArray[np.int16]
    beats: NDArray[np.int64]

    @classmethod
    def read(cls, path: Path) -> "Record":
        samples = wfdb.rdrecord(str(path), channels=[0], physical=False).d_signal[:, 0]
        labels = wfdb.rdann(str(path), "atr")
        beats = labels.sample[np.isin(labels.symbol, list(BEAT_LABELS))]
        return cls(path.name, samples.astype("<i2"), beats[beats >= LEAD_IN])

    def first(self, minutes: int) -> "Record":
        count = minutes * 60 * RATE
        return Record(self.name, self.samples[:count], self.beats[self.beats < count])

    def cut(self) -> list[Floats]:
        return np.split(self.samples.astype(float), self.beats - LEAD_IN)[1:-1]

    def write(self, folder: Path) -> Path:
        self.samples.tofile(folder / f"{self.name}.dat")
        header = folder / f"{self.name}.hea"
        header.write_text(
            f"{self.name} 1 {RATE} {len(self.samples)}\n{self.name}.dat 16 200 {SAMPLE_BITS} 1024\n"
        )
        return header


@dataclass(frozen=True)
class Trial:
    """A record through a method. Errors are percentages."""

    cr: float
    prdn: float  # The mean over the beats, as in the paper.
    whole_prdn: float
    prd: float
    wwprd: float

    @property
    def qs(self) -> float:
        return self.cr / self.prd

    @property
    def qsn(self) -> float:
        return self.cr / self.prdn


def mean(trials: Iterable[Trial], figure: str) -> float:
    return float(np.mean([getattr(trial, figure) for trial in trials]))


def for_each(work: Callable[[Key], Value], keys: Iterable[Key]) -> dict[Key, Value]:
    """Spreads the work over the cores."""
    listed = list(keys)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return dict(zip(listed, pool.map(work, listed), strict=True))


def mean_beat_prdn(record: Record, restored: NDArray[np.int16]) -> float:
    def sums(values: Floats) -> Floats:
        return np.add.reduceat(values, record.beats - LEAD_IN)[:-1]

    x = record.samples.astype(float)
    spreads = sums(x**2) - sums(x) ** 2 / np.diff(record.beats)
    return float(100 * np.mean(np.sqrt(sums((x - restored) ** 2) / spreads)))


class Lab:
    def __init__(self, build: Path, data: Path, names: Iterable[str], notes: Path) -> None:
        """Each result is kept in the folder `notes`, and taken from there if it is asked again."""
        self.build = build
        self.data = data
        self.notes = notes
        self.records = {name: Record.read(data / "mitdb" / name) for name in names}

    def run(self, program: str, *arguments: object, feed: bytes = b"") -> str:
        command = [str(self.build / program), *map(str, arguments)]
        done = subprocess.run(command, input=feed, capture_output=True, check=False)
        if done.returncode:
            raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr.decode()}")
        return done.stdout.decode()

    def noted(self, question: object, answer: Callable[[], str]) -> str:
        note = self.notes / hashlib.sha256(repr(question).encode()).hexdigest()
        if not note.exists():
            with tempfile.NamedTemporaryFile("w", dir=self.notes, delete=False) as draft:
                draft.write(answer())
            Path(draft.name).replace(note)
        return note.read_text()

    def trial(self, record: Record, method: str, *options: object) -> Trial:
        arguments = ["--method", method, *options]
        question = record.name, len(record.samples), arguments
        return Trial(**json.loads(self.noted(question, lambda: self._measure(record, arguments))))

    def _measure(self, record: Record, options: list[object]) -> str:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            original, packed, out = record.write(folder), folder / "packed.ecgz", folder / "out"
            out.mkdir()
            self.run("ecgz", "compress", original, "-o", packed, "--threads", 1, *options)
            self.run("ecgz", "decompress", packed, "-o", out, "--threads", 1)
            restored = out / original.name
            whole = json.loads(self.run("ecgz", "compare", original, restored, "--json"))
            trial = Trial(
                cr=len(record.samples) * SAMPLE_BITS / 8 / packed.stat().st_size,
                prdn=mean_beat_prdn(record, np.fromfile(restored.with_suffix(".dat"), "<i2")),
                whole_prdn=whole["signals"][0]["prdn"],
                prd=whole["signals"][0]["prd"],
                wwprd=whole["signals"][0]["wwprd"],
            )
        return json.dumps(vars(trial))
