"""The comparison of MDHPSO with other optimizers."""

import csv
import subprocess

import pytest


@pytest.mark.plain_build
def test_all_get_the_same_evaluations_and_beat_random_search(ecgz_path, synthesize, tmp_path):
    synthesize("--seconds", 20, tmp_path / "a")
    command = [ecgz_path.with_name("ecgz-optimizers"), "--beats", "3", tmp_path / "a.hea"]
    rows = list(csv.DictReader(subprocess.check_output(command, text=True).splitlines()))
    assert [row["evaluations"] for row in rows] == ["1500"] * 4 + ["4500"] * 4
    for contest in rows[:4], rows[4:]:
        worst = max(contest, key=lambda row: float(row["mean_cost"]))
        assert worst["optimizer"] == "Random search"
        assert sum(float(row["best_share"]) for row in contest) == pytest.approx(1, abs=0.01)
