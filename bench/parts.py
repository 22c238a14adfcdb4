"""What each part of the default method earns, and where its bytes go."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from command import ECGZ, compress, run
from corpus import Corpus, Record, scratch, spread, write_record
from databases import recordings_in
from page import Page

# Each part, with the option that turns it off.
SWITCHES = {
    "The code book of beats": "--no-beat-model",
    "Rational shapes": "--no-rational-shapes",
    "Each beat's own modes": "--no-beat-modes",
    "Mains hum and other tones": "--no-tones",
    "Prediction between leads": "--no-lead-prediction",
}
TARGETS = ("--prdn 4", "--prdn 7")
TWELVE_LEAD_TARGETS = ("--prdn 4", "--lossless")
TWELVE_LEADS = "ecg/ptbxl-cinc2021"


def growth(header: Path, archive: Path, target: str) -> list[float]:
    """The size without each part, over the size with all of them."""
    whole = compress(header, archive, target)
    return [compress(header, archive, f"{target} {off}") / whole for off in SWITCHES.values()]


def measure_lead(record: Record) -> list[list[float]]:
    with scratch() as folder:
        header = write_record(folder / f"{record.name}.hea", record.lead)
        return [growth(header, folder / "packed.ecgz", target) for target in TARGETS]


def measure_twelve_leads(header: Path) -> list[list[float]]:
    with scratch() as folder:
        return [growth(header, folder / "packed.ecgz", target) for target in TWELVE_LEAD_TARGETS]


def measure_lossless(record: Record) -> list[float]:
    with scratch() as folder:
        header = write_record(folder / f"{record.name}.hea", record.frames)
        return growth(header, folder / "packed.ecgz", "--lossless")


def inspect_record(record: Record) -> dict[str, Any]:
    with scratch() as folder:
        archive = folder / "packed.ecgz"
        compress(write_record(folder / f"{record.name}.hea", record.lead), archive, TARGETS[0])
        return dict(json.loads(run(ECGZ, "info", archive, "--json")))


def write_switches(corpus: Corpus, page: Page) -> None:
    means = np.mean(spread(measure_lead, corpus.few), axis=0)
    columns = {f"`{target}`": column for target, column in zip(TARGETS, means, strict=True)}
    exact = spread(measure_lossless, corpus.few)
    columns["2 leads, `--lossless`"] = np.mean(exact, axis=0)
    if headers := recordings_in(TWELVE_LEADS, corpus.quick):
        means = np.mean(spread(measure_twelve_leads, headers), axis=0)
        for target, column in zip(TWELVE_LEAD_TARGETS, means, strict=True):
            columns[f"12 leads, `{target}`"] = column
    page.table(
        "parts",
        ["Without", "Option", *columns],
        [
            [part, f"`{off}`", *(f"{column[row] - 1:+.1%}" for column in columns.values())]
            for row, (part, off) in enumerate(SWITCHES.items())
        ],
    )


def write_bytes(corpus: Corpus, page: Page) -> None:
    infos = spread(inspect_record, corpus.records)
    parts: Counter[str] = Counter()
    for info in infos:
        parts.update(info["parts"])
    page.table(
        "bytes",
        ["Part", "Bytes a record", "Share"],
        [
            [name.capitalize(), f"{size / len(infos):,.0f}", f"{size / parts.total():.1%}"]
            for name, size in parts.most_common()
        ],
    )
    counts = {"Beats": "beat_count", "Shapes": "shape_count", "Rational": "rational_shape_count"}
    totals = [f"{sum(info[key] for info in infos):,}" for key in counts.values()]
    page.table("shapes", list(counts), [totals])


def report(corpus: Corpus, page: Page) -> None:
    write_switches(corpus, page)
    write_bytes(corpus, page)
