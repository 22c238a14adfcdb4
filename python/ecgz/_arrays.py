"""Arrays to recordings and back."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ecgz import _floats
from ecgz._library import Call, CData, lib, warn
from ecgz._notes import Layout
from ecgz.errors import ArgumentError, FormatError
from ecgz.options import AMOUNTS, TARGETS, CodecOptions, to_number, to_quantity
from ecgz.recording import Header, Recording
from ecgz.signal import HIGHEST, LOWEST, Signal, signal_to_c, units_per_volt

SIGNAL_FIELDS = {
    "rate": "rate",
    "labels": "label",
    "units": "units",
    "gain": "gain",
    "baseline": "baseline",
    "invalid": "invalid",
}

MANY_SIGNALS = 256  # More, and more than each has samples, suggest the wrong axis.
ANALYSIS_PRD = 0.1  # Percent. It chooses the grid for floats that are analysed, not compressed.


class Description(TypedDict, total=False):
    """What an array does not say of itself. One value serves all signals; a list has one each."""

    axis: int
    rate: float | None
    labels: Sequence[str] | str | None
    units: Sequence[str] | str | None
    gain: Sequence[float] | float | None
    baseline: Sequence[float] | float | None
    invalid: Sequence[int] | int | None


class ArrayOptions(Description, CodecOptions, total=False):
    """Both kinds at once."""


class Prepared(NamedTuple):
    """An array as the library takes it."""

    recording: Recording
    layout: Layout
    options: Mapping[str, Any]


def prepare(source: ArrayLike, options: Mapping[str, Any]) -> Prepared:
    array = checked_array(source)
    rows = to_rows(array, options.get("axis"))
    shape = list(array.shape)
    shape[options.get("axis") or 0] = -1
    layout = Layout(array.dtype, tuple(shape))

    signals, is_float = _describe(len(rows), options), array.dtype.kind == "f"
    options = {**options, **checked_targets(options, signals, is_float)}
    return (_from_floats if is_float else _from_integers)(rows, signals, layout, options)


def to_rows(array: NDArray[Any], axis: int | None) -> NDArray[Any]:
    """A row for each signal. `axis` is that of time, if the caller named it."""
    if axis is not None and not -array.ndim <= axis < array.ndim:
        raise ArgumentError(f"an array of shape {array.shape} has no axis {axis}")
    rows = np.moveaxis(array, axis or 0, -1)
    count = math.prod(rows.shape[:-1])
    if not 0 < count <= lib.ECGZ_MAX_SIGNALS:
        raise ArgumentError(
            f"with time along axis {axis or 0}, an array of shape {array.shape} holds {count} "
            f"signals; it must hold 1 to {lib.ECGZ_MAX_SIGNALS}"
        )
    if axis is None and count > max(MANY_SIGNALS, rows.shape[-1]) and array.size:
        warn(
            f"an array of shape {array.shape} is taken as {count} signals of {len(array)} "
            "samples; give `axis`, that of time"
        )
    return rows.reshape(count, rows.shape[-1])


def prepare_signal(call: Call, source: ArrayLike, rate: float) -> tuple[CData, CData, int]:
    """One signal as the three arguments that the library takes for it."""
    if np.ndim(source) != 1:
        raise ArgumentError("the samples must be those of one signal, in one row")
    recording = prepare(source, {"rate": rate, "prd": ANALYSIS_PRD}).recording
    samples = to_samples(recording.samples[0])
    return signal_to_c(call, recording.signals[0]), call.array("int32_t", samples), len(samples)


def restore(recording: Recording, layout: Layout) -> NDArray[Any]:
    if layout.bits:
        table = recording.digital().astype("<i4").view(_wide_float(layout))
    else:
        table = recording.physical() if layout.dtype.kind == "f" else recording.digital()
    others = [length for length in layout.shape if length >= 0]
    if table.shape[1] != math.prod(others):
        raise FormatError("the stream's signals do not fill the array that it describes")
    array = np.moveaxis(table.reshape(len(table), *others), 0, layout.shape.index(-1))
    return np.ascontiguousarray(array, layout.dtype)


def to_samples(values: ArrayLike) -> NDArray[np.int32]:
    array = np.asarray(values)
    if array.dtype.kind not in "iu" or array.ndim != 1:
        raise ArgumentError(f"samples must be a row of integers, not {array.dtype}{array.shape}")
    if len(array) and not LOWEST <= int(array.min()) <= int(array.max()) <= HIGHEST:
        raise ArgumentError("the integers do not fit in 32 bits with a sign")
    return np.ascontiguousarray(array, np.int32)


def checked_array(source: ArrayLike) -> NDArray[Any]:
    if isinstance(source, np.ma.MaskedArray):
        raise ArgumentError("a mask is not taken; fill the gaps with NaN or with `invalid`")
    if isinstance(source, Header):
        raise ArgumentError(f"an array is needed, not a {type(source).__name__}")
    array = np.asarray(source)
    if array.dtype.kind not in "iuf" or array.itemsize > np.dtype(np.float64).itemsize:
        raise ArgumentError(f"the array must hold integers or floats, not {array.dtype}")
    if not array.ndim:
        raise ArgumentError("the array has no axis for time")
    return array


def _describe(count: int, options: Mapping[str, Any]) -> list[Signal]:
    fields: list[dict[str, Any]] = [{} for _ in range(count)]
    for option, name in SIGNAL_FIELDS.items():
        if (given := options.get(option)) is None:
            continue
        values = list(given) if np.ndim(given) else [given] * count
        if len(values) != count:
            raise ArgumentError(f"{option} has {len(values)} entries for {count} signals")
        for signal, value in zip(fields, values, strict=True):
            signal[name] = value
    return [Signal(**signal) for signal in fields]


def checked_targets(
    options: Mapping[str, Any], signals: Sequence[Signal], is_float: bool
) -> dict[str, Any]:
    """Those that are given, as floats and Quantities. One that would bind no signal is refused."""
    given = {name: options[name] for name in TARGETS if options.get(name) is not None}
    targets: dict[str, Any] = {}
    for name, target in given.items():
        if name not in AMOUNTS:
            targets[name] = to_number(name, target)
            continue
        own_unit = lib.ECGZ_UNIT_PHYSICAL if is_float else lib.ECGZ_UNIT_STEPS
        targets[name] = amount = to_quantity(name, target, own_unit)
        scaled = [signal for signal in signals if is_float or signal.gain]
        if amount.unit != own_unit and not scaled:
            raise ArgumentError(f"{name}={target!r} needs the gain of the integers")
        if amount.unit == lib.ECGZ_UNIT_VOLTS and not any(units_per_volt(s.units) for s in scaled):
            raise ArgumentError(f"{name}={target!r} needs units that are a voltage, such as 'mV'")
    return targets


def _from_integers(
    rows: NDArray[Any], signals: list[Signal], layout: Layout, options: Mapping[str, Any]
) -> Prepared:
    limits = np.iinfo(rows.dtype)
    low, high = max(limits.min, LOWEST), min(limits.max, HIGHEST)
    signals = [replace(signal, low=low, high=high) for signal in signals]
    return Prepared(Recording(signals=signals, samples=list(rows)), layout, options)


def _from_floats(
    rows: NDArray[Any], signals: list[Signal], layout: Layout, options: Mapping[str, Any]
) -> Prepared:
    if options.get("invalid") is not None:
        raise ArgumentError("invalid is for integers; mark the gaps in floats with NaN")
    options = _floats.with_default_targets(options)
    columns = []
    for row, signal in zip(rows, signals, strict=True):
        if column := _floats.quantize(row, signal, options):
            columns.append(column)
        elif options.get("lossless") or not (signal.gain or np.isinf(row).any()):
            return _from_bits(rows, signals, layout, options)
        else:
            raise _floats.refusal(row)
    recording = Recording(
        signals=[column.signal for column in columns],
        samples=[column.samples for column in columns],
    )
    return Prepared(recording, layout, _floats.tighten(options, columns))


def _wide_float(layout: Layout) -> str:
    return f"<f{max(layout.dtype.itemsize, 4)}"


def _from_bits(
    rows: NDArray[Any], signals: list[Signal], layout: Layout, options: Mapping[str, Any]
) -> Prepared:
    """The last resort for floats that lie on no grid and allow no rounding to one."""
    words = np.ascontiguousarray(rows.T, _wide_float(layout)).view("<i4").T
    signals = [
        Signal(label=signal.label, units="float bits", rate=signal.rate, exact=True)
        for signal in signals
        for _ in range(len(words) // len(rows))
    ]
    recording = Recording(signals=signals, samples=list(words))
    return Prepared(recording, replace(layout, bits=True), options)
