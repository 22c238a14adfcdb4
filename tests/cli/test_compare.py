"""ecgz compare, held against NumPy and PyWavelets."""

from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import pywt
import wfdb

INVALID = -32768


def prdn(x, y):
    return 100 * np.linalg.norm(x - y) / np.linalg.norm(x - x.mean())


def wwprd(x, y):
    bands = (pywt.wavedec(v - v.mean(), "bior4.4", "periodization", 5) for v in (x, y))
    return sum(
        100 * weight / 27 * np.linalg.norm(p - q) / np.linalg.norm(p)
        for weight, p, q in zip((6, 9, 7, 3, 1, 1), *bands, strict=True)
    )


@pytest.fixture
def noisy(samples, write_record):
    """b.hea: a.hea with noise."""
    changed = samples + np.random.default_rng(1).integers(-3, 4, samples.shape)
    write_record("b", changed)
    return changed


def test_figures_agree_with_their_definitions(ask, samples, noisy):
    report = ask("compare", "a.hea", "b.hea")
    assert report["cr"] is None
    for signal, x, y in zip(report["signals"], samples, noisy, strict=True):
        assert signal["prd"] == pytest.approx(100 * np.linalg.norm(x - y) / np.linalg.norm(x))
        assert signal["prdn"] == pytest.approx(prdn(x, y))
        assert signal["wwprd"] == pytest.approx(wwprd(x, y), rel=0.02)
        assert signal["rms_error"] == pytest.approx(np.sqrt(np.mean((x - y) ** 2)))
        assert (signal["max_error"], signal["max_error_uv"]) == (3, pytest.approx(15))


def test_beat_prdn_agrees_with_that_over_the_reference_labels(ecgz, ask, data):
    record = data / "mitdb" / "100"
    ecgz("compress", record, "--signals", 0, "--prdn", 7, "-1", "-o", "100.ecgz")
    ecgz("decompress", "100.ecgz")
    x, y = (wfdb.rdrecord(str(name), physical=False).d_signal[:, 0] for name in (record, "100"))
    labels = wfdb.rdann(str(record), "atr")
    cuts = labels.sample[np.isin(labels.symbol, list("NAV")) & (labels.sample >= 130)] - 130
    expected = np.mean([prdn(x[a:b], y[a:b]) for a, b in pairwise(cuts)])
    (signal,) = ask("compare", record, "100.ecgz")["signals"]
    assert signal["beat_prdn"] == pytest.approx(expected, rel=0.002)
    # PyWavelets wraps the ends around, and samples its bands at other phases.
    assert signal["wwprd"] == pytest.approx(wwprd(x, y), rel=0.01)


def test_an_archive_adds_the_ratio_and_the_scores(ecgz, ask, samples, archive):
    size = archive.stat().st_size
    report = ask("compare", "a.hea", archive)
    first = report["signals"][0]
    assert report["cr"] == pytest.approx(
        sum(Path(n).stat().st_size for n in ("a.hea", "a.dat")) / size
    )
    assert first["qs"] == pytest.approx(report["cr"] / first["prd"])
    assert first["qsn"] == pytest.approx(report["cr"] / first["prdn"])
    assert ask("compare", "a.hea", archive, "--bits", 11)["cr"] == pytest.approx(
        samples.size * 11 / 8 / size
    )
    assert f"{first['prdn']:.2f} excellent" in ecgz("compare", "a.hea", archive).stdout


def test_an_archive_in_the_place_of_the_original_gets_a_warning(ecgz, archive):
    assert "named first" in ecgz("compare", archive, "a.hea").stderr
    ecgz("decompress", archive, "-o", "out")
    done = ecgz("compare", archive, "out/a.hea")
    assert (done.stderr, done.stdout.splitlines()[-1]) == ("", "The samples are identical")


@pytest.mark.parametrize("name", ["a.hea", "a.edf", "a.csv"])
def test_a_restored_file_measures_as_its_archive_in_any_format(ecgz, ask, archive, name):
    ecgz("decompress", archive, "-o", f"out/{name}")
    direct, restored = (
        ask("compare", "a.hea", other)["signals"] for other in (archive, f"out/{name}")
    )
    assert [s["prdn"] for s in restored] == pytest.approx([s["prdn"] for s in direct], rel=1e-3)


def test_signals_are_paired_by_label_and_scale(ask, samples, write_record):
    write_record("b", 100 - 2 * samples[::-1], labels=("V1", "II"), gain="-0.4(100)/uV")
    for signal in ask("compare", "a.hea", "b.hea")["signals"]:
        assert signal["max_error"] < 1e-9


def test_invalid_and_missing_samples_are_left_out_and_reported(ecgz, ask, samples, write_record):
    samples[0, 100:300] = INVALID
    write_record("a", samples)
    samples[0, 5000:5010] = INVALID
    write_record("b", samples[:, :-7])
    first = ask("compare", "a.hea", "b.hea")["signals"][0]
    assert (first["invalid_count"], first["unpaired_count"], first["max_error"]) == (200, 17, 0)
    done = ecgz("compare", "a.hea", "b.hea")
    assert "identical" not in done.stdout
    assert "21593" in done.stderr


@pytest.mark.parametrize("other", ["b.hea", "part.ecgz"])
def test_a_part_is_taken_from_the_other_unless_it_is_that_part(ecgz, ask, samples, noisy, other):
    part = ["--from", 20, "--to", 30, "--signals", "V1"]
    ecgz("compress", "b.hea", "--lossless", "-o", "part.ecgz", *part)
    (signal,) = ask("compare", "a.hea", other, *part)["signals"]
    assert signal["prdn"] == pytest.approx(prdn(samples[1, 7200:10800], noisy[1, 7200:10800]))


@pytest.mark.parametrize("part", ["--from 0.5", "--to 59.5", "--from 0.25 --to 59.9"])
def test_a_part_that_is_nearly_the_whole_is_taken_from_both(ecgz, samples, part):
    done = ecgz("compare", "a.hea", "a.hea", *part.split())
    assert (done.stderr, done.stdout.splitlines()[-1]) == ("", "The samples are identical")


def test_from_0_is_the_whole(ask, archive):
    assert ask("compare", "a.hea", archive, "--from", 0) == ask("compare", "a.hea", archive)


def test_a_part_of_a_pipe_is_refused_for_what_it_is(ecgz, archive):
    words = "compare", "a.hea", "-", "--from", 10
    done = ecgz(*words, input=archive.read_bytes(), text=False, check=False)
    assert b"a part of standard input" in done.stderr


def test_a_signal_that_is_no_ecg_gets_no_beats_and_a_caution(ecgz, ask, samples, write_record):
    for name, rows in ("a", samples), ("b", samples + 1):
        write_record(name, rows, labels=("II", "Resp"))
    signals = ask("compare", "a.hea", "b.hea")["signals"]
    assert [signal["beat_count"] > 0 for signal in signals] == [True, False]
    assert "made for ECG" in ecgz("compare", "a.hea", "b.hea").stdout
    assert "made for ECG" not in ecgz("compare", "a.hea", "b.hea", "--signals", 0).stdout


def test_a_chosen_signal_is_not_confused_with_its_namesake(ask, samples, write_record):
    write_record("twins", samples, labels=("ECG", "ECG"))
    assert ask("compare", "twins.hea", "twins.hea", "--signals", 1)["signals"][0]["max_error"] == 0


@pytest.mark.parametrize(
    ("settings", "cause"), [({"rate": 250}, "250 Hz"), ({"labels": ["V5"]}, "no signal in common")]
)
def test_recordings_that_do_not_match_are_refused(ecgz, samples, write_record, settings, cause):
    write_record("b", samples[0], **settings)
    done = ecgz("compare", "a.hea", "b.hea", check=False)
    assert done.returncode == 1
    assert cause in done.stderr
