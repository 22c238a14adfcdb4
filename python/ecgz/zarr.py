"""The codec for Zarr's format 3. An entry point registers it as "ecgz"."""

from __future__ import annotations

import asyncio
import json
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from zarr.abc.codec import ArrayBytesCodec

from ecgz._chunks import checked_settings, compress_chunk
from ecgz._memory import decompress_array
from ecgz.errors import FormatError

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack
    from zarr.core.array_spec import ArraySpec
    from zarr.core.buffer import Buffer, NDBuffer

    from ecgz._arrays import ArrayOptions

WORDS_PER_VALUE = 2  # At most: a float64 that is kept as its bits is two samples.


@dataclass(frozen=True)
class EcgzCodec(ArrayBytesCodec):
    """A serializer with the options of `ecgz.compress` for an array, but lossless by default."""

    is_fixed_size = False
    configuration: str  # As JSON, since Zarr hashes its codecs.

    def __init__(self, **options: Unpack[ArrayOptions]) -> None:
        configuration = json.dumps(checked_settings(options), sort_keys=True)
        object.__setattr__(self, "configuration", configuration)

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        return cls(**data.get("configuration", {}))

    def to_dict(self) -> dict[str, Any]:
        return {"name": "ecgz", "configuration": json.loads(self.configuration)}

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        raise NotImplementedError("the size of a chunk depends on its samples")

    async def _encode_single(self, chunk: NDBuffer, spec: ArraySpec) -> Buffer:
        settings = json.loads(self.configuration)
        data = await asyncio.to_thread(compress_chunk, chunk.as_numpy_array(), settings)
        return spec.prototype.buffer.from_bytes(data)

    async def _decode_single(self, data: Buffer, spec: ArraySpec) -> NDBuffer:
        options = {"threads": 1, "max_samples": WORDS_PER_VALUE * math.prod(spec.shape)}
        chunk = await asyncio.to_thread(decompress_array, data.to_bytes(), options)
        if chunk.shape != spec.shape:
            raise FormatError(f"a chunk has the shape {chunk.shape} instead of {spec.shape}")
        return spec.prototype.nd_buffer.from_numpy_array(chunk)
