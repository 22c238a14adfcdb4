"""Regenerates the tables and figures of docs/paper.md from runs of the built programs.

Reads mitdb/ and ecg/slpdb/ in the data folder (ECGZ_DATA, or ../shared/data). Table IV, record by
record, goes to build/reproduce/table4.md.
"""

import argparse
import os
import re
import shutil
from collections.abc import Callable
from pathlib import Path

import figures
import published
import tables
from lab import Lab
from matplotlib.figure import Figure

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "paper.md"
PICTURES = ROOT / "docs" / "paper"
BUILD = ROOT / "build"
WORK = BUILD / "reproduce"


def open_lab(resume: bool) -> Lab:
    data = Path(os.environ.get("ECGZ_DATA", ROOT.parent / "shared" / "data"))
    for name in [*(f"mitdb/{record}.hea" for record in published.RECORDS), figures.SLEEP_HEADER]:
        if not any(data.glob(name)):
            raise SystemExit(f"{data / name} is missing; set ECGZ_DATA (see docs/paper.md)")
    notes = WORK / "notes"
    if not resume:
        shutil.rmtree(notes, ignore_errors=True)
    notes.mkdir(parents=True, exist_ok=True)
    return Lab(BUILD, data, published.RECORDS, notes)


def replace_table(name: str, table: str) -> None:
    """Replaces the table that follows <!-- name --> in the page."""
    pattern = rf"(<!-- {name} -->\n\n)(\|.*\n)+"
    text, found = re.subn(pattern, lambda old: old[1] + table, PAGE.read_text())
    if not found:
        raise SystemExit(f"{PAGE} has no table marked <!-- {name} -->")
    PAGE.write_text(text)
    print(table, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--resume", action="store_true", help="keep the results of the last run")
    lab = open_lab(parser.parse_args().resume)

    print("Running six methods on 24 records, which takes some minutes\n", flush=True)
    results = tables.run_methods(lab)
    (WORK / "table4.md").write_text(tables.table_four(lab, results))
    replace_table("table IV", tables.table_four_averages(results))
    replace_table("table V", tables.table_five(results))

    PICTURES.mkdir(exist_ok=True)
    drawings: dict[int, Callable[[Lab], Figure]] = {
        1: figures.architectures,
        2: figures.other_signals,
        3: figures.alpha,
        4: figures.quantization,
        6: figures.dimensions,
        7: lambda lab: figures.alignment_gain(lab, results),
    }
    for number, draw in drawings.items():
        path = PICTURES / f"figure-{number}.png"
        draw(lab).savefig(path, dpi=100, metadata={"Software": None})
        print(f"Drew {path.relative_to(ROOT)}", flush=True)
    replace_table("optimizers", tables.optimizers(lab))
    print(f"Wrote {PAGE.relative_to(ROOT)} and {(WORK / 'table4.md').relative_to(ROOT)}")


if __name__ == "__main__":
    main()
