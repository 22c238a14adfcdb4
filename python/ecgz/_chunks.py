"""What the codecs for numcodecs and for Zarr share."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecgz._arrays import ArrayOptions
from ecgz._library import Call, lib
from ecgz._memory import compress_array
from ecgz.options import check_names, codec_options, has_target


def checked_settings(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options in the types of JSON. A bad one fails here, before any store holds it."""
    check_names(options, ArrayOptions, "a codec")
    if "progress" in options:
        raise TypeError("'progress' is not an option for a codec")
    settings = {name: np.asarray(value).tolist() for name, value in options.items()}
    call = Call()
    call.run(lib.ecgz_options_check, codec_options(call, settings))
    return settings


def compress_chunk(chunk: NDArray[Any], settings: Mapping[str, Any]) -> bytes:
    """Lossless unless there is a target, as people expect of a store."""
    # Zarr already spreads the chunks over threads.
    return compress_array(chunk, {"lossless": not has_target(settings), "threads": 1, **settings})
