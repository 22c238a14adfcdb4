"""Arrays and recordings to bytes, and bytes to arrays."""

from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike, NDArray

from ecgz._arrays import ArrayOptions, checked_targets, prepare, restore, to_samples
from ecgz._library import Call, ffi, lib
from ecgz._notes import header_to_note, layout_from_note, layout_to_note
from ecgz.options import CodecOptions, check_names, codec_options
from ecgz.reader import Bytes, open_stream
from ecgz.recording import Recording
from ecgz.signal import signal_to_c


def compress_array(array: ArrayLike, options: Mapping[str, Any]) -> bytes:
    check_names(options, ArrayOptions, "an array")
    recording, layout, options = prepare(array, options)
    return _encode(recording, layout_to_note(layout), options)


def compress_recording(recording: Recording, options: Mapping[str, Any]) -> bytes:
    check_names(options, CodecOptions, "a recording in memory")
    targets = checked_targets(options, recording.signals, is_float=False)
    return _encode(recording, header_to_note(recording), {**options, **targets})


def decompress_array(data: Bytes, options: Mapping[str, Any]) -> NDArray[Any]:
    reader, note = open_stream(data, options)
    with reader:
        recording = reader.read()
    layout = layout_from_note(note)
    return restore(recording, layout) if layout else recording.digital()


def _encode(recording: Recording, note: str | None, options: Mapping[str, Any]) -> bytes:
    call = Call()
    settings = codec_options(call, options)
    settings.note = call.text(note)
    signals = [signal_to_c(call, signal) for signal in recording.signals]
    samples = [call.array("int32_t", to_samples(samples)) for samples in recording.samples]
    data, size = ffi.new("void **"), ffi.new("size_t *")
    try:
        call.run(
            lib.ecgz_encode,
            call.structs("ecgz_signal", signals),
            len(signals),
            samples,
            [len(array) for array in samples],
            settings,
            data,
            size,
        )
        return bytes(ffi.buffer(data[0], size[0]))
    finally:
        lib.ecgz_free(data[0])
