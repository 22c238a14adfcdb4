"""Reading a part of an archive, or of any recording on disk."""

from __future__ import annotations

import datetime
import math
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from ecgz._library import Call, CData, PathLike, ffi, is_path, lib, to_text, view
from ecgz._notes import header_from_note
from ecgz.errors import ArgumentError, UnsupportedError
from ecgz.info import Info, info_from_c
from ecgz.options import (
    DecodeOptions,
    OpenOptions,
    check_names,
    decode_options,
    file_options,
    format_name,
)
from ecgz.recording import Header, Recording
from ecgz.signal import signal_from_c

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

Bytes: TypeAlias = bytes | bytearray | memoryview

FRAME_TOLERANCE = 1e-6  # So that 0.07 s at 100 Hz is frame 7, although 0.07 * 100 > 7.


class Source:
    """An ecgz_reader or an ecgz_decoder, which lend their pieces alike."""

    def __init__(
        self, call: Call, handle: CData, select: Callable[[int, int, CData], int], advance: CData
    ) -> None:
        self.lock = threading.Lock()
        self._call, self._handle, self._select, self._advance = call, handle, select, advance

    def pieces(self, first_frame: int, end_frame: int) -> Iterator[CData]:
        if self._handle is None:
            raise ArgumentError("the reader is closed")
        self._call.run(self._select, first_frame, end_frame)
        piece = ffi.new("ecgz_piece **")
        while True:
            self._call.run(self._advance, self._handle, piece)
            if not piece[0]:
                return
            yield piece[0]

    def close(self) -> None:
        with self.lock:
            if self._handle is not None:
                ffi.release(self._handle)
            self._handle = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Reader(Header):
    """What `open` gives. `reader[60:70]` is `reader.read(60, 70)`."""

    frame_count: int
    frame_rate: float
    """In Hz; 0 if unknown, and then times are counted in frames."""
    info: Info | None
    """None unless this is an archive."""
    format: str | None = None
    """Of the files, or of those that the archive was made from."""
    byte_count: int
    _source: Source = field(repr=False)

    @property
    def seconds(self) -> float:
        return self.frame_count / (self.frame_rate or 1)

    def read(
        self,
        start: float | None = None,
        stop: float | None = None,
        signals: Sequence[str | int] | str | int | None = None,
    ) -> Recording:
        """The samples from `start` up to `stop`, in seconds; negative times count from the end.

        Of an archive, only the blocks that hold them are decoded.
        """
        if signals is None:
            signals = range(len(self.signals))
        elif isinstance(signals, str) or not isinstance(signals, Iterable):
            signals = [signals]
        chosen = [self.index(signal) for signal in signals]
        first = self._frame_at(start or 0)
        end = self.frame_count if stop is None else max(first, self._frame_at(stop))

        header = {each.name: getattr(self, each.name) for each in fields(Header)}
        header["signals"] = tuple(self.signals[index] for index in chosen)
        header["offset"] += first / (self.frame_rate or 1)
        return Recording(samples=self._samples(first, end, chosen), **header)

    def __getitem__(self, times: slice) -> Recording:
        if not isinstance(times, slice) or times.step is not None:
            raise TypeError("a reader takes a slice of seconds with no step, as in reader[60:70]")
        return self.read(times.start, times.stop)

    def close(self) -> None:
        self._source.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _frame_at(self, time: float) -> int:
        frame = time * (self.frame_rate or 1) + (self.frame_count if time < 0 else 0)
        return math.ceil(min(max(frame - FRAME_TOLERANCE, 0), self.frame_count))

    def _samples(self, first: int, end: int, chosen: list[int]) -> list[NDArray[np.int32]]:
        sizes = [(end - first) * self.signals[index].frame_samples for index in chosen]
        arrays = [np.empty(size, np.int32) for size in sizes]
        filled = [0] * len(chosen)
        with self._source.lock:
            for piece in self._source.pieces(first, end):
                for place, index in enumerate(chosen):
                    samples = view(piece.samples[index], piece.counts[index], np.int32)
                    arrays[place][filled[place] : filled[place] + len(samples)] = samples
                    filled[place] += len(samples)
        return [array[:count] for array, count in zip(arrays, filled, strict=True)]


@overload
def open(source: PathLike, **options: Unpack[OpenOptions]) -> Reader: ...
@overload
def open(source: Bytes, **options: Unpack[DecodeOptions]) -> Reader: ...
def open(source: PathLike | Bytes, **options: Any) -> Reader:
    """Opens an archive, a WFDB, EDF, BDF or text recording, or what `compress` returned."""
    if not is_path(source):
        return open_stream(source, options)[0]
    check_names(options, OpenOptions, "reading a file")
    call = Call()
    arguments = call.text(source), file_options(call, options)
    handle = call.make("ecgz_reader", lib.ecgz_reader_free, lib.ecgz_reader_open, *arguments)
    recording = lib.ecgz_reader_recording(handle)
    info = lib.ecgz_decoder_info(recording.decoder) if recording.decoder else None
    header = {
        "name": to_text(recording.name),
        "notes": tuple(to_text(recording.notes).splitlines()),
        **_start(recording.start),
        **(header_from_note(to_text(info.note)) if info else {}),
    }
    header["offset"] = header.get("offset", 0.0) + recording.offset
    return Reader(
        **header,
        **_run(recording.run),
        info=info_from_c(info) if info else None,
        format=format_name(recording.format),
        byte_count=recording.byte_count,
        _source=Source(call, handle, partial(lib.ecgz_reader_select, handle), lib.ecgz_reader_next),
    )


def open_stream(data: Bytes, options: Mapping[str, Any]) -> tuple[Reader, str]:
    """A reader of bytes in memory, and their note."""
    check_names(options, DecodeOptions, "reading bytes")
    call = Call()
    buffer = call.keep(ffi.from_buffer(data))
    arguments = buffer, len(buffer), decode_options(call, options)
    handle = call.make(
        "ecgz_decoder", lib.ecgz_decoder_free, lib.ecgz_decoder_open_memory, *arguments
    )
    info = lib.ecgz_decoder_info(handle)
    if info.run_count != 1:
        raise UnsupportedError(f"the archive has {info.run_count} segments; open it as a file")
    note = to_text(info.note)
    select = partial(lib.ecgz_decoder_select, handle, 0)
    reader = Reader(
        **header_from_note(note),
        **_run(lib.ecgz_decoder_run(handle, 0)),
        info=info_from_c(info),
        byte_count=len(buffer),
        _source=Source(call, handle, select, lib.ecgz_decoder_next),
    )
    return reader, note


def _run(run: CData) -> dict[str, Any]:
    signals = tuple(signal_from_c(run.signals[index]) for index in range(run.signal_count))
    return {"signals": signals, "frame_count": run.frame_count, "frame_rate": run.frame_rate}


def _start(start: CData) -> dict[str, Any]:
    time = (datetime.datetime.min + datetime.timedelta(seconds=start.seconds)).time()
    try:
        date = datetime.date(start.year, start.month, start.day) if start.has_date else None
    except ValueError:  # Headers hold such days as the 31st of February.
        date = None
    return {"date": date, "time": time if start.has_time else None}
