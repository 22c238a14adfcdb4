"""Recordings on disk to archives and back, one at a time or by the folder."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ecgz._library import (
    Call,
    CData,
    PathLike,
    lib,
    new_struct,
    to_dataclass,
    to_exception,
    to_path,
    to_text,
)
from ecgz.errors import Error
from ecgz.info import Info, info_from_c
from ecgz.options import (
    CompressFileOptions,
    DecompressFileOptions,
    InputOptions,
    WorkOptions,
    check_names,
    codec_options,
    file_options,
    format_name,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Result:
    """What was done with one recording."""

    input: Path
    output: Path | None
    """The archive, or the main file restored."""
    format: str | None
    found: str
    """What the input was taken to be."""
    file_count: int
    input_bytes: int
    output_bytes: int
    signal_count: int
    seconds: float
    info: Info
    gaps: list[tuple[float, float]]
    """The start and the end, in seconds, of each stretch that salvage could not recover."""


@dataclass(frozen=True)
class Summary:
    """What was done with a folder."""

    done: list[Result]
    skipped: list[Path]
    failed: dict[Path, Error]


def compress_file(source: PathLike, output: PathLike | None, options: Mapping[str, Any]) -> Result:
    check_names(options, CompressFileOptions, "compressing a file")
    call = Call()
    settings = codec_options(call, {**options, "progress": None}), file_options(call, options)
    return _one(call, lib.ecgz_compress_file, call.text(source), call.text(output), *settings)


def decompress_file(
    source: PathLike, output: PathLike | None, options: Mapping[str, Any]
) -> Result:
    check_names(options, DecompressFileOptions, "restoring a file")
    call = Call()
    settings = file_options(call, options)
    return _one(call, lib.ecgz_decompress_file, call.text(source), call.text(output), settings)


def verify(archive: PathLike, **options: Unpack[WorkOptions]) -> Result:
    """Checks every byte of an archive and decodes every sample. Raises unless all is well."""
    check_names(options, WorkOptions, "verifying a file")
    call = Call()
    return _one(call, lib.ecgz_test_file, call.text(archive), file_options(call, options))


def compress_folder(
    folder: PathLike, output: PathLike | None = None, **options: Unpack[CompressFileOptions]
) -> Summary:
    """Compresses every recording in a tree, in parallel, into the same tree under `output`.

    One whose archive exists is skipped, and one that fails does not stop the rest.
    """
    check_names(options, CompressFileOptions, "compressing a folder")
    call = Call()
    settings = codec_options(call, {**options, "progress": None}), file_options(call, options)
    return _many(call, lib.ecgz_compress_folder, call.text(folder), call.text(output), *settings)


def decompress_folder(
    folder: PathLike, output: PathLike | None = None, **options: Unpack[DecompressFileOptions]
) -> Summary:
    """Restores every archive in a tree, as `compress_folder` compresses."""
    check_names(options, DecompressFileOptions, "restoring a folder")
    call = Call()
    settings = file_options(call, options)
    return _many(call, lib.ecgz_decompress_folder, call.text(folder), call.text(output), settings)


def list_recordings(folder: PathLike, **options: Unpack[InputOptions]) -> dict[Path, Path]:
    """Each recording in a tree, with the path of its archive relative to the tree."""
    check_names(options, InputOptions, "listing a folder")
    call = Call()
    arguments = call.text(folder), file_options(call, options)
    listing = call.make("ecgz_listing", lib.ecgz_listing_free, lib.ecgz_list_recordings, *arguments)
    return {to_path(listing.inputs[i]): to_path(listing.outputs[i]) for i in range(listing.count)}


def _one(call: Call, function: CData, *arguments: object) -> Result:
    return _result(call.make("ecgz_result", lib.ecgz_result_free, function, *arguments))


def _many(call: Call, function: CData, *arguments: object) -> Summary:
    summary = Summary([], [], {})

    def visit(_context: CData, outcome: CData) -> None:
        if outcome.error:
            summary.failed[to_path(outcome.input)] = to_exception(outcome.error)
        elif outcome.result:
            summary.done.append(_result(outcome.result))
        else:
            summary.skipped.append(to_path(outcome.input))

    visitor = call.callback("ecgz_outcome_visitor", visit, None)
    call.run(function, *arguments, visitor, new_struct("ecgz_summary"))
    summary.done.sort(key=lambda result: result.input)
    summary.skipped.sort()
    return summary


def _result(struct: CData) -> Result:
    return to_dataclass(
        Result,
        struct,
        input=to_path(struct.input),
        output=to_path(struct.output) if struct.output and struct.output[0] != b"\0" else None,
        format=format_name(struct.format),
        found=to_text(struct.found),
        info=info_from_c(struct.info),
        gaps=[(struct.gaps[2 * i], struct.gaps[2 * i + 1]) for i in range(struct.gap_count)],
    )
