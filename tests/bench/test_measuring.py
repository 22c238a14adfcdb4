"""The parts of the benchmarks that could spoil a figure without failing."""

import importlib
from pathlib import Path

import numpy as np
import pytest

pytestmark = pytest.mark.plain_build


@pytest.fixture
def bench(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "bench")
    return importlib.import_module


def test_errors_are_measured_over_the_record_and_over_whole_beats(bench):
    lead = np.array([900, 0, 20, 0, 20, 0, 40, 900], np.int16)
    record = bench("corpus").Record("made", lead[:, None], np.array([1, 5, 7]))
    errors = np.array([5, 1, 1, -1, 1, 8, -8, 5], np.int16)
    trial = bench("trials").judge(record, 2, lead + errors)
    assert trial.ratio == 5.5
    assert trial.prdn == pytest.approx(100 * np.linalg.norm(errors) / (lead.std() * 8**0.5))
    assert trial.beat_prdn == pytest.approx((10 + 40) / 2)


def test_a_peer_is_interpolated_but_never_extrapolated(bench):
    trials = bench("trials")
    runs = [trials.Trial(40, 8, 9), trials.Trial(10, 2, 4)]
    assert trials.interpolate(runs, 4) == pytest.approx((20, 4, 6))
    with pytest.raises(SystemExit, match="do not span"):
        trials.interpolate(runs, 9)


def test_only_the_named_table_of_the_page_changes(bench, tmp_path):
    path = tmp_path / "page.md"
    rest = "\nWords.\n\n<!-- second -->\n\n| a |\n|---|\n"
    path.write_text("<!-- first -->\n\n| old |\n|---|\n| 1 |\n" + rest)
    page = bench("page").Page(path, path)
    page.table("first", ["Codec", "Ratio"], [["ecgz", "2.5"]])
    page.save()
    table = "| Codec | Ratio |\n| --- | ---: |\n| ecgz | 2.5 |\n"
    assert path.read_text() == f"<!-- first -->\n\n{table}{rest}"
    with pytest.raises(SystemExit, match="no table"):
        page.table("third", ["Codec"], [["ecgz"]])
