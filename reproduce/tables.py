"""Tables IV and V and the contest of the optimizers, as Markdown."""

import csv
from collections.abc import Iterable
from typing import TypeAlias

import published
from command import DATA, ECGZ, run
from corpus import Record
from lab import Lab, Trial, for_each, mean
from page import markdown

Results: TypeAlias = dict[str, dict[str, Trial]]  # By method, and then by record.

FIGURES = ("prdn", "wwprd", "cr")
MATCH_TOLERANCE = 0.015
MATCH_ATTEMPTS = 3
OPTIMIZER_BEATS = 4  # Of each record.


def table(heading: list[str], rows: Iterable[list[str]], labels: int = 1) -> str:
    rule = ["---"] * labels + ["---:"] * (len(heading) - labels)
    return markdown([heading, rule, *rows])


def beside(ours: float, theirs: float | str | None) -> str:
    return f"{ours:.2f}" if theirs is None else f"{ours:.2f} ({float(theirs):.2f})"


def match(lab: Lab, record: Record, method: str, goal: Trial) -> Trial:
    """Section VII: a rival is run until its PRDN is close to that of the basic method."""
    target = goal.whole_prdn
    for _ in range(MATCH_ATTEMPTS):
        trial = lab.trial(record, method, "--prdn", f"{target:.3f}")
        if abs(trial.prdn / goal.prdn - 1) < MATCH_TOLERANCE:
            break
        target *= goal.prdn / trial.prdn
    return trial


def run_methods(lab: Lab) -> Results:
    def run_record(name: str) -> dict[str, Trial]:
        record = lab.records[name]
        row = {method: lab.trial(record, method) for method in published.PROPOSED}
        return row | {rival: match(lab, record, rival, row["basic"]) for rival in published.RIVALS}

    rows = for_each(run_record, lab.records)
    methods = published.PROPOSED + published.RIVALS
    return {method: {name: row[method] for name, row in rows.items()} for method in methods}


def table_four_averages(results: Results) -> str:
    def row(method: str) -> list[str]:
        ours = {figure: mean(results[method].values(), figure) for figure in FIGURES}
        theirs = published.TABLE_FOUR_AVERAGES[method]
        return [
            f"`{method}`",
            *(beside(ours[figure], theirs[figure]) for figure in FIGURES),
            beside(ours["cr"] / ours["prdn"], theirs["cr"] / theirs["prdn"]),
        ]

    return table(["Method", "PRDN %", "WWPRD %", "CR", "CR / PRDN"], map(row, results))


def table_four(lab: Lab, results: Results) -> str:
    theirs = published.table_four_rows(DATA)

    def row(name: str, figure: str) -> list[str]:
        printed = theirs.get(name, {})
        return [name] + [
            beside(getattr(trials[name], figure), printed.get(f"{figure}_{method}"))
            for method, trials in results.items()
        ]

    text = "# Table IV\n\nPublished values are in brackets.\n\n" + table_four_averages(results)
    for figure in FIGURES:
        rows = (row(name, figure) for name in lab.records)
        text += f"\n## {figure.upper()}\n\n" + table(["Record", *results], rows)
    return text


def table_five(results: Results) -> str:
    def row(part: published.Comparison, method: str) -> list[str]:
        trials = [results[method][name] for name in part.records]
        ours = (mean(trials, figure) for figure in (part.error, "cr", part.score))
        error, cr, score = map(beside, ours, part.rows[method])
        return [
            "All 24" if part.records == published.RECORDS else ", ".join(part.records),
            f"`{method}`",
            f"{part.error.upper()} {error}",
            cr,
            f"{part.score.upper()} {score}",
        ]

    rows = (row(part, method) for part in published.TABLE_FIVE for method in part.rows)
    return table(["Records", "Method", "Error %", "CR", "Score"], rows, labels=2)


def optimizers(lab: Lab) -> str:
    headers = [DATA / "mitdb" / f"{name}.hea" for name in lab.records]
    command = ECGZ.with_name("ecgz-optimizers"), "--beats", str(OPTIMIZER_BEATS), *map(str, headers)
    lines = lab.noted(command, lambda: run(*command)).splitlines()
    rows = (
        [
            row["optimizer"],
            f"{float(row['evaluations']):.0f}",
            f"{float(row['mean_cost']):.4f}",
            f"{float(row['mean_prdn']):.2f}",
            f"{float(row['best_share']):.0%}",
        ]
        for row in csv.DictReader(lines)
    )
    return table(["Optimizer", "Evaluations", "Cost", "PRDN %", "Beats won"], rows)
