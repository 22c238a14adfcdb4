"""ecgz-dask: compresses a tree of recordings on a Dask cluster."""

import argparse
import sys
import warnings
from typing import Any, get_args

from ecgz.errors import ArgumentError, Error
from ecgz.manifest import Entry
from ecgz.options import Method

EXIT_USAGE = 2
EXIT_INTERRUPTED = 130


def amount(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def character(text: str) -> str:
    return {"tab": "\t", "space": " "}.get(text, text)


def parse_arguments() -> dict[str, Any]:
    parser = argparse.ArgumentParser(
        prog="ecgz-dask",
        description="Compresses every recording in a tree on a Dask cluster, and lists each one's "
        "size and error in OUTPUT/manifest.jsonl. Run it again to resume.",
        epilog="The options that follow --workers are those of `ecgz compress`.",
        argument_default=argparse.SUPPRESS,
        allow_abbrev=False,  # A script that shortened a flag would break when another is added.
    )
    add = parser.add_argument
    add("folder", help="the tree of recordings")
    add("-o", "--output", required=True, help="the folder for the archives")
    add("--scheduler", metavar="ADDRESS", help="of a running cluster (default: start a local one)")
    add("--workers", type=int, metavar="N", help="of the local cluster (default: one a core)")
    add("-m", "--method", choices=get_args(Method))
    add("--level", type=int, metavar="1..9", help="trade time for size")
    add("--prdn", type=float, metavar="P", help="percent of the norm about the mean")
    add("--prd", type=float, metavar="P", help="percent of the norm of the raw samples")
    add("--rms-error", type=amount, metavar="E", help="in converter steps, or as in 25uV")
    add("--max-error", type=amount, metavar="E", help="likewise")
    add("--lossless", action="store_true", help="restore every file byte for byte")
    add("--signals", metavar="LIST", help="labels or numbers from 0, between commas")
    add("--block", type=float, dest="block_seconds", metavar="SECONDS", help="length of a block")
    add("--seed", type=int, metavar="N", help="of the swarms")
    add("--alpha", type=float, metavar="A", help="steers the basic and aligned methods")
    add("--rate", type=float, metavar="HZ", help="for text that does not give it")
    add("--delimiter", type=character, metavar="CHAR", help="of text: a character, tab or space")
    add("--decimal-mark", metavar="CHAR", help="a point or a comma")
    add("--encoding", metavar="NAME", help="of text")
    add("--time-column", metavar="COLUMN", help="of text: a name, a number from 1, or 'none'")
    add("-f", "--force", action="store_true", help="replace archives that exist")
    return vars(parser.parse_args())


def say(message: str) -> None:
    """Names and messages come from files, so they must not steer the terminal."""
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in message)
    print(f"ecgz-dask: {shown}", file=sys.stderr)


def say_trouble(entry: Entry) -> None:
    for line in (entry.message or "").splitlines():
        say(line if entry.status == "failed" else f"warning: {line}")


def main() -> int:
    arguments = parse_arguments()
    warnings.showwarning = lambda message, *_place, **_file: say(f"warning: {message}")
    try:
        from ecgz.cluster import compress_tree

        report = compress_tree(**arguments, on_entry=say_trouble)
    except (Error, ImportError, OSError, ValueError) as error:
        say(str(error))
        return EXIT_USAGE if isinstance(error, ArgumentError) else 1
    except KeyboardInterrupt:
        say("interrupted; run the same command to resume")
        return EXIT_INTERRUPTED

    failed = len(report.failed)
    done = len(report.entries) - report.resumed - failed
    before = sum(entry.input_bytes or 0 for entry in report.entries)
    after = sum(entry.archive_bytes or 0 for entry in report.entries)
    print(
        f"{done} done, {report.resumed} done before, {failed} failed; "
        f"{before:,} -> {after:,} bytes; see {report.manifest}"
    )
    return 1 if failed else 0
