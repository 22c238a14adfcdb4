"""libecgz through cffi, which releases the GIL for the length of every call."""

import errno
import inspect
import os
import traceback
import warnings
from collections.abc import Callable, Iterable
from dataclasses import fields
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ecgz import errors
from ecgz._ffi import ffi as _ffi

if TYPE_CHECKING:
    from typing_extensions import TypeIs

CData: TypeAlias = Any
PathLike: TypeAlias = str | os.PathLike[str]
T = TypeVar("T")

ffi: Any = _ffi
lib: Any = ffi.dlopen(str(Path(__file__).with_name("libecgz.so")))

UNSET = -1.0  # ECGZ_UNSET

EXCEPTIONS = {
    lib.ECGZ_ERROR_ARGUMENT: errors.ArgumentError,
    lib.ECGZ_ERROR_MEMORY: errors.OutOfMemoryError,
    lib.ECGZ_ERROR_IO: errors.FileError,
    lib.ECGZ_ERROR_EXISTS: errors.ExistsError,
    lib.ECGZ_ERROR_FORMAT: errors.FormatError,
    lib.ECGZ_ERROR_DAMAGED: errors.DamagedError,
    lib.ECGZ_ERROR_UNSUPPORTED: errors.UnsupportedError,
}


def is_path(source: object) -> "TypeIs[PathLike]":
    return isinstance(source, str | os.PathLike)


def to_text(pointer: CData) -> str:
    """A string for people. Bytes that are not UTF-8 are taken as Latin-1, as old files have it."""
    raw: bytes = ffi.string(pointer) if pointer else b""
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def to_path(pointer: CData) -> Path:
    return Path(os.fsdecode(ffi.string(pointer)))


def to_exception(error: CData) -> errors.Error:
    message = to_text(error.message)
    if error.status == lib.ECGZ_ERROR_IO and os.strerror(errno.ENOENT) in message:
        return errors.NotFoundError(message)
    return EXCEPTIONS.get(error.status, errors.Error)(message)


def to_dataclass(kind: type[T], struct: CData, **converted: object) -> T:
    """Copies the struct's fields of the same names, but for those given."""
    names = {field.name for field in fields(kind)} - converted.keys()  # type: ignore[arg-type]
    return kind(**{name: getattr(struct, name) for name in names}, **converted)


def view(pointer: CData, count: int, dtype: DTypeLike) -> NDArray[Any]:
    """The library's memory as an array, which is valid for as long as that memory is."""
    if not count:
        return np.empty(0, dtype)
    return np.frombuffer(ffi.buffer(pointer, count * np.dtype(dtype).itemsize), dtype)


def new_struct(name: str) -> CData:
    """A struct that starts with its size, with the library's defaults if it has any."""
    struct = ffi.new(f"{name} *", {"size": ffi.sizeof(name)})
    if initialize := getattr(lib, f"{name}_init", None):
        initialize(struct, struct.size)
    return struct


def set_field(struct: CData, name: str, value: object) -> None:
    """Like setattr, but a value that does not fit gets a message with the field's name."""
    try:
        setattr(struct, name, value)
    except (TypeError, OverflowError):
        raise errors.ArgumentError(f"{name} cannot be {value!r}") from None


def warn(message: str) -> None:
    """Gives an InputWarning that points at the nearest code outside this package."""
    frames = (frame for frame, _line in traceback.walk_stack(inspect.currentframe()))
    inside = takewhile(lambda frame: frame.f_globals.get("__package__") == __package__, frames)
    warnings.warn(message, errors.InputWarning, stacklevel=len(list(inside)) + 1)


class Call:
    """Keeps the arguments of library calls alive, and carries their failures back to Python."""

    def __init__(self) -> None:
        self._kept: list[CData] = []
        self._raised: list[BaseException] = []
        self._warnings: list[str] = []

    def keep(self, data: CData) -> CData:
        self._kept.append(data)
        return data

    def text(self, text: PathLike | None) -> CData:
        if text is None:
            return ffi.NULL
        if not isinstance(text, str | os.PathLike):
            raise TypeError(f"a string or a path is needed, not {type(text).__name__}")
        encoded = os.fsencode(text)
        if b"\0" in encoded:
            raise errors.ArgumentError(f"{text!r} holds a null character")
        return self.keep(ffi.new("char[]", encoded))

    def array(self, ctype: str, array: NDArray[Any]) -> CData:
        return self.keep(ffi.from_buffer(f"{ctype}[]", np.ascontiguousarray(array)))

    def structs(self, name: str, structs: Iterable[CData]) -> CData:
        return self.keep(ffi.new(f"{name}[]", [struct[0] for struct in structs]))

    def callback(self, ctype: str, function: Callable[..., object], failure: object) -> CData:
        """If `function` raises, the library gets `failure`, and `run` raises that exception."""

        def note(_kind: object, exception: BaseException, trace: Any) -> None:
            self._raised.append(exception.with_traceback(trace))

        return self.keep(ffi.callback(ctype, function, error=failure, onerror=note))

    def progress(self, report: Callable[[int, int], object] | None) -> CData:
        """A callback even without `report`, since running any Python lets Ctrl-C through."""

        def go_on(_context: CData, done: int, total: int) -> bool:
            if report:
                report(done, total)
            return not self._raised

        return self.callback("ecgz_progress", go_on, False)

    def warning(self, report: Callable[[str], object] | None) -> CData:
        """Without `report`, the messages become InputWarnings when the call has ended."""

        def collect(_context: CData, message: CData) -> None:
            (report or self._warnings.append)(to_text(message))

        return self.callback("ecgz_warning", collect, None)

    def run(self, function: CData, *arguments: object) -> None:
        """Calls a function whose last parameter is an ecgz_error."""
        error = ffi.new("ecgz_error *")
        self._finish(function(*arguments, error), error)

    def make(self, ctype: str, free: CData, function: CData, *arguments: object) -> CData:
        """Likewise for one that gives a `ctype`, which is freed when Python lets go of it."""
        error, made = ffi.new("ecgz_error *"), ffi.new(f"{ctype} **")
        status = function(*arguments, made, error)
        owned = ffi.gc(made[0], free) if status == lib.ECGZ_OK else None
        self._finish(status, error)
        return owned

    def _finish(self, status: int, error: CData) -> None:
        raised, self._raised = self._raised, []
        messages, self._warnings = self._warnings, []
        if raised:
            raise raised[0]
        for message in messages:
            warn(message)
        if status != lib.ECGZ_OK:
            raise to_exception(error)
