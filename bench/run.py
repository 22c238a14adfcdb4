"""Measures ecgz beside its peers, and rewrites the tables and the plot of docs/benchmarks.md.

ECGZ names the command (default build/ecgz), and ECGZ_DATA the data folder (default ../shared/data).
"""

import argparse
import time

import databases
import host
import lossless
import lossy
import parts
import scale
import speed
from command import ROOT
from corpus import read_corpus
from page import Page

PAGE = ROOT / "docs" / "benchmarks.md"
QUICK_PAGE = ROOT / "build" / "bench" / "benchmarks.md"
SECTIONS = {
    module.__name__: module.report for module in (speed, scale, lossless, databases, parts, lossy)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--quick",
        action="store_true",
        help=f"try it on little data, and write {QUICK_PAGE.relative_to(ROOT)} instead",
    )
    parser.add_argument("--only", nargs="+", choices=SECTIONS, help="run only these sections")
    arguments = parser.parse_args()

    corpus = read_corpus(arguments.quick)
    page = Page(PAGE, QUICK_PAGE if arguments.quick else PAGE)
    host.describe(page)
    for name in arguments.only or SECTIONS:
        start = time.perf_counter()
        SECTIONS[name](corpus, page)
        page.save()
        print(f"==== {name} took {time.perf_counter() - start:.0f} s\n", flush=True)
    print(f"Wrote {page.path}")


if __name__ == "__main__":
    main()
