import datetime

import numpy as np
import pytest
import wfdb

import ecgz


def read(header, **options):
    return wfdb.rdrecord(header.with_suffix(""), **options)


@pytest.mark.parametrize("physical", [True, False])
def test_a_record_keeps_its_samples_and_its_header(record, physical):
    given = read(record, physical=physical)
    given.comments = ["69 M", "Aldomet"]
    given.base_date, given.base_time = datetime.date(1999, 12, 31), datetime.time(23, 59, 30)
    restored = ecgz.to_wfdb(ecgz.open(ecgz.compress(given, lossless=True)).read())

    assert np.array_equal(restored.p_signal, read(record).p_signal)
    for name in "record_name", "fs", "sig_name", "units", "adc_gain", "comments", "base_datetime":
        assert getattr(restored, name) == getattr(given, name)


def test_a_slice_starts_later(record):
    given = read(record)
    given.base_date, given.base_time = datetime.date(1999, 12, 31), datetime.time(23, 59, 30)
    part = ecgz.to_wfdb(ecgz.open(ecgz.compress(given))[40:])
    assert (part.base_datetime, part.sig_len) == (datetime.datetime(2000, 1, 1, 0, 0, 10), 7200)


def test_wfdb_writes_a_converted_record_with_its_gaps(record, tmp_path):
    given = read(record)
    given.p_signal[100:200, 1] = np.nan
    (tmp_path / "written").mkdir()
    ecgz.to_wfdb(ecgz.from_wfdb(given)).wrsamp(write_dir=tmp_path / "written")
    assert np.array_equal(read(tmp_path / "written/ecg").p_signal, given.p_signal, equal_nan=True)


@pytest.mark.parametrize("name", ["03700181", "mixedsignals"])
def test_mixed_rates_convert_both_ways(data, name):
    header = data / "wfdb-formats" / f"{name}.hea"
    theirs = read(header, smooth_frames=False)
    for recording in ecgz.open(header).read(), ecgz.from_wfdb(theirs):
        ours = ecgz.to_wfdb(recording)
        assert (ours.fs, ours.samps_per_frame) == (pytest.approx(theirs.fs), theirs.samps_per_frame)
        for mine, expected in zip(ours.e_p_signal, theirs.e_p_signal, strict=True):
            assert np.array_equal(mine, expected, equal_nan=True)


def test_a_header_alone_is_refused(record):
    with pytest.raises(ecgz.ArgumentError, match="rdrecord"):
        ecgz.from_wfdb(wfdb.rdheader(record.with_suffix("")))
