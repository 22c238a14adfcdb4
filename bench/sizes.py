"""Holds ecgz to the table of sizes, or rewrites that table.

A row's input is a path in the data folder, or options for ecgz-synth. To add a row, give it 0 bytes
and run `make sizes`.
"""

import argparse
import csv
import sys
from dataclasses import astuple, dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from command import DATA, SYNTH, compress, run

# An encoder searches with the platform's own mathematics, so sizes differ a little among machines.
MOST_GROWTH = 0.005
# A table that lagged further behind a gain would hide a later loss.
MOST_SHRINKAGE = 0.02
SLACK_BYTES = 4


@dataclass(frozen=True)
class Row:
    source: str
    options: str
    size: int

    @property
    def is_synthesized(self) -> bool:
        return self.source.startswith("--")


def read_table(path: Path) -> list[Row]:
    with path.open(newline="") as file:
        return [Row(r["input"], r["options"], int(r["bytes"])) for r in csv.DictReader(file)]


def write_table(path: Path, rows: list[Row]) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows([("input", "options", "bytes"), *map(astuple, rows)])


def measure(row: Row) -> int:
    with TemporaryDirectory() as name:
        folder = Path(name)
        if row.is_synthesized:
            run(SYNTH, *row.source.split(), folder / "synth")
        source = folder / "synth.hea" if row.is_synthesized else DATA / row.source
        return compress(source, folder / "packed.ecgz", row.options)


def complaint(row: Row) -> str | None:
    size = measure(row)
    change = f"{row.source} with [{row.options}]: {row.size} bytes became {size}"
    if size > row.size * (1 + MOST_GROWTH) + SLACK_BYTES:
        return f"{change}, a loss of ratio"
    if size < row.size * (1 - MOST_SHRINKAGE) - SLACK_BYTES:
        return f"{change}, a gain; keep it with `make sizes`"
    return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["write", "check-synthesized", "check-recorded"])
    parser.add_argument("--table", type=Path, default=Path(__file__).with_suffix(".csv"))
    arguments = parser.parse_args()

    rows = read_table(arguments.table)
    if arguments.action == "write":
        write_table(arguments.table, [replace(row, size=measure(row)) for row in rows])
        return
    chosen = [r for r in rows if r.is_synthesized == (arguments.action == "check-synthesized")]
    complaints = [text for text in map(complaint, chosen) if text]
    if complaints or not chosen:
        sys.exit("\n".join(complaints) or f"{arguments.table} has no such rows")


if __name__ == "__main__":
    main()
