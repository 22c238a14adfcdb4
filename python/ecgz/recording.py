"""Signals in memory, with their samples."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecgz.errors import ArgumentError
from ecgz.signal import Signal


@dataclass(frozen=True, kw_only=True, eq=False)
class Header:
    """All of a recording but its samples."""

    signals: Sequence[Signal]
    name: str = ""
    date: datetime.date | None = None
    time: datetime.time | None = None
    """Local time at the start of the whole recording."""
    offset: float = 0.0
    """Seconds from that start to the first sample here."""
    notes: Sequence[str] = ()

    @property
    def labels(self) -> list[str]:
        return [signal.label for signal in self.signals]

    @property
    def units(self) -> list[str]:
        return [signal.units for signal in self.signals]

    @property
    def rates(self) -> list[float]:
        return [signal.rate for signal in self.signals]

    def __contains__(self, label: object) -> bool:
        return label in self.labels

    def index(self, signal: str | int) -> int:
        """The number, from 0, of a signal that is given by its label or its number."""
        count = len(self.signals)
        if not isinstance(signal, str):
            if not -count <= signal < count:
                raise IndexError(f"there is no signal {signal}; the labels are {self.labels}")
            return range(count)[signal]
        if signal not in self.labels:
            raise KeyError(f"no signal is labelled {signal!r}; the labels are {self.labels}")
        return self.labels.index(signal)


@dataclass(frozen=True, kw_only=True, eq=False)
class Recording(Header):
    """`recording["MLII"]` or `recording[0]` is one signal in its units, with NaN for gaps."""

    samples: Sequence[NDArray[np.integer]] = field(repr=False)
    """An array for each signal, in converter steps."""

    def __post_init__(self) -> None:
        if len(self.samples) != len(self.signals):
            raise ArgumentError(
                f"there are {len(self.samples)} arrays of samples for {len(self.signals)} signals"
            )

    def __getitem__(self, signal: str | int) -> NDArray[np.float64]:
        index = self.index(signal)
        return self.signals[index].physical(self.samples[index])

    def digital(self) -> NDArray[np.int32]:
        """The samples as a table with a column for each signal."""
        return _table(self.samples)

    def physical(self) -> NDArray[np.float64]:
        """Likewise in the signals' units, with NaN for gaps."""
        return _table([self[index] for index in range(len(self.signals))])


def _table(columns: Sequence[NDArray[Any]]) -> NDArray[Any]:
    if len({len(column) for column in columns}) > 1:
        raise ArgumentError(
            "the signals differ in length, so they make no table; "
            "use ecgz.open to read them, and take one at a time"
        )
    return np.stack(columns, axis=1) if len(columns) else np.empty((0, 0), np.int32)
