"""Fibrillation, noise, pressure, respiration and EEG lose nothing to the beat model."""

import pytest

RECORDS = [
    "cudb/cu01m",
    "cudb/cu03m",
    "nstdb/118e06",
    "icu/TestICU",
    "slpdb/slp01am",
    "slpdb/slp41m",
    "cinc2017/A00004",
    "cpsc2021/data_101_6",
    "ludb/8",
    "ptbxl/00001_lr",
]


def sizes(ecgz, header, folder, *options):
    archives = folder / "with.ecgz", folder / "without.ecgz"
    ecgz("compress", header, "-o", archives[0], "--force", *options)
    ecgz("compress", header, "-o", archives[1], "--force", "--no-beat-model", *options)
    return [archive.stat().st_size for archive in archives]


@pytest.mark.plain_build
@pytest.mark.parametrize("record", RECORDS)
def test_no_record_grows_by_the_beat_model(ecgz, data, tmp_path, record):
    with_beats, without = sizes(ecgz, data / "ecg" / f"{record}.hea", tmp_path)
    assert with_beats <= 1.01 * without


@pytest.mark.parametrize("level", [1, 5])
@pytest.mark.parametrize("prdn", [1, 2])
def test_derived_leads_do_not_grow_by_it_at_a_fine_target(ecgz, data, tmp_path, prdn, level):
    header = data / "ecg" / "ludb" / "45.hea"
    with_beats, without = sizes(ecgz, header, tmp_path, "--prdn", prdn, "--level", level)
    assert with_beats <= 1.01 * without


@pytest.mark.plain_build
@pytest.mark.parametrize(
    ("record", "prdn", "level"),
    [("cudb/cu01m", 6, 6), ("cudb/cu01m", 11, 9), ("ludb/90", 25, 5), ("ludb/45", 25, 9)],
)
def test_beats_that_only_seem_to_pay_are_dropped(ecgz, data, tmp_path, record, prdn, level):
    header = data / "ecg" / f"{record}.hea"
    with_beats, without = sizes(ecgz, header, tmp_path, "--prdn", prdn, "--level", level)
    assert with_beats <= 1.01 * without


@pytest.mark.parametrize("level", [3, 5])
def test_a_short_record_of_fibrillation_does_not_grow_by_it(ecgz, data, tmp_path, level):
    header = data / "ecg" / "cudb" / "cu01m.hea"
    options = "--from", 110, "--to", 508, "--prdn", 6, "--level", level
    with_beats, without = sizes(ecgz, header, tmp_path, *options)
    assert with_beats <= 1.01 * without


@pytest.mark.parametrize("signal", range(1, 7))
def test_no_signal_that_is_not_ecg_grows_by_it(ecgz, data, tmp_path, signal):
    header = data / "ecg" / "slpdb" / "slp41m.hea"
    with_beats, without = sizes(ecgz, header, tmp_path, "--signals", signal)
    assert with_beats <= 1.01 * without
