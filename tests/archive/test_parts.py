"""Ranges, chosen signals and conversions."""

from pathlib import Path

import edfio
import numpy as np
import pytest
import wfdb


@pytest.mark.parametrize("step", ["compress", "decompress"])
def test_a_part_is_a_new_record_with_its_own_start(ecgz, frames, step):
    part = ["--from", 2.5, "--to", 4.25, "--signals", "v1,0"]
    if step == "compress":
        assert "annotation files" in ecgz("compress", "r", "--lossless", "-f", *part).stderr
    done = ecgz("decompress", "r.ecgz", "-o", "out", *(part if step == "decompress" else []))
    assert ("annotation files" in done.stderr) == (step == "decompress")
    found = wfdb.rdrecord("out/r", physical=False)
    assert np.array_equal(found.d_signal, frames[250:425, [2, 0]])
    assert found.sig_name == ["V1", "I"]
    assert str(found.base_datetime) == "2021-01-01 00:00:00.500000"
    assert found.comments == ["a note"]


@pytest.mark.usefixtures("frames")
def test_a_part_that_is_everything_gives_the_original_files(ecgz, contents):
    ecgz("decompress", "r.ecgz", "-o", "out", "--to", 99, "--signals", "I,II,V1")
    assert contents("out") == {
        name: Path(name).read_bytes() for name in ("r.hea", "r.dat", "r.atr")
    }


def test_a_range_cuts_within_an_edf_record_and_keeps_each_rate(ecgz):
    fast, slow = np.arange(2000.0), np.arange(200.0)
    scale = {"physical_range": (-32768, 32767)}
    signals = [
        edfio.EdfSignal(fast, 100, label="ECG, chest", **scale),
        edfio.EdfSignal(slow, 10, label="Resp", **scale),
    ]
    edfio.Edf(signals, data_record_duration=10).write("r.edf")
    ecgz("compress", "r.edf", "--lossless")
    ecgz("decompress", "r.edf.ecgz", "-o", "both.hea", "--from", 9.5, "--to", 10.7)
    both = wfdb.rdrecord("both", smooth_frames=False).e_p_signal
    assert np.array_equal(both[0], fast[950:1070])
    assert np.array_equal(both[1], slow[95:107])
    ecgz("decompress", "r.edf.ecgz", "-o", "one.hea", "--from", 0.07, "--signals", "ECG, chest")
    assert np.array_equal(wfdb.rdrecord("one").p_signal[:, 0], fast[7:])


@pytest.mark.parametrize("name", ["x.edf", "x.bdf", "x.csv"])
def test_a_record_survives_a_trip_through_another_format(ecgz, frames, name):
    assert "annotation files" in ecgz("decompress", "r.ecgz", "-o", name).stderr
    ecgz("compress", name, "--lossless", "-o", "x.ecgz")
    ecgz("decompress", "x.ecgz", "--format", "wfdb")
    found = wfdb.rdrecord("x")
    assert (found.fs, found.sig_name, found.units) == (100, ["I", "II", "V1"], ["mV"] * 3)
    np.testing.assert_allclose(found.p_signal, frames / 200, atol=1e-6)


def test_a_range_leaves_the_other_blocks_unread(ecgz, frames):
    damaged = bytearray(Path("r.ecgz").read_bytes())
    damaged[len(damaged) // 2] ^= 1
    Path("r.ecgz").write_bytes(damaged)
    first = ecgz("decompress", "r.ecgz", "--to", 1, "--format", "raw", "-o", "-", text=False)
    assert first.stdout == frames[:100].astype("<i2").tobytes()
    assert ecgz("decompress", "r.ecgz", "-o", "out", check=False).returncode == 1


def test_endless_gaps_are_refused_but_a_range_of_them_is_given(ecgz, record):
    frames = record("a")
    Path("r.hea").write_text("r/2 3 100\na 600\n~ 1000000000000\n")
    ecgz("compress", "r", "--lossless")
    assert "past the limit" in ecgz("decompress", "r.ecgz", "-o", "x.csv", check=False).stderr
    ecgz("decompress", "r.ecgz", "-o", "x.raw", "--from", 5, "--to", 7)
    assert np.array_equal(np.fromfile("x.raw", "<i2"), np.append(frames[500:], [-32768] * 300))


@pytest.mark.usefixtures("frames")
@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--signals aVR", 'no signal "aVR"; it has 0 I, 1 II, 2 V1'),
        ("--signals 3", 'no signal "3"'),
        ("--signals I,0", "twice"),
        ("--from 6", "ends after 6 seconds"),
        ("--from 3 --to 2", "--to must be later"),
        ("-o -", "cannot go to standard output"),
        ("-o x.edf --format csv", "no name for --format csv"),
        ("-o x.abc", "names no format"),
        ("-o x.raw --raw-bits 8", "need --raw-bits 16"),
    ],
)
def test_what_cannot_be_given_is_refused_with_the_cause(ecgz, contents, flags, cause):
    before = contents()
    done = ecgz("decompress", "r.ecgz", "-o", "out", *flags.split(), check=False)
    assert done.returncode != 0
    assert cause in done.stderr
    assert contents() == before
