"""`compress` and `decompress`, which choose their way by what they are given."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any, overload

from numpy.typing import NDArray

from ecgz._library import PathLike, is_path
from ecgz._memory import compress_array, compress_recording, decompress_array
from ecgz.errors import ArgumentError
from ecgz.files import Result, compress_file, decompress_file
from ecgz.recording import Recording
from ecgz.wfdb import from_wfdb

if TYPE_CHECKING:
    from collections.abc import Sequence

    from typing_extensions import Unpack

    from ecgz._arrays import ArrayOptions
    from ecgz.options import CodecOptions, CompressFileOptions, DecodeOptions, DecompressFileOptions
    from ecgz.reader import Bytes


@overload
def compress(
    source: PathLike, output: PathLike | None = None, **options: Unpack[CompressFileOptions]
) -> Result: ...
@overload
def compress(source: Recording, **options: Unpack[CodecOptions]) -> bytes: ...
@overload
def compress(source: NDArray[Any] | Sequence[float], **options: Unpack[ArrayOptions]) -> bytes: ...
def compress(source: Any, output: PathLike | None = None, **options: Any) -> bytes | Result:
    """Compresses an array, a Recording or a wfdb.Record to bytes, or a file to an archive.

    An array has time along its first axis, and holds integers, or floats with NaN for gaps. Give
    its `rate` in Hz, or the beat model is off.

    Every target that is given holds for every signal: `prdn` and `prd` in percent, `rms_error` and
    `max_error` in the samples' own unit or as in "25uV", or `lossless=True`. The default is
    `prdn=4` and, for signals in volts, `rms_error="25uV"`.
    """
    if is_path(source):
        return compress_file(source, output, options)
    _refuse_output(output)
    if "wfdb" in sys.modules and isinstance(source, sys.modules["wfdb"].Record):
        source = from_wfdb(source)
    if isinstance(source, Recording):
        return compress_recording(source, options)
    return compress_array(source, options)


@overload
def decompress(
    source: PathLike, output: PathLike | None = None, **options: Unpack[DecompressFileOptions]
) -> Result: ...
@overload
def decompress(source: Bytes, **options: Unpack[DecodeOptions]) -> NDArray[Any]: ...
def decompress(
    source: PathLike | Bytes, output: PathLike | None = None, **options: Any
) -> NDArray[Any] | Result:
    """Restores an archive's files, or from bytes an array of the type and shape that went in.

    Bytes that were not made from an array give their samples, with a column for each signal.
    `open` gives the labels, rates and units too.
    """
    if is_path(source):
        return decompress_file(source, output, options)
    _refuse_output(output)
    return decompress_array(source, options)


def _refuse_output(output: PathLike | None) -> None:
    if output is not None:
        raise ArgumentError("output is for files; what comes from memory is returned")
