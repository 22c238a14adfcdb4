"""The MIT-BIH records that the benchmarks run on, and how much of them."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeAlias, TypeVar

import numpy as np
import wfdb
from command import DATA
from numpy.typing import NDArray

Samples: TypeAlias = NDArray[np.int16]
Item = TypeVar("Item")
Result = TypeVar("Result")

RATE_HZ = 360
SAMPLE_BITS = 11
STEPS_PER_MV = 200
LEAD_IN = 130  # Samples of a beat before its label, as in the paper.
BEAT_SYMBOLS = set("NLRBAaJSVrFejnE/fQ?")

# The paper's records, each with the mean beat PRDN of its aligned method (Table IV).
ALIGNED_PRDN = {
    "100": 8.27, "101": 8.15, "102": 8.98, "103": 5.57, "104": 8.76, "105": 8.08,
    "106": 6.86, "115": 5.90, "117": 8.91, "118": 9.33, "119": 5.29, "201": 7.36,
    "202": 7.16, "205": 8.63, "207": 8.33, "208": 7.30, "209": 9.99, "212": 10.40,
    "213": 5.60, "214": 5.88, "215": 10.53, "217": 5.92, "219": 5.16, "232": 12.15,
}  # fmt: skip


@dataclass(frozen=True)
class Record:
    name: str
    frames: Samples  # A row for each instant, with both leads.
    beat_starts: NDArray[np.int64]  # From the cardiologists' labels.

    @property
    def lead(self) -> Samples:
        return self.frames[:, 0]

    def first(self, seconds: int) -> "Record":
        end = seconds * RATE_HZ
        return Record(self.name, self.frames[:end], self.beat_starts[self.beat_starts < end])


@dataclass(frozen=True)
class Corpus:
    records: list[Record]
    quick: bool  # Little of everything, to try the benchmarks.

    @property
    def few(self) -> list[Record]:
        """For what takes seconds a record."""
        return self.records[::4]


def read_record(name: str) -> Record:
    path = DATA / "mitdb" / name
    if not all(path.with_suffix(suffix).exists() for suffix in (".hea", ".dat", ".atr")):
        raise SystemExit(f"{path} lacks its .hea, .dat or .atr; set ECGZ_DATA (docs/install.md)")
    frames = wfdb.rdrecord(str(path), physical=False).d_signal.astype("<i2")
    labels = wfdb.rdann(str(path), "atr")
    starts = labels.sample[[symbol in BEAT_SYMBOLS for symbol in labels.symbol]] - LEAD_IN
    return Record(name, frames, starts[starts >= 0])


def read_corpus(quick: bool) -> Corpus:
    if quick:
        return Corpus([read_record(name).first(60) for name in ("100", "208")], quick)
    return Corpus([read_record(name) for name in ALIGNED_PRDN], quick)


def write_record(header: Path, frames: Samples) -> Path:
    """Writes MIT-BIH samples in format 16, so that the signal file is raw samples too."""
    frames = frames.reshape(len(frames), -1)
    samples = header.with_suffix(".dat")
    frames.tofile(samples)
    lines = [f"{header.stem} {frames.shape[1]} {RATE_HZ} {len(frames)}"]
    for number, column in enumerate(frames.T):
        totals = f"{column[0]} {column.sum(dtype=np.int16)} 0"
        lines.append(f"{samples.name} 16 {STEPS_PER_MV} {SAMPLE_BITS} 1024 {totals} ECG{number}")
    header.write_text("\n".join(lines) + "\n")
    return header


@contextmanager
def scratch() -> Iterator[Path]:
    with TemporaryDirectory(prefix="ecgz-bench-") as folder:
        yield Path(folder)


def spread(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Does untimed work on every core."""
    with ProcessPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return list(pool.map(work, items))
