"""The runs that the paper's tables and figures are made of."""

import importlib
from pathlib import Path

import numpy as np
import pytest

pytestmark = [pytest.mark.plain_build, pytest.mark.usefixtures("data")]


@pytest.fixture
def lab(monkeypatch, tmp_path):
    for folder in "bench", "reproduce":
        monkeypatch.syspath_prepend(Path(__file__).parents[2] / folder)
    return importlib.import_module("lab").Lab(["100"], tmp_path)


def test_a_trial_measures_what_comes_back(lab):
    record = lab.records["100"].first(30)
    trial = lab.trial(record, "awt", "--prdn", 7)
    lead = record.lead.astype(float)
    assert 6.9 < trial.whole_prdn <= 7
    assert trial.prdn == pytest.approx(7, rel=0.1)
    assert trial.prd == pytest.approx(trial.whole_prdn * lead.std() / np.sqrt(np.mean(lead**2)))
    assert 5 < trial.cr < 20


def test_a_result_is_kept_for_a_run_that_resumes(lab):
    assert [lab.noted("question", lambda text=text: text) for text in "ab"] == ["a", "a"]
    assert lab.noted("another", lambda: "b") == "b"
