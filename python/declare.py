"""declare.py OUTPUT HEADER... writes the cffi module that declares what the public headers do."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from cffi import FFI

# cffi has no preprocessor. Of all directives it takes only those that name a whole number.
UNREADABLE = re.compile(
    r"""
    ^\#ifdef\ __cplusplus\n .*\n \#endif
    | ^\#(?!define\ \w+\ +\d+\b) .*
    | \bECGZ_API\b
    """,
    re.MULTILINE | re.VERBOSE,
)


def declarations(header: Path, seen: set[Path]) -> Iterator[str]:
    """Those of a header, after those of the headers that it includes."""
    if header in seen:
        return
    seen.add(header)
    text = header.read_text(encoding="utf-8")
    for name in re.findall(r"^#include <ecgz/(.+)>", text, re.MULTILINE):
        yield from declarations(header.with_name(name), seen)
    yield UNREADABLE.sub("", text)


def main(output: str, *headers: str) -> None:
    ffi = FFI()
    seen: set[Path] = set()
    for header in headers:
        ffi.cdef("\n".join(declarations(Path(header), seen)))
    ffi.set_source("ecgz._ffi", None)
    ffi.emit_python_code(output)


if __name__ == "__main__":
    main(*sys.argv[1:])
