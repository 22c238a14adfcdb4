"""ecgz fit. Rows are turned back into samples by the formulas of docs/fitting.md."""

import csv
import io
import json
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.polynomial.hermite import hermval
from scipy.interpolate import BSpline
from scipy.special import factorial

GAIN = 200
SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def lead(samples, write_record):
    """Writes five seconds of one lead as b.hea, and gives them in millivolts."""
    write_record("b", samples[0, :1800])
    return samples[0, :1800] / GAIN


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def rational(row):
    z = np.exp(2j * np.pi * np.arange(row["samples"]) / row["samples"])
    multiplicities = [int(word) for word in row["architecture"].split(",")]
    poles = np.repeat([complex(*pole) for pole in row["poles"]], multiplicities)
    total, product = 0, 1
    for pole, coefficient in zip(poles, row["coefficients"], strict=True):
        kernel = 1 / (1 - np.conj(pole) * z)
        total += complex(*coefficient) * np.sqrt(1 - abs(pole) ** 2) * kernel * product
        product *= (z - pole) * kernel
    return total.real


def spline(row):
    knots = [0] * 4 + row["knots"] + [row["samples"] - 1] * 4
    return BSpline(knots, row["coefficients"], 3)(np.arange(row["samples"]))


def hermite(row):
    x = (np.arange(row["samples"]) - row["centre"]) / row["dilation"]
    orders = np.arange(len(row["coefficients"]))
    norms = np.sqrt(2.0**orders * factorial(orders) * np.sqrt(np.pi) * row["dilation"])
    return hermval(x, row["coefficients"] / norms) * np.exp(-x * x / 2)


def levelled(lead, row):
    values = lead[row["first_sample"] :][: row["samples"]]
    return values, values - np.linspace(row["first_value"], row["last_value"], len(values))


@pytest.mark.parametrize(
    ("system", "rebuild"), [("mt", rational), ("bspline", spline), ("hermite", hermite)]
)
def test_a_row_rebuilds_its_beat_with_the_error_that_it_states(ask, lead, system, rebuild):
    rows = ask("fit", "b.hea", "--system", system)["segments"]
    assert 4 <= len(rows) <= 8
    for row in rows:
        values, target = levelled(lead, row)
        missed = np.linalg.norm(target - rebuild(row))
        assert missed / np.sqrt(len(values)) == pytest.approx(row["rms_error"], rel=1e-4)
        assert 100 * missed / np.linalg.norm(values - values.mean()) == pytest.approx(
            row["prdn"], rel=1e-4
        )
    assert np.median([row["prdn"] for row in rows]) < (50 if system == "hermite" else 15)


def test_wavelet_coefficients_and_the_error_share_out_the_energy(ask, lead):
    rows = ask("fit", "b.hea", "--system", "wavelet", "--architectures", 24)["segments"]
    assert rows
    for row in rows:
        assert len(row["angles"]) == 2
        assert len(set(row["indices"])) == 24
        energy = np.sum(np.square(row["coefficients"])) + row["samples"] * row["rms_error"] ** 2
        assert energy == pytest.approx(np.sum(levelled(lead, row)[1] ** 2), rel=1e-4)


@pytest.mark.usefixtures("lead")
def test_csv_and_json_say_the_same_on_any_number_of_threads(ecgz):
    ecgz("fit", "b.hea", "-o", "b.csv", "--threads", 1)
    ecgz("fit", "b.hea", "-o", "b.json", "--threads", 3)
    segments = json.loads(Path("b.json").read_text())["segments"]
    assert segments
    for row, segment in zip(rows_of(Path("b.csv").read_text()), segments, strict=True):
        assert None not in row
        assert row["architecture"] == segment["architecture"]
        for item in "pole", "coefficient":
            cells = [float(cell) for name, cell in row.items() if name.startswith(item) and cell]
            assert cells == pytest.approx(np.ravel(segment[item + "s"]), rel=1e-9)


@pytest.mark.usefixtures("archive")
def test_a_part_of_an_archive_keeps_the_times_of_the_whole(ask):
    part = ("--from", 20, "--to", 22, "--signals", "V1", "--window", 0.5)
    rows = ask("fit", "a.ecgz", *part, "--architectures", "2,4")["segments"]
    assert [(row["signal"], row["first_sample"], row["start_seconds"]) for row in rows] == [
        ("V1", 7200 + 180 * i, 20 + i / 2) for i in range(4)
    ]


def test_other_signals_are_cut_into_windows_and_invalid_ones_left_out(ask, write_record):
    breath = np.round(900 * np.sin(np.arange(1000) / 20))
    breath[300] = -32768
    write_record("r", breath, labels=["Resp"], rate=250, gain="100/l")
    summary = ask("fit", "r.hea", "--system", "bspline", "-o", "r.csv")
    assert (summary["beats"], summary["windows"], summary["skipped"]) == (0, 3, 1)
    assert summary["mean_prdn"] < 2
    rows = rows_of(Path("r.csv").read_text())
    assert [(row["segment"], row["beat_seconds"]) for row in rows] == [(n, "") for n in "023"]


@pytest.mark.parametrize("values", [[7], [3] * 9])
def test_one_sample_or_a_flat_line_is_fitted_without_error(ask, write_record, values):
    write_record("f", values)
    for system in "mt", "bspline", "hermite", "wavelet":
        (row,) = ask("fit", "f.hea", "--system", system, "--svg", "f.svg", "--force")["segments"]
        assert (row["prdn"], row["rms_error"]) == (0, 0)
        assert "nan" not in Path("f.svg").read_text()


@pytest.mark.usefixtures("lead")
def test_the_drawing_puts_each_pole_in_its_place_on_the_disc(ask):
    rows = ask("fit", "b.hea", "--svg", "b.svg")["segments"]
    panels = ElementTree.parse("b.svg").findall(SVG + "g")
    assert panels
    for panel, row in zip(panels, rows, strict=True):
        disc, *poles = (
            np.array([float(circle.get(name)) for name in ("cx", "cy", "r")])
            for circle in panel.findall(SVG + "circle")
        )
        drawn = [(pole - disc)[:2] / disc[2] * (1, -1) for pole in poles]
        np.testing.assert_allclose(drawn, row["poles"], atol=0.002)
        traces = [line.get("points").split() for line in panel.findall(SVG + "polyline")]
        assert [len(trace) for trace in traces] == [row["samples"]] * 2


def test_a_label_stays_text_in_the_table_and_the_drawing(ecgz, write_record):
    label = '=1+1,"<script>&'
    write_record("t", np.arange(20) ** 2, labels=[label])
    (row,) = rows_of(ecgz("fit", "t.hea", "--svg", "t.svg").stdout)
    assert row["signal"] == "'" + label
    assert label in "".join(ElementTree.parse("t.svg").getroot().itertext())


@pytest.mark.usefixtures("lead")
@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--architectures", "4;0"], "architecture 2"),
        (["--alpha", "0"], "alpha"),
        (["--search", "pso"], "HPSO"),
        (["--beats", "--window", "1"], "only one"),
        (["--svg", "b.hea"], "b.hea"),
        (["--svg", "b.dat", "--force"], "b.dat"),
        (["--svg", "./b.csv"], "b.csv"),
    ],
)
def test_a_wrong_request_is_refused_and_changes_no_file(ecgz, words, cause):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    done = ecgz("fit", "b.hea", "-o", "b.csv", *words, check=False)
    assert done.returncode != 0
    assert cause in done.stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.usefixtures("lead")
def test_the_closing_line_follows_the_table_in_a_shared_log(ecgz):
    lines = ecgz("fit", "b.hea", stderr=subprocess.STDOUT).stdout.splitlines()
    assert lines[-1].startswith("b.hea: fitted ")
