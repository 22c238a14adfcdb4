"""Ratio against error, beside the paper's methods and the lossy peers."""

from dataclasses import dataclass

import numpy as np
from corpus import ALIGNED_PRDN, Corpus, Record, spread
from lossy_peers import sweep, try_bioleptic, try_jpeg_2000
from page import Page
from plot import plot_ratios
from trials import Trial, mean_trial, try_ecgz

TARGETS = (2, 4, 7, 10)
SLOW_TARGET = 4  # The one that level 9 runs at.
RIVAL_TARGET = 7
PAPER_SECONDS = 600  # The paper's methods are slow, and gain little from a longer record.
MATCH_ATTEMPTS = 6
MATCH_TOLERANCE = 0.005
BEAT_PRDN_RATIO = 0.88  # A whole record's PRDN is about this share of its beats' mean.

# Table IV's averages: the ratio and the mean beat PRDN.
PUBLISHED = {
    "basic": (15.40, 7.35),
    "aligned": (19.17, 7.85),
    "bspline": (12.28, 7.70),
    "hermite": (9.31, 9.22),
    "awt": (8.57, 7.22),
    "awpt": (6.26, 6.98),
}
UNSTEERED = ("basic", "aligned")  # These run with no target, as in the paper.


@dataclass(frozen=True)
class Results:
    curves: dict[str, list[Trial]]  # At each of TARGETS.
    points: dict[str, Trial]


def match_paper(record: Record, level: int, prdn: float) -> Trial:
    """Searches from `prdn` for an error just within that of the paper's aligned method."""
    goal = ALIGNED_PRDN[record.name]
    within = []
    for attempt in range(MATCH_ATTEMPTS):
        trial = try_ecgz(record, f"--level {level} --prdn {prdn:.4f}")
        if trial.beat_prdn <= goal:
            within.append(trial)
            if trial.beat_prdn > goal * (1 - 2 * MATCH_TOLERANCE):
                break
        prdn *= goal / trial.beat_prdn * (1 - MATCH_TOLERANCE * (attempt + 1) / 2)
    if not within:
        raise SystemExit(f"record {record.name} did not reach a beat PRDN of {goal}")
    return max(within)


def measure_record(record: Record) -> Results:
    curves = {
        "ecgz": [try_ecgz(record, f"--prdn {target}") for target in TARGETS],
        "ecgz -1": [try_ecgz(record, f"-1 --prdn {target}") for target in TARGETS],
        "JPEG 2000": sweep(try_jpeg_2000, record, TARGETS),
        "bioleptic": sweep(try_bioleptic, record, TARGETS),
    }
    matched = match_paper(record, 5, BEAT_PRDN_RATIO * ALIGNED_PRDN[record.name])
    points = {
        "level 1": match_paper(record, 1, matched.prdn),
        "level 5": matched,
        "level 9": match_paper(record, 9, matched.prdn * (1 - MATCH_TOLERANCE)),
        "slow": try_ecgz(record, f"-9 --prdn {SLOW_TARGET}"),
        "prd": try_ecgz(record, "--prd 0.6"),
    }
    for method in PUBLISHED:
        target = "" if method in UNSTEERED else f"--prdn {RIVAL_TARGET}"
        points[method] = try_ecgz(record.first(PAPER_SECONDS), f"--method {method} {target}")
    return Results(curves, points)


def average(results: list[Results]) -> Results:
    def mean_curve(name: str) -> list[Trial]:
        return [Trial(*row) for row in np.mean([one.curves[name] for one in results], axis=0)]

    return Results(
        {name: mean_curve(name) for name in results[0].curves},
        {name: mean_trial([one.points[name] for one in results]) for name in results[0].points},
    )


def write_curves(page: Page, means: Results) -> None:
    slow = [f"{means.points['slow'].ratio:.1f}" * (target == SLOW_TARGET) for target in TARGETS]
    rows = [[name, *(f"{t.ratio:.1f}" for t in curve)] for name, curve in means.curves.items()]
    page.table("ratio", ["Codec", *(f"PRDN {t}%" for t in TARGETS)], [["ecgz -9", *slow], *rows])


def write_paper(page: Page, points: dict[str, Trial]) -> None:
    def cells(ratio: float, beat_prdn: float) -> list[str]:
        return [f"{ratio:.2f}", f"{beat_prdn:.2f}%"]

    def measured(name: str) -> list[str]:
        return cells(points[name].ratio, points[name].beat_prdn)

    page.table(
        "paper",
        ["Method", "Ratio", "Beat PRDN", "Published ratio", "Published beat PRDN"],
        [[f"`codebook`, level {n}", *measured(f"level {n}"), "", ""] for n in (9, 5, 1)]
        + [[f"`{name}`", *measured(name), *cells(*PUBLISHED[name])] for name in PUBLISHED],
    )
    page.table(
        "prd",
        ["Codec", "Records", "Ratio at PRD 0.6%"],
        [
            ["ecgz", "The paper's 24", f"{points['prd'].ratio:.1f}"],
            ["Chagnon and Rebollo-Neira (published)", "All 48", "39"],
        ],
    )


def report(corpus: Corpus, page: Page) -> None:
    means = average(spread(measure_record, corpus.records))
    write_curves(page, means)
    write_paper(page, means.points)
    slow = sorted([means.points["slow"], means.points["level 9"]])
    methods = {name: means.points[name] for name in PUBLISHED}
    plot_ratios({"ecgz -9": slow, **means.curves}, methods, PUBLISHED, page.picture("ratio.svg"))
