"""Recordings from damaged archives."""

import json
from pathlib import Path

import numpy as np
import pytest
import wfdb


def flip(share, path="r.ecgz"):
    damaged = bytearray(Path(path).read_bytes())
    damaged[int(len(damaged) * share)] ^= 0x10
    Path(path).write_bytes(damaged)


@pytest.fixture
def salvage(ecgz):
    """Gives, for each frame of the first six seconds or twelve, whether it is listed as lost."""

    def run(archive, output, length=600):
        done = ecgz("decompress", archive, "-o", output, "--salvage", "--json", check=False)
        (outcome,) = json.loads(done.stdout)["records"]
        assert outcome["status"] == "done"
        lost = np.zeros(length, bool)
        for gap in outcome["gaps"]:
            lost[round(gap["from"] * 100) : round(gap["to"] * 100)] = True
        return lost

    return run


def test_a_lost_block_is_invalid_and_the_rest_is_as_it_was(frames, salvage):
    flip(0.5)
    lost = salvage("r.ecgz", "out")
    assert lost.sum() == 100
    found = wfdb.rdrecord("out/r", physical=False).d_signal
    assert np.array_equal(found, np.where(lost[:, None], -32768, frames))
    assert Path("out/r.atr").read_bytes() == Path("r.atr").read_bytes()


def test_a_cut_archive_gives_a_shorter_record_that_others_can_read(frames, salvage):
    Path("r.ecgz").write_bytes(
        Path("r.ecgz").read_bytes()[: Path("r.ecgz").stat().st_size * 6 // 10]
    )
    salvage("r.ecgz", "out")
    found = wfdb.rdrecord("out/r", physical=False).d_signal
    assert len(found) == 300
    assert np.array_equal(found, frames[:300])


@pytest.mark.usefixtures("frames")
def test_a_cut_archive_says_how_much_is_left(ecgz):
    whole = Path("r.ecgz").read_bytes()
    Path("r.ecgz").write_bytes(whole[: len(whole) * 6 // 10])
    done = ecgz("decompress", "r.ecgz", "-o", "out", "--salvage", check=False)
    assert "cut off; the output ends after 0:03" in done.stderr


@pytest.mark.usefixtures("frames")
@pytest.mark.parametrize("place", [0, 12, -3])
def test_damage_beside_the_samples_loses_nothing(salvage, contents, place):
    flip((place + 0.5) / Path("r.ecgz").stat().st_size % 1)
    assert not salvage("r.ecgz", "out").any()
    assert contents("out") == {
        name: Path(name).read_bytes() for name in ("r.hea", "r.dat", "r.atr")
    }


def test_a_format_without_an_invalid_code_gets_one(ecgz, frames, salvage):
    ecgz("compress", "r.dat", "--raw", 3, "--rate", 100, "--lossless", "--block", 1)
    flip(0.5, "r.dat.ecgz")
    lost = salvage("r.dat.ecgz", "x.hea")
    found = wfdb.rdrecord("x").p_signal
    assert lost.sum() == 100
    assert np.array_equal(found, np.where(lost[:, None], np.nan, frames), equal_nan=True)


def test_later_segments_keep_their_times(ecgz, record, salvage):
    frames = np.vstack([record("a", 1), record("b", 2)])
    Path("r.hea").write_text("r/2 3 100 1200\na 600\nb 600\n")
    ecgz("compress", "r", "--lossless")
    flip(0.3)
    Path("r.ecgz").write_bytes(Path("r.ecgz").read_bytes()[:-4])
    lost = salvage("r.ecgz", "out", 1200)
    assert list(np.flatnonzero(lost)) == list(range(600))
    found = wfdb.rdrecord("out/r", physical=False).d_signal
    assert np.array_equal(found, np.where(lost[:, None], -32768, frames))
