"""The record of a compressed tree: a file with one JSON object a line, one for each recording."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Literal, TextIO

NAME = "manifest.jsonl"


@dataclass(frozen=True)
class Entry:
    input: str
    """Relative to the tree."""
    archive: str
    """Relative to the output folder."""
    status: Literal["done", "failed"]
    message: str | None = None
    """Why it failed, or the warnings that it gave."""
    input_bytes: int | None = None
    archive_bytes: int | None = None
    seconds: float | None = None
    signal_count: int | None = None
    method: str | None = None
    lossless: bool | None = None
    # The error reached, as in Quality.
    prdn: float | None = None
    prd: float | None = None
    rms_error: float | None = None
    rms_error_unit: str | None = None
    max_error: float | None = None
    max_error_unit: str | None = None


def read(path: Path) -> dict[str, Entry]:
    """The latest entry for each input. A line that a crash cut short is passed over."""
    entries = {}
    for line in path.read_bytes().splitlines() if path.exists() else ():
        try:
            entry = Entry(**json.loads(line))
        except (TypeError, ValueError):
            continue
        entries[entry.input] = entry
    return entries


def append(file: TextIO, entry: Entry) -> None:
    file.write(json.dumps(asdict(entry)) + "\n")
    file.flush()


def write(path: Path, entries: Iterable[Entry]) -> None:
    """Replaces the manifest at one stroke."""
    draft = path.with_name(f".{path.name}.tmp")
    with draft.open("w", encoding="ascii") as file:
        for entry in sorted(entries, key=lambda entry: entry.input):
            append(file, entry)
    draft.replace(path)
