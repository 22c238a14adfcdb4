"""The keyword options, and their way into the library's structs. None stands for the default."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from ecgz._library import Call, CData, ffi, lib, new_struct, set_field, to_text
from ecgz.errors import ArgumentError

Method: TypeAlias = Literal["codebook", "basic", "aligned", "bspline", "hermite", "awt", "awpt"]
FileFormat: TypeAlias = Literal["wfdb", "edf", "csv", "raw"]
Simd: TypeAlias = Literal["best", "portable", "avx2", "avx512"]
Amount: TypeAlias = float | str  # In the samples' own unit, or in volts as in "25uV".

PER_VOLT = {"": 1.0, "m": 1e3, "u": 1e6, "µ": 1e6, "μ": 1e6, "n": 1e9}
VOLTAGE = re.compile(rf"\s*((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([{''.join(PER_VOLT)}]?)V\s*")
TARGETS = ("prdn", "prd", "rms_error", "max_error")


class WorkOptions(TypedDict, total=False):
    """Those that never change a result."""

    threads: int
    simd: Simd
    progress: Callable[[int, int], object] | None


class CodecOptions(WorkOptions, total=False):
    """The fields of ecgz_options."""

    method: Method
    level: int
    prdn: float | None
    prd: float | None
    rms_error: Amount | None
    max_error: Amount | None
    lossless: bool
    block_seconds: float | None
    seed: int
    beat_model: bool
    rational_shapes: bool
    beat_modes: bool
    tones: bool
    lead_prediction: bool
    alpha: float
    swarm_size: int
    iterations: int
    pole_bits: int
    coefficient_bits: int
    polish: bool
    architectures: str | None


class DecodeOptions(WorkOptions, total=False):
    """The fields of ecgz_decode_options."""

    salvage: bool
    max_samples: int


class FileOptions(WorkOptions, total=False):
    """The fields of ecgz_file_options, with `start` and `stop` for its `from` and `to`."""

    force: bool
    signals: Sequence[str | int] | str | None
    start: float | None
    stop: float | None
    format: FileFormat | None
    salvage: bool
    rate: float | None
    delimiter: str | None
    decimal_mark: str | None
    encoding: str | None
    time_column: str | None
    raw_signals: int
    raw_bits: int
    raw_gain: float
    outside_files: bool
    warning: Callable[[str], object] | None


class CompressFileOptions(CodecOptions, FileOptions, total=False):
    """Both kinds at once."""


def check_names(options: Mapping[str, object], allowed: type, place: str) -> None:
    for name in options:
        if name not in allowed.__annotations__:
            raise TypeError(f"{name!r} is not an option for {place}")


def has_target(options: Mapping[str, object]) -> bool:
    return any(options.get(name) is not None for name in TARGETS)


def volts(amount: str) -> float:
    if not (match := VOLTAGE.fullmatch(amount)):
        raise ArgumentError(f"{amount!r} is not a voltage such as '25uV'")
    return float(match[1]) / PER_VOLT[match[2]]


def to_constant(prefix: str, name: str, value: str) -> int:
    """The number of the constant `prefix` + `value`, which is given for the option `name`."""
    known = [word.removeprefix(prefix).lower() for word in dir(lib) if word.startswith(prefix)]
    if value not in known:
        raise ArgumentError(f"{name} cannot be {value!r}; the choices are {', '.join(known)}")
    return int(getattr(lib, prefix + value.upper()))


def format_name(number: int) -> str | None:
    return to_text(lib.ecgz_file_format_name(number)) or None


def codec_options(call: Call, options: Mapping[str, Any], unit: int = 0) -> CData:
    """`unit` is the ecgz_unit of an error that is given as a plain number."""
    return _fill(call, "ecgz_options", CodecOptions, options, unit)


def decode_options(call: Call, options: Mapping[str, Any]) -> CData:
    return _fill(call, "ecgz_decode_options", DecodeOptions, options)


def file_options(call: Call, options: Mapping[str, Any]) -> CData:
    struct = _fill(call, "ecgz_file_options", FileOptions, options)
    struct.warning = call.warning(options.get("warning"))
    return struct


def _fill(call: Call, ctype: str, kind: type, options: Mapping[str, Any], unit: int = 0) -> CData:
    struct = call.keep(new_struct(ctype))
    struct.progress = call.progress(options.get("progress"))
    for name, value in options.items():
        if (
            name in kind.__annotations__
            and name not in ("progress", "warning")
            and value is not None
        ):
            field = {"start": "from", "stop": "to"}.get(name, name)
            set_field(struct, field, _to_c(call, name, value, unit))
    return struct


def _to_c(call: Call, name: str, value: Any, unit: int) -> object:
    # The library would take -1 as "not given".
    if name in (*TARGETS, "start", "stop") and not isinstance(value, str) and value < 0:
        raise ArgumentError(f"{name} cannot be negative")
    match name:
        case "method":
            method = ffi.new("ecgz_method *")
            call.run(lib.ecgz_method_from_name, call.text(value), method)
            return method[0]
        case "format":
            return to_constant("ECGZ_FILE_", name, value)
        case "simd":
            return to_constant("ECGZ_SIMD_", name, value)
        case "rms_error" | "max_error":
            return (volts(value), lib.ECGZ_UNIT_VOLTS) if isinstance(value, str) else (value, unit)
        case "delimiter" | "decimal_mark":
            return value.encode()
        case "signals" if not isinstance(value, str):
            return call.text(",".join(map(str, value)))
        case "signals" | "architectures" | "encoding" | "time_column":
            return call.text(str(value))
    return value
