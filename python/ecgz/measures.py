"""How far a restored signal is from its original, and where its beats are."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ecgz._arrays import checked_array, prepare_signal, to_rows
from ecgz._library import (
    Call,
    CData,
    PathLike,
    ffi,
    is_path,
    lib,
    new_struct,
    to_dataclass,
    to_text,
    view,
)
from ecgz.errors import ArgumentError
from ecgz.options import OpenOptions, check_names, file_options, to_number

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Measures:
    """Gaps are left out of every figure. A figure is NaN where there is nothing to measure."""

    label: str
    sample_count: int
    """Valid in both signals."""
    invalid_count: int
    """Invalid in both."""
    unpaired_count: int
    """Valid in only one."""
    prd: float
    prdn: float
    wwprd: float
    rms_error: float
    max_error: float
    """Both in an array's own unit, or in a file's converter steps."""
    beat_count: int
    beat_prdn: float
    """The mean over the beats."""
    worst_beat_prdn: float
    prdn_grade: str | None
    """From "excellent" to "bad"."""
    wwprd_grade: str | None
    ratio: float
    """Of the whole archive, if a file is compared with one."""
    qs: float
    qsn: float
    """The ratio over the PRD, and over the PRDN."""


def compare(
    original: ArrayLike | PathLike,
    restored: ArrayLike | PathLike,
    *,
    axis: int | None = None,
    bits: float | None = None,
    **options: Unpack[OpenOptions],
) -> list[Measures]:
    """The measures of each signal of two arrays, or of two recordings or archives on disk.

    Arrays have time along `axis`, by default the first, and need `rate` for the figures by beat.
    With `bits`, an archive's ratio is taken against so many a sample, not against the files.
    """
    if is_path(original) and is_path(restored):
        if axis is not None:
            raise TypeError("'axis' is not an option for comparing files")
        return _compare_files(original, restored, bits or 0, options)
    if is_path(original) or is_path(restored):
        raise ArgumentError("an array cannot be compared with a file; read it with ecgz.open")
    if bits is not None or options.keys() - {"rate"}:
        raise TypeError("'axis' and 'rate' are the only options for comparing arrays")
    first, second = (
        checked_array(each).astype(np.float64, copy=False) for each in (original, restored)
    )
    if first.shape != second.shape:
        raise ArgumentError(f"arrays of shapes {first.shape} and {second.shape} do not pair up")
    pairs = zip(to_rows(first, axis), to_rows(second, axis or 0), strict=True)
    return [_compare_rows(*pair, options.get("rate") or 0.0) for pair in pairs]


def find_beats(samples: ArrayLike, rate: float) -> NDArray[np.int64]:
    """The sample numbers of the QRS complexes in one lead, at 100 to 2000 Hz."""
    call = Call()
    beats, count = ffi.new("uint64_t **"), ffi.new("size_t *")
    call.run(lib.ecgz_find_beats, *prepare_signal(call, samples, rate), beats, count)
    try:
        return view(beats[0], count[0], np.uint64).astype(np.int64)
    finally:
        lib.ecgz_free(beats[0])


def _compare_rows(original: NDArray[Any], restored: NDArray[Any], rate: float) -> Measures:
    call, struct = Call(), new_struct("ecgz_measures")
    rows = call.array("double", original), call.array("double", restored)
    call.run(lib.ecgz_measure_real, rate, *rows, len(original), struct)
    return _measures(struct, label="", ratio=math.nan, qs=math.nan, qsn=math.nan)


def _compare_files(
    original: PathLike, other: PathLike, bits: float, options: Mapping[str, Any]
) -> list[Measures]:
    check_names(options, OpenOptions, "comparing files")
    call = Call()
    arguments = call.text(original), call.text(other), file_options(call, options)
    measuring = new_struct("ecgz_compare_options")
    measuring.original_bits = to_number("bits", bits)
    with call.make(
        "ecgz_comparer", lib.ecgz_comparer_free, lib.ecgz_comparer_open, *arguments
    ) as comparer:
        call.run(lib.ecgz_comparer_measure, comparer, measuring)
        comparison = lib.ecgz_comparer_comparison(comparer)
        return [
            _measures(
                pair.measures,
                label=to_text(pair.signal.label),
                ratio=comparison.ratio,
                qs=pair.qs,
                qsn=pair.qsn,
            )
            for pair in (comparison.pairs[index] for index in range(comparison.pair_count))
        ]


def _measures(struct: CData, **others: object) -> Measures:
    return to_dataclass(
        Measures,
        struct,
        prdn_grade=_grade(lib.ECGZ_GRADED_PRDN, struct.prdn),
        wwprd_grade=_grade(lib.ECGZ_GRADED_WWPRD, struct.wwprd),
        **others,
    )


def _grade(measure: int, percent: float) -> str | None:
    return to_text(lib.ecgz_grade_name(lib.ecgz_grade_of(measure, percent))) or None
