"""Generalized variable projection, with the library's function systems or your own."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ecgz._arrays import checked_array, prepare_signal
from ecgz._library import Call, CData, ffi, lib, new_struct, set_field, to_dataclass, to_text, view
from ecgz.architecture import Architecture, custom_system, from_reals, to_reals
from ecgz.errors import ArgumentError
from ecgz.options import Simd, check_names, to_constant

if TYPE_CHECKING:
    from typing_extensions import Unpack

SystemName: TypeAlias = Literal["mt", "bspline", "hermite", "wavelet"]

CONSTANT_PREFIXES = {"search": "ECGZ_SEARCH_", "refinement": "ECGZ_REFINE_", "simd": "ECGZ_SIMD_"}
NO_BEAT = 2**64 - 1  # ECGZ_UNKNOWN


class FitOptions(TypedDict, total=False):
    """The fields of ecgz_fit_options, and `orders` and `start` for a built-in system."""

    orders: str | None
    start: ArrayLike | None
    penalties: ArrayLike | None
    alpha: float | None
    search: Literal["auto", "none", "pso", "mdpso", "hpso", "mdhpso"]
    swarm_size: int
    iterations: int
    runs: int
    hops: int
    seed: int
    refinement: Literal["none", "gauss-newton", "levenberg-marquardt"]
    finalists: int
    max_steps: int
    tolerance: float
    real_part_only: bool
    simd: Simd


@dataclass(frozen=True, eq=False)
class Fit:
    architecture: int
    """Its place in the list, from 0."""
    order: str
    """Of a built-in system, as in `orders`."""
    parameters: NDArray[Any]
    """Complex if they are poles."""
    coefficients: NDArray[Any]
    """Complex for "mt". Of all that fit equally well, those of the least norm."""
    indices: NDArray[np.intp] | None
    """For "wavelet", the place of each coefficient in the transform."""
    rank: int
    fitted: NDArray[np.float64] = field(repr=False)
    residual: NDArray[np.float64] = field(repr=False)
    residual_norm: float
    """With weights."""
    cost: float
    """That plus the penalties."""
    evaluations: int
    converged: bool


@dataclass(frozen=True, eq=False)
class Segment:
    first: int
    count: int
    beat: int | None
    """The sample of its QRS complex; None for a window."""
    fit: Fit | None
    """Of the samples less the line from the first to the last; None if there is a gap."""
    prdn: float


def fit(
    samples: ArrayLike,
    system: SystemName | Architecture | Sequence[Architecture] = "mt",
    weights: ArrayLike | None = None,
    **options: Unpack[FitOptions],
) -> Fit:
    """Finds the architecture, parameters and coefficients of the least cost.

    List the simplest architecture first. Each sample's error is multiplied by its weight.
    """
    values = checked_array(samples).astype(np.float64, copy=False)
    if values.ndim != 1 or (weights is not None and np.shape(weights) != values.shape):
        raise ArgumentError("the samples must be one row, and the weights as long")
    call = Call()
    functions = _system(call, system, options)
    result = call.make(
        "ecgz_fit_result",
        lib.ecgz_fit_result_free,
        lib.ecgz_fit,
        functions,
        call.array("double", values),
        ffi.NULL if weights is None else call.array("double", to_reals(weights, False)),
        len(values),
        _set(call, new_struct("ecgz_fit_options"), options),
    )
    return _fit(result, functions)


def fit_segments(
    samples: ArrayLike,
    rate: float,
    system: SystemName = "mt",
    *,
    cut: Literal["auto", "beats", "windows"] | None = None,
    window: int = 0,
    threads: int = 0,
    **options: Unpack[FitOptions],
) -> list[Segment]:
    """Fits each `window` of so many samples, or without one each beat of the signal.

    A signal without beats is cut into seconds. With `cut="auto"`, `window` is for such a one only.
    """
    call = Call()
    functions = _system(call, system, options)
    segments = []

    def visit(_context: CData, segment: CData) -> bool:
        beat = None if segment.beat == NO_BEAT else segment.beat
        found = _fit(segment.fit, functions) if segment.fit else None
        segments.append(to_dataclass(Segment, segment, beat=beat, fit=found))
        return True

    cutting = new_struct("ecgz_segment_options")
    cutting.cut = to_constant("ECGZ_CUT_", "cut", cut or ("windows" if window else "auto"))
    cutting.visit = call.callback("ecgz_segment_visitor", visit, False)
    set_field(cutting, "window", window)
    set_field(cutting, "threads", threads)
    quick = new_struct("ecgz_fit_options")
    lib.ecgz_fit_options_quick(quick)
    signal = prepare_signal(call, samples, rate)
    call.run(lib.ecgz_fit_segments, functions, *signal, cutting, _set(call, quick, options))
    return segments


def _system(
    call: Call, system: str | Architecture | Sequence[Architecture], options: Mapping[str, Any]
) -> CData:
    check_names(options, FitOptions, "fitting")
    if not isinstance(system, str):
        if options.get("orders") is not None or options.get("start") is not None:
            raise ArgumentError("orders and start are for the built-in systems")
        return custom_system(call, [system] if isinstance(system, Architecture) else system)
    struct = new_struct("ecgz_system")
    call.run(lib.ecgz_system_from_name, call.text(system), ffi.addressof(struct, "kind"))
    struct.orders = call.text(options.get("orders"))
    if options.get("start") is not None:
        start = to_reals(options["start"], struct.kind == lib.ECGZ_SYSTEM_MT)
        struct.start, struct.start_count = call.array("double", start), len(start)
    return struct


def _set(call: Call, struct: CData, options: Mapping[str, Any]) -> CData:
    for name, value in options.items():
        if value is None or name in ("orders", "start"):
            continue
        if name == "penalties":
            penalties = to_reals(value, False)
            struct.penalties, struct.penalty_count = call.array("double", penalties), len(penalties)
        elif name in CONSTANT_PREFIXES:
            setattr(struct, name, to_constant(CONSTANT_PREFIXES[name], name, value))
        else:
            set_field(struct, name, value)
    return struct


def _fit(result: CData, system: CData) -> Fit:
    is_mt = system.kind == lib.ECGZ_SYSTEM_MT
    has_poles = is_mt or system.domain == lib.ECGZ_DOMAIN_DISC
    count = result.function_count
    return to_dataclass(
        Fit,
        result,
        order=to_text(result.order),
        parameters=from_reals(result.parameters, result.parameter_count, has_poles),
        coefficients=from_reals(result.coefficients, count, is_mt),
        indices=view(result.indices, count, np.intp).copy() if result.indices else None,
        fitted=from_reals(result.fitted, result.sample_count, False),
        residual=from_reals(result.residual, result.sample_count, False),
    )
