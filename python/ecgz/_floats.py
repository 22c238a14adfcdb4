"""Floats to the integers that the library codes, in such a way that targets hold on the floats."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ecgz._library import lib
from ecgz.errors import ArgumentError
from ecgz.options import AMOUNTS, TARGETS, Quantity, has_target
from ecgz.signal import HIGHEST, Signal, units_per_volt

Floats: TypeAlias = NDArray[np.floating[Any]]

DEFAULT_TARGETS = {"prdn": 4, "rms_error": Quantity(25e-6, lib.ECGZ_UNIT_VOLTS)}
STEERED_BY_ALPHA = ("basic", "aligned")

COARSE_BITS, FINE_BITS = 20, 30  # Of the grids for values that came from no converter.
NEGLIGIBLE_SHARE = 1e-3
LEAST_SHARE = 1e-9  # The library rounds a bound that is this near a whole step up to that step.
GAIN_DIGITS = (3, 6, 9, 12, 17)
DECIMALS = range(10)
GRID_PROBES = 64  # Values that a grid must fit before it is tried on all.


class Column(NamedTuple):
    signal: Signal
    samples: NDArray[np.int32]
    share: float
    """How much of the tightest target the rounding may have used, from 0 to 1."""


def with_default_targets(options: Mapping[str, Any]) -> Mapping[str, Any]:
    """The library's defaults must allow for the rounding too, so they are spelled out."""
    if has_target(options) or options.get("lossless") or options.get("method") in STEERED_BY_ALPHA:
        return options
    return {**options, **DEFAULT_TARGETS}


def quantize(values: Floats, signal: Signal, options: Mapping[str, Any]) -> Column | None:
    """None if no grid of 32 bits is fine enough."""
    valid = values[~np.isnan(values)]
    if not np.isfinite(valid).all():
        return None
    grid = signal if signal.gain else _find_grid(np.unique(valid), signal)
    if grid and _lies_on(valid, grid):
        share = 0.0 if options.get("lossless") else _share(valid, grid, options)
        return _column(values, grid, share) if share < 1 else _column(values, _exact(grid), 0.0)
    if options.get("lossless"):
        return None

    grid = grid or _binary_grid(valid, signal, COARSE_BITS)
    if not signal.gain and _share(valid, grid, options) > NEGLIGIBLE_SHARE:
        grid = _binary_grid(valid, signal, FINE_BITS)
    share = _share(valid, grid, options)
    return _column(values, grid, share) if share < 1 and _fits(valid, grid) else None


def tighten(options: Mapping[str, Any], columns: Sequence[Column]) -> dict[str, Any]:
    """The options with what rounding has left of each target."""
    left = 1 - max(LEAST_SHARE, *(column.share for column in columns))
    tightened = dict(options)
    for name in TARGETS:
        if (target := options.get(name)) is not None:
            tightened[name] = (
                Quantity(target.value * left, target.unit) if name in AMOUNTS else target * left
            )
    return tightened


def refusal(values: Floats) -> ArgumentError:
    if np.isinf(values).any():
        return ArgumentError("the array holds infinities; mark gaps with NaN, or use lossless=True")
    return ArgumentError(
        "rounding the floats to 32-bit steps of that gain would by itself miss the target; "
        "loosen it, leave gain out, or use lossless=True"
    )


def _exact(grid: Signal) -> Signal:
    return replace(grid, exact=True)


def _steps(values: Floats, grid: Signal) -> NDArray[np.float64]:
    with np.errstate(over="ignore", invalid="ignore"):
        return np.rint(values.astype(np.float64) * grid.gain + grid.baseline)


def _restored(valid: Floats, grid: Signal) -> NDArray[np.float64]:
    return (_steps(valid, grid) - grid.baseline) / grid.gain


def _fits(valid: Floats, grid: Signal) -> bool:
    return bool((np.abs(_steps(valid, grid)) < HIGHEST).all())


def _lies_on(valid: Floats, grid: Signal) -> bool:
    with np.errstate(over="ignore"):
        return _fits(valid, grid) and np.array_equal(
            _restored(valid, grid).astype(valid.dtype), valid
        )


def _column(values: Floats, grid: Signal, share: float) -> Column:
    steps = _steps(values, grid)
    gaps = np.isnan(steps)
    low, high = (0, 0) if gaps.all() else (int(np.nanmin(steps)), int(np.nanmax(steps)))
    steps[gaps] = low - 1
    signal = replace(grid, low=low, high=high, invalid=low - 1 if gaps.any() else None)
    return Column(signal, steps.astype(np.int32), share)


def _find_grid(levels: Floats, signal: Signal) -> Signal | None:
    """The converter's grid that the sorted, distinct values came from, if they did."""
    if len(levels) < 2:
        return replace(signal, gain=1.0, baseline=-float(levels.sum()))
    probes = levels[:: 1 + len(levels) // GRID_PROBES]
    for gain in sorted(set(_likely_gains(levels.astype(np.float64)))):
        grid = replace(signal, gain=gain)
        if _lies_on(probes, grid) and _lies_on(levels, grid):
            return grid
    return None


def _likely_gains(levels: NDArray[np.float64]) -> Iterator[float]:
    with np.errstate(all="ignore"):
        distances = np.diff(levels)
        gain = np.rint(distances / distances.min()).sum() / (levels[-1] - levels[0])
    if 0 < gain < math.inf:
        yield from (float(f"{gain:.{digits}g}") for digits in GAIN_DIGITS)
    yield from (10.0**decimals for decimals in DECIMALS)


def _binary_grid(valid: Floats, signal: Signal, bits: int) -> Signal:
    _, exponent = math.frexp(float(np.abs(valid).max()))
    largest = np.finfo(np.float64).maxexp - 1
    return replace(signal, gain=math.ldexp(1.0, min(bits - exponent, largest)))


def _share(valid: Floats, grid: Signal, options: Mapping[str, Any]) -> float:
    if not len(valid) or not has_target(options):
        return 0.0
    # In units of the peak, so that no square overflows.
    peak = float(np.abs(valid).max()) or 1.0
    values = valid.astype(np.float64) / peak
    rounding = np.abs(_restored(valid, grid) / peak - values)
    # Restored values are rounded once more, to the array's type.
    rounding += max(np.finfo(valid.dtype).eps / 2, 4 * np.finfo(np.float64).eps)
    rms = _rms(rounding)

    # A percentage loses twice: the norm that the library sees is off by the rounding too.
    def percent(name: str, norm: float) -> tuple[float, float]:
        return rms * (1 + options[name] / 100), norm * options[name] / 100

    def amount(name: str) -> float:
        target: Quantity = options[name]
        if target.unit != lib.ECGZ_UNIT_VOLTS:
            return target.value / peak
        per_volt = units_per_volt(grid.units)
        return target.value * per_volt / peak if per_volt else math.inf

    used_and_allowed = {
        "prdn": lambda: percent("prdn", float(values.std())),
        "prd": lambda: percent("prd", _rms(values)),
        "rms_error": lambda: (rms, amount("rms_error")),
        "max_error": lambda: (float(rounding.max()), amount("max_error")),
    }
    pairs = [used_and_allowed[name]() for name in TARGETS if options.get(name) is not None]
    return max(float(used / allowed) if allowed > 0 else math.inf for used, allowed in pairs)


def _rms(values: NDArray[np.float64]) -> float:
    return math.sqrt(np.mean(np.square(values)))
