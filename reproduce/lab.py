"""Runs the built programs on the MIT-BIH records, and keeps what they gave."""

import hashlib
import json
import os
import tempfile
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np
from command import ECGZ, compress, run
from corpus import RATE_HZ, SAMPLE_BITS, STEPS_PER_MV, Record, read_record, scratch
from trials import judge

Key = TypeVar("Key")
Value = TypeVar("Value")


@dataclass(frozen=True)
class Trial:
    """A record's first lead through a method. Errors are percentages."""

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


def write_bare_lead(record: Record, folder: Path) -> Path:
    """The header is the shortest that will do, since its bytes count in the ratio."""
    header, samples = (folder / f"{record.name}{suffix}" for suffix in (".hea", ".dat"))
    record.lead.tofile(samples)
    header.write_text(
        f"{record.name} 1 {RATE_HZ} {len(record.lead)}\n"
        f"{samples.name} 16 {STEPS_PER_MV} {SAMPLE_BITS} 1024\n"
    )
    return header


def measure(record: Record, options: str) -> Trial:
    with scratch() as folder:
        original, archive = write_bare_lead(record, folder), folder / "packed.ecgz"
        size = compress(original, archive, options)
        restored = folder / "out" / original.name
        run(ECGZ, "decompress", archive, "-o", restored.parent, "--threads", 1)
        (whole,) = json.loads(run(ECGZ, "compare", original, restored, "--json"))["signals"]
        judged = judge(record, size, np.fromfile(restored.with_suffix(".dat"), "<i2"))
    return Trial(judged.ratio, judged.beat_prdn, whole["prdn"], whole["prd"], whole["wwprd"])


class Lab:
    def __init__(self, names: Iterable[str], notes: Path) -> None:
        """Each result is kept in the folder `notes`, and taken from there if it is asked again."""
        self.notes = notes
        self.records = {name: read_record(name) for name in names}

    def noted(self, question: object, answer: Callable[[], str]) -> str:
        note = self.notes / hashlib.sha256(repr(question).encode()).hexdigest()
        if not note.exists():
            with tempfile.NamedTemporaryFile("w", dir=self.notes, delete=False) as draft:
                draft.write(answer())
            Path(draft.name).replace(note)
        return note.read_text()

    def trial(self, record: Record, method: str, *options: object) -> Trial:
        words = " ".join(map(str, ["--method", method, *options]))
        question = record.name, len(record.frames), words
        answer = self.noted(question, lambda: json.dumps(vars(measure(record, words))))
        return Trial(**json.loads(answer))
