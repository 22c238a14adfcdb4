"""WFDB records through the command, held against the `wfdb` package."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import wfdb

BITS = {8: 12, 16: 16, 24: 24, 32: 32, 61: 16, 80: 8, 160: 16, 212: 12, 310: 10, 311: 10}
FLAC_BITS = {508: 8, 516: 16, 524: 24}


@pytest.fixture(autouse=True)
def _work_in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()


def wave(frames, signals=2, bits=12):
    """A row for each frame. Neighbours differ by less than format 8 holds."""
    noise = np.random.default_rng(frames).integers(-4, 5, (frames, signals))
    time = np.arange(frames)[:, None] + 40 * np.arange(signals)
    return (min(2 ** (bits - 2), 900) * np.sin(time / 15)).astype(int) + noise


def pack(samples, number):
    """The bytes of a signal file, from the specification."""
    flat = samples.ravel()
    if number == 8:
        return np.diff(samples, axis=0, prepend=samples[:1]).astype("i1").tobytes()
    if number == 24:
        return flat.astype("<i4").view("u1").reshape(-1, 4)[:, :3].tobytes()
    if number not in (212, 310, 311):
        kind, offset = {
            16: ("<i2", 0),
            32: ("<i4", 0),
            61: (">i2", 0),
            80: ("u1", 2**7),
            160: ("<u2", 2**15),
        }[number]
        return (flat + offset).astype(kind).tobytes()
    group = 2 if number == 212 else 3
    a, b, *c = (np.pad(flat, (0, -len(flat) % group)) % 2 ** BITS[number]).reshape(-1, group).T
    if number == 212:
        words, size = a | (b >> 8) << 12 | (b & 255) << 16, 3
    elif number == 310:
        words, size = a << 1 | (c[0] & 31) << 11 | b << 17 | (c[0] >> 5) << 27, 4
    else:
        words, size = a | b << 10 | c[0] << 20, 4
    return words.astype("<u4").view("u1").reshape(-1, 4)[:, :size].tobytes()


def header_for(
    samples, number=16, name="r", gains=("200/mV",) * 3, labels=("I", "II", "V1"), firsts=None
):
    lines = [f"{name} {samples.shape[1]} 360 {len(samples)}"]
    firsts = samples[0] if firsts is None else firsts
    for column, first, gain, label in zip(samples.T, firsts, gains, labels, strict=False):
        checksum = (column.sum() + 32768) % 65536 - 32768
        lines.append(f"{name}.dat {number} {gain} 0 0 {first} {checksum} 0 {label}")
    return "\n".join([*lines, ""])


def write(samples, number=16, name="r", **fields):
    Path(f"in/{name}.hea").write_text(header_for(samples, number, name, **fields))
    Path(f"in/{name}.dat").write_bytes(pack(samples, number))


def contents(folder):
    files = [path for path in Path(folder).rglob("*") if path.is_file()]
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


def read(path):
    return wfdb.rdrecord(str(path), physical=False, return_res=64).d_signal


@pytest.fixture
def trip(ecgz):
    """Takes in/r.hea to r.ecgz and on to out/, and gives the warnings."""

    def run(*flags):
        shutil.rmtree("out", ignore_errors=True)
        warnings = ecgz("compress", "in/r.hea", "-o", "r.ecgz", "-f", "-1", *flags).stderr
        ecgz("decompress", "r.ecgz", "-o", "out")
        return warnings

    return run


@pytest.mark.parametrize("number", BITS)
def test_a_format_is_read_as_the_peer_reads_it_and_comes_back(ecgz, trip, number):
    samples = wave(601, 3, BITS[number])
    write(samples, number)
    assert np.array_equal(read("in/r"), samples)
    assert not trip("--lossless")
    assert contents("out") == contents("in")
    ecgz("decompress", "r.ecgz", "-o", "r.raw", "--raw-bits", 32)
    assert np.array_equal(np.fromfile("r.raw", "<i4"), samples.ravel())


@pytest.mark.parametrize("number", BITS)
def test_lossy_changes_only_samples_and_what_describes_them(trip, number):
    samples = wave(601, 3, BITS[number])
    write(samples, number)
    trip("--max-error", 3)
    restored = read("out/r")
    assert 0 < np.abs(restored - samples).max() <= 3
    # Format 8 counts its differences from the header's first values, so those stay.
    firsts = samples[0] if number == 8 else restored[0]
    assert Path("out/r.hea").read_text() == header_for(restored, number, firsts=firsts)


@pytest.mark.parametrize("number", FLAC_BITS)
def test_flac_comes_back_sample_for_sample(trip, number):
    samples = wave(5000, 2, FLAC_BITS[number])
    two = {
        "units": ["mV"] * 2,
        "adc_gain": [200] * 2,
        "baseline": [0] * 2,
        "fmt": [str(number)] * 2,
    }
    wfdb.wrsamp("r", 360, sig_name=["I", "II"], d_signal=samples, write_dir="in", **two)
    assert not trip("--lossless")
    assert contents("out")["r.hea"] == contents("in")["r.hea"]
    assert np.array_equal(read("out/r"), samples)

    cut = Path("in/r.dat").read_bytes()[:-99]
    Path("in/r.dat").write_bytes(cut)
    assert "holds" in trip("--lossless")
    assert 0 < len(contents("out")["r.dat"]) <= len(cut)


def test_frames_skews_offsets_and_several_files(ecgz, trip):
    Path("in/r.hea").write_text(
        "r 3 100\nr.dat 16x2+7 200 16 0 0 0 0 I\nr.dat 16:5+7 200 16 0 0 0 0 II\n"
        "s.dat 212 200 12 0 0 0 0 V1\n"
    )
    first, second = wave(300, 3), wave(300, 1)
    Path("in/r.dat").write_bytes(b"a title" + pack(first, 16))
    Path("in/s.dat").write_bytes(pack(second, 212))
    assert not trip("--lossless")
    assert contents("out") == contents("in")
    ecgz("decompress", "r.ecgz", "-o", "new.hea")
    new = wfdb.rdrecord("new", physical=False, smooth_frames=False).e_d_signal
    assert np.array_equal(new[0], first[:, :2].ravel())
    assert np.array_equal(new[1], np.append(first[5:, 2], [-32768] * 5))
    assert np.array_equal(new[2], second[:, 0])


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("\n", "\r\n", ""),
        (" ", "\t", ""),
        ("r 2", "\ufeff# first\n\nr 2", ""),
        ("r 2", "data/r 2", ""),
        ("r 2", "r.hea 2", ""),
        (" 360 301", "", ""),
        (" 360 301", " 360/1(0) 0", ""),
        (" 301", " 301 10:00:00 2003/02/28", ""),
        (" 301", " 301 10:00:00 02/28/2003", ""),
        (" 301", " 301 10:00:00 1989", "not a whole time and date"),
        (" 301", " 301 10:00:00 01/02/103", "not a whole time and date"),
        (" 301", " 400", "holds 301 frames where its header says 400"),
        (" 301", " 200", "the rest is kept"),
        ("200/mV", "0", ""),
        ("200/mV", "-200(5)/µV", ""),
        ("200/mV", "2.0E+02/mV", ""),
        ("200/mV", "200/\udcb5V", ""),
        (" 0 II\n", "1 0 II", "does not match the header's checksum"),
        ("II\n", "Ableitung $G ü\n# caf\udce9 $;\f\n\x1a", ""),
    ],
)
def test_an_untidy_header_comes_back_as_it_was(trip, old, new, warning):
    write(wave(301), 212)
    text = Path("in/r.hea").read_text()
    assert old in text
    Path("in/r.hea").write_bytes(text.replace(old, new).encode(errors="surrogateescape"))
    said = trip("--lossless")
    assert warning in said
    assert bool(said) == bool(warning)
    assert contents("out") == contents("in")


def test_decimal_commas_nan_and_comments_after_fields_are_read_as_meant(ecgz, trip):
    write(wave(100))
    Path("in/r.hea").write_text(
        "r 2 360,5 # no length\nr.dat 16 200,25(3)/mV 16 0 NaN NaN 0 I\nr.dat 16 1,5e2(NaN) # II\n"
    )
    (warning,) = trip("--lossless").splitlines()
    assert 'the comma in "360,5" is read as a decimal point' in warning
    assert contents("out") == contents("in")
    signals = json.loads(ecgz("info", "r.ecgz", "--json").stdout)["signals"]
    assert [(s["label"], s["rate"], s["gain"], s["baseline"]) for s in signals] == [
        ("I", 360.5, 200.25, 3),
        ("# II", 360.5, 150, 0),
    ]


def test_labels_may_be_in_a_named_code_page(ecgz, trip):
    write(wave(100))
    Path("in/r.hea").write_bytes(header_for(wave(100), labels=["ЭКГ", "II"]).encode("cp1251"))
    trip("--lossless", "--encoding", "cp1251")
    assert contents("out") == contents("in")
    assert json.loads(ecgz("info", "r.ecgz", "--json").stdout)["signals"][0]["label"] == "ЭКГ"


@pytest.mark.parametrize("number", [212, 310, 311])
def test_a_last_group_may_be_part_filled_with_any_bits(trip, number):
    write(wave(100, 1, 10), number)
    whole = Path("in/r.dat").read_bytes()
    for end in b"", b"\xfe", b"\xfe\xff", b"\xfe\xff\xfe":
        Path("in/r.dat").write_bytes(whole[: 150 - 3 if number == 212 else 132] + end)
        trip("--lossless")
        assert contents("out") == contents("in")


def test_unsigned_checksums_stay_unsigned(trip):
    samples = wave(301) + 150
    write(samples)
    fields = [line.split() for line in Path("in/r.hea").read_text().splitlines()]
    for line in fields[1:]:
        line[6] = str(int(line[6]) % 65536)
    Path("in/r.hea").write_text("".join(" ".join(line) + "\n" for line in fields))
    trip("--max-error", 5)
    assert wfdb.rdheader("out/r").checksum == list(read("out/r").sum(axis=0) % 65536)
    assert max(wfdb.rdheader("out/r").checksum) > 32767


def test_a_marker_stays_exact_and_the_default_description_does_not(trip):
    samples = wave(700, 3)
    write(samples, labels=["record r, signal 0", "Event marker", "ECG event recorder"])
    trip("--max-error", 3)
    assert list(np.abs(read("out/r") - samples).max(axis=0)) == [3, 0, 3]


def test_invalid_samples_stay_in_their_places(trip):
    samples = wave(700)
    samples[:, 1] = samples[90:120, 0] = -2048
    samples[300:330, 0] = -2047
    write(samples, 212)
    trip("--max-error", 20)
    assert np.array_equal(read("out/r") == -2048, samples == -2048)


@pytest.mark.parametrize("header", ["r 0\n", "r 0 250 1000\n", "r 1 250\nr.dat 16\n"])
def test_a_record_may_have_no_samples(trip, header):
    Path("in/r.hea").write_text(header)
    if "dat" in header:
        Path("in/r.dat").touch()
    trip()
    assert contents("out") == contents("in")


def test_annotations_travel_exactly_even_when_lossy(trip):
    write(wave(3000))
    beats = np.cumsum(np.random.default_rng(1).integers(280, 300, 2000))
    beats[1500:] += 100_000
    notes = ["(N"] + [""] * 1999
    wfdb.wrann("r", "atr", beats, ["N"] * 2000, aux_note=notes, write_dir="in")
    trip()
    with_beats = Path("r.ecgz").stat().st_size
    Path("in/r.xws").write_bytes(b"not in the MIT format")
    Path("in/r.qrs").touch()
    Path("in/r.pdf").write_bytes(b"a document")
    trip()
    out, original = contents("out"), contents("in")
    assert sorted(out) == ["r.atr", "r.dat", "r.hea", "r.qrs", "r.xws"]
    assert all(out[name] == original[name] for name in ("r.atr", "r.qrs", "r.xws"))
    Path("in/r.atr").unlink()
    trip()
    assert with_beats - Path("r.ecgz").stat().st_size < len(original["r.atr"]) * 0.4


@pytest.mark.parametrize("name", ["r", "r.hea", "other.bin"])
def test_a_record_is_named_by_header_signal_file_or_bare_name(ecgz, name):
    write(wave(100))
    Path("in/r.dat").rename("in/other.bin")
    Path("in/r.hea").write_text(Path("in/r.hea").read_text().replace("r.dat", "other.bin"))
    ecgz("compress", f"in/{name}")
    assert Path("in/r.ecgz").exists()


@pytest.mark.parametrize("levels", [(950, 1000), (1025, 1100)])
def test_a_signal_file_without_its_header_is_not_called_text(ecgz, levels):
    samples = np.random.default_rng(0).integers(*levels, (3000, 2))
    samples[500, 0] = 1024 + ord("\n")
    Path("in/r.dat").write_bytes(pack(samples, 212))
    assert "no WFDB header beside it" in ecgz("compress", "in/r.dat", check=False).stderr


def test_segments_come_back_and_join_as_the_peer_joins_them(ecgz, trip):
    write(wave(200), name="a", gains=["100/mV"] * 2, labels=["II", "V1"])
    write(wave(150, 1), 212, name="b", gains=["400(7)/mV"], labels=["V1"])
    Path("in/layout.hea").write_text(
        "layout 2 360 0\n~ 0 400/mV 0 0 0 0 0 V1\n~ 0 100/mV 0 0 0 0 0 II\n"
    )
    Path("in/r.hea").write_text("r/5 2 360 600\nlayout 0\na 200\n~ 50\nb 150\na 200\n")
    assert not trip("--lossless")
    assert contents("out") == contents("in")
    ecgz("decompress", "r.ecgz", "-o", "joined.hea")
    joined, expected = wfdb.rdrecord("joined"), wfdb.rdrecord("in/r")
    assert joined.sig_name == expected.sig_name
    np.testing.assert_allclose(joined.p_signal, expected.p_signal, atol=1e-12)


def test_a_signal_file_outside_the_folder_is_read_only_when_asked(ecgz, trip):
    write(wave(100))
    Path("in/r.dat").rename("far.dat")
    Path("in/r.hea").write_text(Path("in/r.hea").read_text().replace("r.dat", "../far.dat"))
    assert "--outside-files" in ecgz("compress", "in/r", check=False).stderr
    assert "outside its folder" in trip("--lossless", "--outside-files")
    assert contents("out")["far.dat"] == Path("far.dat").read_bytes()


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("", "no record line"),
        ("r 2 360\nr.dat 16\n", "declares 2 signals but lists 1"),
        ("r 1 fast\nr.dat 16\n", 'line 1: "fast" is not a sampling rate'),
        ("r 1\nr.dat 17\n", 'line 2: "17" is not a WFDB sample format'),
        ("r 1\nlost.dat 16\n", "in/lost.dat: No such file"),
        ("r/2 1 360\nlost 5\n~ 5\n", "lists the segment lost"),
        ("r/1 1 360\n../r 5\n", "outside its folder"),
        ("r/1 1 360\nr 5\n", "has segments itself"),
        ("r 2\nr.dat 16\nr.dat 212\n", "both format 16 and format 212"),
        ("r 99999999\n", "limit of 16384"),
        ("r 1\nr.dat 16x99999999\n", "past the limit"),
        ("r 1\nr.dat 16:9999999\n", "past the limit"),
        pytest.param("r/9 1\n" + "s 10\n" * 9, "less than 1 in 1024", id="skews"),
        pytest.param("r 0\n#" + "x" * 70000, "line 2 is longer than the limit", id="long line"),
    ],
)
def test_a_bad_header_gets_one_sentence_with_the_cause(ecgz, header, cause):
    Path("in/r.hea").write_text(header)
    Path("in/s.hea").write_text("s 1\nr.dat 16:4000000\n")
    Path("in/r.dat").write_bytes(bytes(20))
    done = ecgz("compress", "in/r.hea", check=False)
    assert done.returncode == 1
    assert cause in done.stderr
    assert len(done.stderr.splitlines()) == 1
    assert sorted(contents("in")) == ["r.dat", "r.hea", "s.hea"]


def test_a_usual_header_costs_a_few_bytes(ecgz):
    write(wave(500, 3), name="patient7")
    ecgz("compress", "in/patient7")
    parts = json.loads(ecgz("info", "in/patient7.ecgz", "--json").stdout)["parts"]
    assert 0 < parts["side data"] <= 20


@pytest.mark.plain_build
def test_real_records_of_every_kind_are_read_as_the_peer_reads_them(ecgz, data):
    folder = data / "wfdb-formats"
    names = ["binformats", "flacformats", "310derive_3", "311derive_4", "test01_00s_skewframe"]
    for path in [folder / name for name in [*names, "multi-segment/041s/041s"]]:
        ecgz("compress", path, "-o", "r.ecgz", "-f", "--lossless", "-1")
        ecgz("decompress", "r.ecgz", "-o", "new.hea", "-f")
        theirs, ours = (wfdb.rdrecord(str(at), smooth_frames=False) for at in (path, "new"))
        for expected, found in zip(theirs.e_p_signal, ours.e_p_signal, strict=True):
            np.testing.assert_allclose(found, expected, rtol=1e-12, err_msg=path.name)
