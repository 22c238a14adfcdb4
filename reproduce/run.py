"""Regenerates the tables and figures of docs/paper.md from runs of the built programs.

Reads mitdb/ and ecg/slpdb/ in the data folder (ECGZ_DATA, or ../shared/data). Table IV, record by
record, goes to build/reproduce/table4.md. It shares modules with bench/, which `make
reproduce` puts on the path.
"""

import argparse
import shutil
from collections.abc import Callable

import figures
import published
import tables
from command import DATA, ROOT
from lab import Lab
from matplotlib.figure import Figure
from page import Page

PAGE = ROOT / "docs" / "paper.md"
WORK = ROOT / "build" / "reproduce"


def open_lab(resume: bool) -> Lab:
    if not any(DATA.glob(figures.SLEEP_HEADER)):
        missing = DATA / figures.SLEEP_HEADER
        raise SystemExit(f"{missing} is missing; set ECGZ_DATA (see docs/paper.md)")
    notes = WORK / "notes"
    if not resume:
        shutil.rmtree(notes, ignore_errors=True)
    notes.mkdir(parents=True, exist_ok=True)
    return Lab(published.RECORDS, notes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--resume", action="store_true", help="keep the results of the last run")
    lab = open_lab(parser.parse_args().resume)
    page = Page(PAGE, PAGE)

    print("Running six methods on 24 records, which takes some minutes\n", flush=True)
    results = tables.run_methods(lab)
    (WORK / "table4.md").write_text(tables.table_four(lab, results))
    page.replace("table IV", tables.table_four_averages(results))
    page.replace("table V", tables.table_five(results))
    page.save()

    drawings: dict[int, Callable[[Lab], Figure]] = {
        1: figures.architectures,
        2: lambda _lab: figures.other_signals(),
        3: figures.alpha,
        4: figures.quantization,
        6: figures.dimensions,
        7: lambda lab: figures.alignment_gain(lab, results),
    }
    for number, draw in drawings.items():
        path = page.picture(f"figure-{number}.png")
        draw(lab).savefig(path, dpi=100, metadata={"Software": None})
        print(f"Drew {path.relative_to(ROOT)}", flush=True)
    page.replace("optimizers", tables.optimizers(lab))
    page.save()
    print(f"Wrote {PAGE.relative_to(ROOT)} and {(WORK / 'table4.md').relative_to(ROOT)}")


if __name__ == "__main__":
    main()
