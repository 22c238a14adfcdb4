"""Recordings to and from the Record of the wfdb package."""

import datetime
import math
import re
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecgz.errors import ArgumentError
from ecgz.recording import Recording
from ecgz.signal import Signal

# In each of these formats the lowest sample marks a gap. Format 8 has no such sample.
FORMAT_BITS = {
    **dict.fromkeys(["80", "508"], 8),
    **dict.fromkeys(["310", "311"], 10),
    "212": 12,
    **dict.fromkeys(["16", "61", "160", "516"], 16),
    **dict.fromkeys(["24", "524"], 24),
    "32": 32,
}
WRITTEN_FORMATS = ("212", "16", "24", "32")
DEFAULT_RATE = 250.0  # WFDB's own, in Hz.


def from_wfdb(record: Any) -> Recording:
    """Takes a wfdb.Record, physical or digital, with smoothed or expanded frames."""
    columns, expanded = _columns(record)
    signals = [_signal(record, index, expanded) for index in range(len(columns))]
    return Recording(
        signals=signals,
        samples=[_steps(column, signal) for column, signal in zip(columns, signals, strict=True)],
        name=record.record_name or "",
        date=record.base_date,
        time=record.base_time,
        notes=tuple(record.comments or ()),
    )


def to_wfdb(recording: Recording) -> Any:
    """Makes a wfdb.Record with both digital and physical signals, expanded if rates differ."""
    import wfdb

    signals = recording.signals
    if not signals:
        raise ArgumentError("the recording has no signals")
    shares = [signal.frame_samples or 1 for signal in signals]
    shares = [share // math.gcd(*shares) for share in shares]
    frame_count = max(-(-len(s) // n) for s, n in zip(recording.samples, shares, strict=True))
    form = _narrowest_format(recording)
    digital = [
        _filled(samples, signal, frame_count * share, _invalid(form))
        for samples, signal, share in zip(recording.samples, signals, shares, strict=True)
    ]
    physical = [
        Signal(gain=signal.gain, baseline=signal.baseline, invalid=_invalid(form)).physical(samples)
        for samples, signal in zip(digital, signals, strict=True)
    ]

    expanded = max(shares) > 1
    date, time = _start(recording)
    record = wfdb.Record(
        record_name=re.sub(r"[^-\w]", "_", PurePath(recording.name).stem) or "record",
        n_sig=len(signals),
        fs=signals[0].rate / shares[0] or DEFAULT_RATE,
        sig_len=frame_count,
        base_date=date,
        base_time=time,
        comments=list(recording.notes),
        sig_name=[label or f"signal {index}" for index, label in enumerate(recording.labels)],
        units=[units or "NU" for units in recording.units],
        fmt=[form] * len(signals),
        samps_per_frame=shares,
        adc_gain=[signal.gain or 1.0 for signal in signals],
        baseline=[round(signal.baseline) for signal in signals],
    )
    if expanded:
        record.e_d_signal, record.e_p_signal = digital, physical
    else:
        record.d_signal, record.p_signal = np.stack(digital, axis=1), np.stack(physical, axis=1)
    if frame_count:
        record.set_d_features(expanded=expanded)
    record.set_defaults()
    return record


def _invalid(form: str) -> int:
    return -(1 << (FORMAT_BITS[form] - 1))


def _columns(record: Any) -> tuple[Sequence[NDArray[Any]], bool]:
    for name in ("e_d_signal", "e_p_signal", "d_signal", "p_signal"):
        if (signals := getattr(record, name, None)) is not None:
            expanded = name.startswith("e_")
            return (signals if expanded else list(signals.T)), expanded
    raise ArgumentError("the record holds no samples; read it with wfdb.rdrecord")


def _signal(record: Any, index: int, expanded: bool) -> Signal:
    def entry(name: str, default: Any) -> Any:
        values = getattr(record, name)
        return default if values is None or values[index] is None else values[index]

    form = entry("fmt", "32")
    invalid = _invalid(form if form in FORMAT_BITS else "32")
    share = entry("samps_per_frame", 1) if expanded else 1
    return Signal(
        label=entry("sig_name", ""),
        units=entry("units", ""),
        rate=(record.fs or 0) * share,
        gain=entry("adc_gain", 0.0),
        baseline=entry("baseline", 0),
        low=invalid + 1,
        high=-invalid - 1,
        invalid=invalid,
        frame_samples=share,
    )


def _steps(column: NDArray[Any], signal: Signal) -> NDArray[np.int64]:
    if column.dtype.kind != "f":
        return column
    if not signal.gain or np.isinf(column).any():
        raise ArgumentError("the record has no adc_gain or is not finite; compress its p_signal")
    steps = np.rint(column.astype(np.float64) * signal.gain + signal.baseline)
    return np.nan_to_num(steps, nan=signal.invalid or 0).astype(np.int64)


def _narrowest_format(recording: Recording) -> str:
    peak = max(
        np.abs(samples[samples != signal.invalid].astype(np.int64)).max(initial=0)
        for samples, signal in zip(recording.samples, recording.signals, strict=True)
    )
    return next((form for form in WRITTEN_FORMATS if peak < -_invalid(form)), "32")


def _filled(samples: NDArray[Any], signal: Signal, count: int, invalid: int) -> NDArray[np.int64]:
    """WFDB has whole frames, and its own sample for gaps."""
    filled = np.full(count, invalid, np.int64)
    np.copyto(filled[: len(samples)], samples, where=samples != signal.invalid)
    return filled


def _start(recording: Recording) -> tuple[datetime.date | None, datetime.time | None]:
    if recording.time is None:
        return None, None  # WFDB has no date without a time.
    start = datetime.datetime.combine(recording.date or datetime.date.min, recording.time)
    start += datetime.timedelta(seconds=recording.offset)
    return (start.date() if recording.date else None), start.time()
