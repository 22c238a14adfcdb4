"""A record's first lead through a lossy codec: the size, and the error of what comes back."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from command import ECGZ, compress, run
from corpus import SAMPLE_BITS, Record, Samples, scratch, write_record


class Trial(NamedTuple):
    ratio: float  # Against SAMPLE_BITS a sample.
    prdn: float  # Of the whole record, in percent like the next.
    beat_prdn: float  # The mean over the beats.


def judge(record: Record, size: int, restored: Samples) -> Trial:
    original = record.lead.astype(float)
    squares = (original - restored) ** 2
    starts = record.beat_starts

    def by_beat(values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, starts)[:-1]

    energies = by_beat(original**2) - by_beat(original) ** 2 / np.diff(starts)
    return Trial(
        ratio=len(original) * SAMPLE_BITS / 8 / size,
        prdn=100 * float(np.sqrt(squares.mean() / original.var())),
        beat_prdn=100 * float(np.sqrt(by_beat(squares) / energies).mean()),
    )


def try_ecgz(record: Record, options: str) -> Trial:
    with scratch() as folder:
        archive, restored = folder / "packed.ecgz", folder / "restored.raw"
        size = compress(write_record(folder / f"{record.name}.hea", record.lead), archive, options)
        run(ECGZ, "decompress", archive, "-o", restored, "--format=raw", "--raw-bits=16", "-T1")
        return judge(record, size, np.fromfile(restored, "<i2"))


def mean_trial(trials: Sequence[Trial]) -> Trial:
    return Trial(*np.mean(trials, axis=0))


def interpolate(trials: Sequence[Trial], prdn: float) -> Trial:
    """The trial that lies at `prdn` on straight lines between the logarithms of the others."""
    logs = np.log(sorted(trials, key=lambda trial: trial.prdn))
    if not logs[0, 1] <= np.log(prdn) <= logs[-1, 1]:
        raise SystemExit(f"a peer's settings do not span PRDN {prdn}: {trials}")
    return Trial(*(float(np.exp(np.interp(np.log(prdn), logs[:, 1], column))) for column in logs.T))
