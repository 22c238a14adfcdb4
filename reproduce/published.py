"""Figures printed in Kovács, Fridli and Schipp, IEEE Trans. Signal Processing 68 (2020)."""

import csv
from dataclasses import dataclass
from pathlib import Path

RECORDS = (
    *("100", "101", "102", "103", "104", "105", "106", "115", "117", "118", "119", "201"),
    *("202", "205", "207", "208", "209", "212", "213", "214", "215", "217", "219", "232"),
)
PROPOSED = ("basic", "aligned")
RIVALS = ("bspline", "hermite", "awt", "awpt")

TABLE_ONE = (
    *("2,4", "8", "4,4", "2,6", "2,2,4", "4,6", "2,8", "2,4,4", "2,2,6", "6,6"),
    *("4,8", "4,4,4", "2,2,8", "2,4,6", "6,8", "4,4,6", "2,6,6", "2,4,8", "8,8", "2,6,8"),
    *("4,6,6", "4,4,8", "2,8,8", "4,6,8", "6,6,6", "4,8,8", "6,6,8", "6,8,8", "8,8,8", "8,14,8"),
)

# For the WWPRD of awpt the paper prints 24.35, which is not the mean of its column.
TABLE_FOUR_AVERAGES = {
    "basic": {"prdn": 7.35, "wwprd": 13.69, "cr": 15.40},
    "aligned": {"prdn": 7.85, "wwprd": 14.45, "cr": 19.17},
    "bspline": {"prdn": 7.70, "wwprd": 14.56, "cr": 12.28},
    "hermite": {"prdn": 9.22, "wwprd": 19.16, "cr": 9.31},
    "awt": {"prdn": 7.22, "wwprd": 15.50, "cr": 8.57},
    "awpt": {"prdn": 6.98, "wwprd": 21.96, "cr": 6.26},
}


@dataclass(frozen=True)
class Comparison:
    """A quarter of Table V: each method's error, CR and score on some of the records."""

    records: tuple[str, ...]
    error: str
    score: str
    rows: dict[str, tuple[float, float, float]]


TABLE_FIVE = (
    Comparison(
        RECORDS, "prd", "qs", {"basic": (0.45, 15.40, 37.99), "aligned": (0.47, 19.17, 44.33)}
    ),
    Comparison(
        ("100", "101", "102", "103", "115", "117", "118", "119", "213", "232"),
        "prdn",
        "qsn",
        {"basic": (7.08, 15.47, 2.30), "aligned": (7.82, 20.26, 2.75)},
    ),
    Comparison(
        ("117", "119"),
        "prd",
        "qs",
        {"basic": (0.44, 17.79, 41.57), "aligned": (0.46, 20.51, 45.70)},
    ),
    Comparison(
        ("100", "101", "102", "103", "105", "117", "201", "202", "205", "207", "232"),
        "prd",
        "qs",
        {"basic": (0.35, 16.85, 49.75), "aligned": (0.38, 21.17, 57.72)},
    ),
)


def table_four_rows(data: Path) -> dict[str, dict[str, str]]:
    """By record and then by a column such as cr_basic; empty if the data folder lacks the table."""
    path = data / "table4.csv"
    if not path.exists():
        return {}
    return {row["record"]: row for row in csv.DictReader(path.read_text().splitlines())}
