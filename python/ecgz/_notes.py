"""What Python stores in a stream's note: an array's type and shape, or a recording's header."""

import datetime
import json
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ecgz.recording import Header

LAYOUT = re.compile(r"([<>|][iuf][1248])\(((?:\d{1,9},)*-1(?:,\d{1,9})*)\)(bits)?")


@dataclass(frozen=True)
class Layout:
    """How an array was turned into signals. Its note reads like "<f8(-1,12)"."""

    dtype: np.dtype[Any]
    shape: tuple[int, ...]
    """With -1 along time."""
    bits: bool = False
    """The samples are the 32-bit words of floats."""


def layout_to_note(layout: Layout) -> str:
    return f"{layout.dtype.str}({','.join(map(str, layout.shape))}){'bits' * layout.bits}"


def layout_from_note(note: str) -> Layout | None:
    """None for a stream that was not made from an array."""
    if not (match := LAYOUT.fullmatch(note)) or match[1].endswith("f1"):
        return None
    return Layout(np.dtype(match[1]), tuple(map(int, match[2].split(","))), bool(match[3]))


def header_to_note(header: Header) -> str | None:
    facts = {
        "name": header.name,
        "date": header.date and header.date.isoformat(),
        "time": header.time and header.time.isoformat(),
        "offset": header.offset,
        "notes": list(header.notes),
    }
    known = {key: value for key, value in facts.items() if value}
    return json.dumps(known, separators=(",", ":")) if known else None


def header_from_note(note: str) -> dict[str, Any]:
    """Fields for a Header; none if the note is another program's."""
    parsers: dict[str, Any] = {
        "name": str,
        "date": datetime.date.fromisoformat,
        "time": datetime.time.fromisoformat,
        "offset": float,
        "notes": lambda lines: tuple(map(str, lines)),
    }
    try:
        return {key: parsers[key](value) for key, value in json.loads(note).items()}
    except (AttributeError, KeyError, OverflowError, RecursionError, TypeError, ValueError):
        return {}
