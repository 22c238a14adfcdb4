"""Compression of ECG and other biosignals, with an error that you choose.

The modules `cluster`, `numcodecs` and `zarr` need other packages, and are imported by name.
"""

from ecgz import _library
from ecgz.architecture import Architecture
from ecgz.codec import compress, decompress
from ecgz.errors import (
    ArgumentError,
    DamagedError,
    Error,
    ExistsError,
    FileError,
    FormatError,
    InputWarning,
    NotFoundError,
    OutOfMemoryError,
    UnsupportedError,
)
from ecgz.files import Result, Summary, compress_folder, decompress_folder, list_recordings, verify
from ecgz.fitting import Fit, Segment, fit, fit_segments
from ecgz.info import Info, Quality
from ecgz.measures import Measures, compare, find_beats
from ecgz.reader import Reader, open
from ecgz.recording import Recording
from ecgz.signal import Signal
from ecgz.wfdb import from_wfdb, to_wfdb

__version__ = _library.to_text(_library.lib.ecgz_version())

__all__ = [
    "Architecture",
    "ArgumentError",
    "DamagedError",
    "Error",
    "ExistsError",
    "FileError",
    "Fit",
    "FormatError",
    "Info",
    "InputWarning",
    "Measures",
    "NotFoundError",
    "OutOfMemoryError",
    "Quality",
    "Reader",
    "Recording",
    "Result",
    "Segment",
    "Signal",
    "Summary",
    "UnsupportedError",
    "compare",
    "compress",
    "compress_folder",
    "decompress",
    "decompress_folder",
    "find_beats",
    "fit",
    "fit_segments",
    "from_wfdb",
    "list_recordings",
    "open",
    "to_wfdb",
    "verify",
]
