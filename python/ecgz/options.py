"""The keyword options, and their way into the library's structs. None stands for the default."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, SupportsFloat, TypeAlias, TypedDict

from ecgz._library import Call, CData, ffi, lib, new_struct, set_field, to_text
from ecgz.errors import ArgumentError

Method: TypeAlias = Literal["codebook", "basic", "aligned", "bspline", "hermite", "awt", "awpt"]
FileFormat: TypeAlias = Literal["wfdb", "edf", "csv", "raw"]
Simd: TypeAlias = Literal["best", "portable", "avx2", "avx512"]
Amount: TypeAlias = float | str  # In the samples' own unit, or as in "25uV" or "0.5units".

PER_VOLT = {"v": 1.0, "mv": 1e3, "uv": 1e6, "µv": 1e6, "μv": 1e6, "nv": 1e9}
AMOUNT = re.compile(rf"\s*((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*({'|'.join(PER_VOLT)}|units)\s*")
AMOUNTS = ("rms_error", "max_error")
TARGETS = ("prdn", "prd", *AMOUNTS)


class Quantity(NamedTuple):
    """An ecgz_amount."""

    value: float
    unit: int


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


class PartOptions(WorkOptions, total=False):
    """The fields of ecgz_file_options that both reading and restoring take."""

    signals: Sequence[str | int] | str | int | None
    start: float | None
    stop: float | None
    rate: float | None
    raw_bits: int
    warning: Callable[[str], object] | None


class InputOptions(PartOptions, total=False):
    """With what a recording may leave open."""

    delimiter: str | None
    decimal_mark: str | None
    encoding: str | None
    time_column: str | int | None
    raw_signals: int
    raw_gain: float
    outside_files: bool


class OpenOptions(InputOptions, total=False):
    """For what may be a recording or an archive."""

    salvage: bool


class CompressFileOptions(CodecOptions, InputOptions, total=False):
    force: bool


class DecompressFileOptions(PartOptions, total=False):
    force: bool
    format: FileFormat | None
    salvage: bool


class FileOptions(OpenOptions, DecompressFileOptions, total=False):
    """All the fields of ecgz_file_options, with `start` and `stop` for its `from` and `to`."""


def check_names(options: Mapping[str, object], allowed: type, place: str) -> None:
    for name in options:
        if name not in allowed.__annotations__:
            raise TypeError(f"{name!r} is not an option for {place}")


def has_target(options: Mapping[str, object]) -> bool:
    return any(options.get(name) is not None for name in TARGETS)


def to_number(name: str, value: object) -> float:
    """Refuses a negative one here, since the library would take -1 as "not given"."""
    if isinstance(value, str) or not isinstance(value, SupportsFloat):
        raise ArgumentError(f"{name} cannot be {value!r}")
    if float(value) < 0:
        raise ArgumentError(f"{name} cannot be negative")
    return float(value)


def to_quantity(name: str, amount: Amount | Quantity, unit: int) -> Quantity:
    """`unit` is the ecgz_unit of a plain number."""
    if isinstance(amount, Quantity):
        return amount
    if not isinstance(amount, str):
        return Quantity(to_number(name, amount), unit)
    if not (match := AMOUNT.fullmatch(amount.lower())):
        raise ArgumentError(f"{amount!r} is not a voltage such as '25uV', nor as in '0.5units'")
    if match[2] == "units":
        return Quantity(float(match[1]), lib.ECGZ_UNIT_PHYSICAL)
    return Quantity(float(match[1]) / PER_VOLT[match[2]], lib.ECGZ_UNIT_VOLTS)


def to_constant(prefix: str, name: str, value: str) -> int:
    """The number of the constant that starts with `prefix`, and that the command calls `value`."""
    known = {
        word.removeprefix(prefix).lower().replace("_", "-"): word
        for word in dir(lib)
        if word.startswith(prefix)
    }
    if value not in known:
        raise ArgumentError(f"{name} cannot be {value!r}; the choices are {', '.join(known)}")
    return int(getattr(lib, known[value]))


def format_name(number: int) -> str | None:
    return to_text(lib.ecgz_file_format_name(number)) or None


def codec_options(call: Call, options: Mapping[str, Any]) -> CData:
    return _fill(call, "ecgz_options", CodecOptions, options)


def decode_options(call: Call, options: Mapping[str, Any]) -> CData:
    return _fill(call, "ecgz_decode_options", DecodeOptions, options)


def file_options(call: Call, options: Mapping[str, Any]) -> CData:
    struct = _fill(call, "ecgz_file_options", FileOptions, options)
    struct.warning = call.warning(options.get("warning"))
    return struct


def _fill(call: Call, ctype: str, kind: type, options: Mapping[str, Any]) -> CData:
    struct = call.keep(new_struct(ctype))
    struct.progress = call.progress(options.get("progress"))
    for name, value in options.items():
        if (
            name in kind.__annotations__
            and name not in ("progress", "warning")
            and value is not None
        ):
            field = {"start": "from", "stop": "to"}.get(name, name)
            set_field(struct, field, _to_c(call, name, value))
    return struct


def _to_c(call: Call, name: str, value: Any) -> object:
    match name:
        case "prdn" | "prd" | "start" | "stop":
            return to_number(name, value)
        case "method":
            method = ffi.new("ecgz_method *")
            call.run(lib.ecgz_method_from_name, call.text(value), method)
            return method[0]
        case "format":
            return to_constant("ECGZ_FILE_", name, value)
        case "simd":
            return to_constant("ECGZ_SIMD_", name, value)
        case "rms_error" | "max_error":
            return to_quantity(name, value, lib.ECGZ_UNIT_STEPS)
        case "delimiter" | "decimal_mark":
            return value.encode()
        case "signals" if isinstance(value, Iterable) and not isinstance(value, str):
            return call.text(",".join(map(str, value)))
        case "signals" | "architectures" | "encoding" | "time_column":
            return call.text(str(value))
    return value
