"""The codec for numcodecs, and so for Zarr's format 2. An entry point registers it as "ecgz"."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from numcodecs.abc import Codec
from numcodecs.compat import ensure_bytes, ensure_ndarray, ndarray_copy

from ecgz._chunks import checked_settings, compress_chunk
from ecgz._memory import decompress_array

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ecgz._arrays import ArrayOptions


class Ecgz(Codec):  # type: ignore[misc]
    """Takes the options that `ecgz.compress` takes for an array, but is lossless by default."""

    codec_id = "ecgz"

    def __init__(self, **options: Unpack[ArrayOptions]) -> None:
        self.settings = checked_settings(options)

    def encode(self, buf: Any) -> bytes:
        chunk = ensure_ndarray(buf)
        if chunk.flags.f_contiguous and not chunk.flags.c_contiguous:
            # A codec must give back the same memory, and that of the transpose is in C order.
            axis = -1 - self.settings.get("axis", 0)
            return compress_chunk(chunk.T, self.settings | {"axis": axis})
        return compress_chunk(chunk, self.settings)

    def decode(self, buf: Any, out: Any = None) -> Any:
        chunk = decompress_array(ensure_bytes(buf), {"threads": 1})
        return chunk if out is None else ndarray_copy(chunk, out)

    def get_config(self) -> dict[str, Any]:
        return {"id": self.codec_id, **self.settings}

    def __repr__(self) -> str:
        return f"Ecgz({', '.join(f'{name}={value!r}' for name, value in self.settings.items())})"
