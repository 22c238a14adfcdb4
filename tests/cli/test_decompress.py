"""ecgz decompress, test and info."""

import re
from pathlib import Path

import numpy as np
import pytest


def damage(archive):
    content = bytearray(archive.read_bytes())
    content[len(content) // 2] ^= 1
    archive.write_bytes(content)


@pytest.mark.usefixtures("samples")
def test_lossless_gives_the_files_back(ecgz):
    assert ecgz("compress", "a.hea", "--lossless").stdout.endswith("lossless\n")
    assert "(2 files)" in ecgz("decompress", "a.ecgz", "-o", "out").stdout
    for name in ("a.hea", "a.dat"):
        assert Path("out", name).read_bytes() == Path(name).read_bytes()


def test_the_original_is_not_overwritten(ecgz, archive):
    before = Path("a.dat").read_bytes()
    done = ecgz("decompress", archive, check=False)
    assert done.returncode == 1
    assert "-o FOLDER" in done.stderr
    assert Path("a.dat").read_bytes() == before


@pytest.mark.parametrize(
    "start", ["30", "0:30", "0:00:30.0", "30s", "0.5min", "0h0m30s", "30000ms"]
)
def test_a_range_goes_to_standard_output_alone(ecgz, samples, start):
    ecgz("compress", "a.hea", "--lossless")
    words = ["--from", start, "--to", 31, "--signals", "V1", "--format", "csv", "-o", "-"]
    rows = ecgz("decompress", "a.ecgz", *words).stdout.splitlines()
    values = [float(row.split(",")[-1]) for row in rows[1:]]
    np.testing.assert_allclose(values, samples[1, 30 * 360 : 31 * 360] / 200)


def test_damage_fails_and_leaves_no_files(ecgz, ask, archive):
    assert "intact" in ecgz("test", archive).stdout
    damage(archive)
    assert ask("test", archive, check=False)["records"][0]["cause"] == "damaged"
    assert ask("info", archive, check=False)["cause"] == "damaged"
    done = ecgz("decompress", archive, "-o", "out", check=False)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "--salvage" in done.stderr
    assert not list(Path().glob("out/*"))


def test_salvage_lists_the_times_of_the_gaps(ecgz, ask, archive):
    damage(archive)
    (gap,) = ask("decompress", archive, "--salvage", "-o", "out")["records"][0]["gaps"]
    lost = np.flatnonzero(np.fromfile("out/a.dat", "<i2")[::2] == -32768)
    assert (lost[0], lost[-1] + 1) == (gap["from"] * 360, gap["to"] * 360)
    done = ecgz("decompress", archive, "--salvage", "-o", "again", "--quiet")
    assert f"lost 0:{gap['from']} to 0:{gap['to']}" in done.stderr


def test_salvage_says_when_the_end_is_missing(ecgz, archive):
    archive.write_bytes(archive.read_bytes()[:-200])
    done = ecgz("decompress", archive, "--salvage", "-o", "out")
    assert "cut off" in done.stderr
    assert done.stdout.endswith("error not known\n")


@pytest.mark.usefixtures("samples")
def test_info_accounts_for_every_byte(ecgz, ask):
    ecgz("compress", "a.hea")
    info = ask("info", "a.ecgz")
    assert sum(info["parts"].values()) == pytest.approx(Path("a.ecgz").stat().st_size)
    assert [(signal["label"], signal["rate"]) for signal in info["signals"]] == [
        ("II", 360),
        ("V1", 360),
    ]
    text = ecgz("info", "a.ecgz").stdout
    assert f"{info['shape_count']}, of which {info['rational_shape_count']} rational" in text
    assert sum(map(float, re.findall(r"([\d.]+)%  #", text))) == pytest.approx(100, abs=0.5)


@pytest.mark.usefixtures("samples")
def test_rational_shapes_can_be_turned_off(ecgz, ask):
    ecgz("compress", "a.hea", "--no-rational-shapes", "-9")
    info = ask("info", "a.ecgz")
    assert info["shape_count"] > info["rational_shape_count"] == 0


@pytest.mark.usefixtures("samples")
def test_info_reads_a_recording_too(ask):
    info = ask("info", "a.hea")
    assert (info["is_archive"], info["format"], info["seconds"]) == (False, "wfdb", 60)


def test_info_shows_comments_only_when_asked(ecgz, samples, write_record):
    write_record("b", samples)
    with Path("b.hea").open("a") as header:
        header.write("# age 69\n# Aldomet\n")
    assert "Aldomet" not in ecgz("info", "b.hea").stdout
    assert re.findall(r"Note +(.*)", ecgz("info", "b.hea", "-v").stdout) == ["age 69", "Aldomet"]
