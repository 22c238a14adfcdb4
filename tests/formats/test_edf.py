"""EDF and BDF, held against the edfio and pyedflib packages."""

import datetime
import re

import edfio
import numpy as np
import pyedflib
import pytest

from support.trips import Trip, heartbeats, refusal

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

RECORDING_FIELDS = {
    "version": 8, "patient": 80, "recording": 80, "date": 8, "time": 8, "size": 8,
    "variant": 44, "records": 8, "duration": 8, "count": 4,
}  # fmt: skip
SIGNAL_FIELDS = {
    "label": 16, "transducer": 80, "units": 8, "physical_min": 8, "physical_max": 8,
    "digital_min": 8, "digital_max": 8, "filters": 80, "samples": 8, "reserved": 32,
}  # fmt: skip
RECORDS = 6


def signal(label="ECG", samples=250, values=None, **fields):
    if values is None:
        values = heartbeats(RECORDS * samples, seed=len(label))[:, 0]
    ranges = {
        "physical_min": -10.24,
        "physical_max": 10.235,
        "digital_min": -2048,
        "digital_max": 2047,
    }
    return {"label": label, "units": "mV", "samples": samples, "values": values} | ranges | fields


def annotations(onsets, width=2):
    parts = [f"+{onset}\x14\x14\0".encode() for onset in onsets]
    parts[2] += "+2.5\x150.25\x14Schlaf ü\x14\0".encode()
    full = 1 << (8 * width - 1)
    label = "EDF Annotations" if width == 2 else "BDF Annotations"
    ranges = {"physical_min": -1, "physical_max": 1, "digital_min": -full, "digital_max": full - 1}
    return {"label": label, "samples": 30, "parts": parts} | ranges


def record_bytes(channel, record, width):
    count = int(channel["samples"])
    if "parts" in channel:
        return channel["parts"][record].ljust(count * width, b"\0")
    values = channel["values"][record * count : (record + 1) * count]
    return values.astype("<i4").view("u1").reshape(-1, 4)[:, :width].tobytes()


def edf(*channels, width=2, **fields):
    """The bytes of a file, written from the specification."""
    fields = {
        "version": "0" if width == 2 else "\xffBIOSEMI",
        "patient": "X X X X",
        "recording": "Startdate 31-JAN-2024 X X X",
        "date": "31.01.24",
        "time": "23.10.05",
        "size": 256 * (len(channels) + 1),
        "records": RECORDS,
        "duration": 1,
        "count": len(channels),
    } | fields
    header = [str(fields.get(name, "")).ljust(size) for name, size in RECORDING_FIELDS.items()]
    for name, size in SIGNAL_FIELDS.items():
        header += [str(channel.get(name, "")).ljust(size) for channel in channels]
    records = [record_bytes(channel, n, width) for n in range(RECORDS) for channel in channels]
    return "".join(header).encode("latin-1") + b"".join(records)


def read_with_edfio(path):
    return (edfio.read_bdf if path.read_bytes()[0] == 0xFF else edfio.read_edf)(path)


def read_with_both(path):
    """Labels, units, rates and physical values, on which the two packages agree."""
    signals = [
        (one.label, one.physical_dimension, one.sampling_frequency, one.data)
        for one in read_with_edfio(path).signals
    ]
    with pyedflib.EdfReader(str(path)) as reader:
        assert reader.getSignalLabels() == [label for label, *_ in signals]
        for n, (_, _, rate, values) in enumerate(signals):
            assert reader.getSampleFrequency(n) == pytest.approx(rate)
            np.testing.assert_allclose(reader.readSignal(n), values, atol=1e-9 * np.ptp(values))
    return signals


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="night.edf"):
        (tmp_path / name).write_bytes(content)
        return tmp_path / name

    return write_file


@pytest.fixture
def trip(ecgz, write, tmp_path):
    """Compresses the bytes of a file, by default without loss."""

    def compress(content, *options):
        name = "night.bdf" if content[0] == 0xFF else "night.edf"
        return Trip(ecgz, write(content, name), tmp_path, *(options or ["--lossless"]))

    return compress


def assert_reads_as(done, expected):
    """`expected` has the physical values of each signal."""
    columns = done.table()[1].T[1:]
    assert len(columns) == len(expected)
    for column, values in zip(columns, expected, strict=True):
        step = np.diff(np.unique(values)).min(initial=1)
        np.testing.assert_allclose(column[~np.isnan(column)], values, rtol=1e-9, atol=step / 1000)


@pytest.mark.parametrize(
    ("variant", "width", "onsets"),
    [
        ("EDF", 2, None),
        ("EDF+C", 2, [f"{n}.0625" for n in range(RECORDS)]),
        ("EDF+D", 2, [0, 1, 2, 60, 61.5, 1000]),
        ("BDF", 3, None),
        ("BDF+C", 3, range(RECORDS)),
    ],
)
def test_lossy_changes_only_samples_and_not_those_of_codes(trip, variant, width, onsets):
    codes = np.random.default_rng(0).integers(0, 200, RECORDS * 100)
    channels = [
        signal(),
        signal("Resp", 13, units="l/s"),
        *(signal(label, 100, codes, units="") for label in ["Status", "TRIGGER", "STI 014"]),
        *([annotations(onsets, width)] if onsets else []),
    ]
    content = edf(*channels, width=width, variant=variant if onsets else "")
    exact = trip(content)
    assert exact.report["found"].startswith(f"{variant}, 5 signals at 13 to 250 Hz (3 of codes")
    assert exact.is_exact()
    before = read_with_edfio(exact.source)
    assert_reads_as(exact, [one.data for one in before.signals])

    restored = trip(content, "--max-error", 3).restore()
    after = read_with_edfio(restored)
    errors = [
        np.abs(a.digital.astype(int) - b.digital).max()
        for a, b in zip(after.signals, before.signals, strict=True)
    ]
    assert errors == [3, 3, 0, 0, 0]
    for channel, one in zip(channels, after.signals, strict=False):
        channel["values"] = one.digital
    assert restored.read_bytes() == edf(*channels, width=width, variant=variant if onsets else "")


def test_a_lead_is_not_taken_for_codes_by_a_word_in_its_label(trip):
    leads = ["DI", "ECG DI", "Patient ECG", "Trigno EKG"]
    codes = ["DI1", "Patient", "ECG quality", "TRIG2"]
    signals = trip(edf(*map(signal, leads + codes))).info()["signals"]
    assert [one["label"] for one in signals if one["exact"]] == codes


PLAIN = edf(signal())
UNTIDY = {
    "a record count of -1": (edf(signal(), records=-1), "no count of data records", 1500),
    "too high a record count": (edf(signal(), records=9), "counts 9 data records", 1500),
    "too low a record count": (edf(signal(), records=2), "counts 2 data records", 1500),
    "a duration of 0": (edf(signal(), duration=0), "--rate", 1500),
    "a part record": (PLAIN[:-101], "followed by 399 bytes", 1250),
    "bytes after the last record": (PLAIN + b"end" * 300, "followed by 900 bytes", 1500),
    "no records": (PLAIN[:512], "the file holds 0", 0),
    "equal digital ends": (edf(signal(digital_min=5, digital_max=5)), "no gain", 1500),
    "equal physical ends": (edf(signal(physical_min=0, physical_max=0)), "no gain", 1500),
    "a wrong header size": (edf(signal(), size=256), "misstates its size", 1500),
    "samples outside the range": (edf(signal(digital_min=-50, digital_max=50)), "", 1500),
    "an inverted range": (edf(signal(physical_min=10, physical_max=-10)), "", 1500),
    "a signal with no samples": (edf(signal("Off", 0), signal()), "", 1500),
    "decimal commas": (edf(signal(physical_min="-10,24"), duration="0,5"), "", 1500),
    "Latin-1": (edf(signal("Dérivation", units="µV"), patient="Zoë"), "", 1500),
    "zeros for padding": (PLAIN[:512].replace(b"  ", b"\0\0") + PLAIN[512:], "", 1500),
    "an impossible date": (edf(signal(), recording="", date="13/45/yy", time="noon"), "", 1500),
}


@pytest.mark.parametrize("kind", UNTIDY)
def test_an_untidy_file_is_read_and_comes_back_as_it_was(trip, kind):
    content, warning, count = UNTIDY[kind]
    done = trip(content)
    assert warning in done.warnings
    assert bool(done.warnings) == bool(warning)
    assert done.report["sample_count"] == count
    assert done.is_exact()

    after = trip(content, "--max-error", 2).restore().read_bytes()
    start = 256 * (int(content[252:256].rstrip(b"\0 ")) + 1)
    end = start + 2 * count
    assert (after[:start], after[end:]) == (content[:start], content[end:])
    old, new = (np.frombuffer(part[start:end], "<i2").astype(int) for part in (content, after))
    assert np.abs(new - old).max(initial=0) == (2 if count else 0)


def test_a_file_of_annotations_alone_comes_back(trip):
    done = trip(edf(annotations(range(RECORDS)), variant="EDF+C", duration=0), "--prdn", 4)
    assert done.report["signal_count"] == 0
    assert done.is_exact()


def test_hundreds_of_signals_come_back(trip):
    done = trip(edf(*(signal(f"E{n}", 5 + n % 3 * 10) for n in range(400))))
    assert done.report["signal_count"] == 400
    assert done.is_exact()


def test_the_start_and_the_units_are_read(trip):
    info = trip(edf(signal(units="µV"), recording="", date="02.03.84")).info()
    assert info["start"] == "2084-03-02 23:10:05"
    assert info["signals"][0]["units"] == "uV"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (PLAIN[:300], "cut off after 300 of 512 bytes"),
        (edf(signal(), count="two"), '"two" for the number of signals'),
        (edf(signal(), count=9999), "cut off"),
        (PLAIN.replace(b"250     ", b"-250    "), '"-250" for the samples in a data record'),
        (PLAIN.replace(b"250     ", b"99999999"), "99999999 samples; the limit is 16777216"),
    ],
    ids=["cut", "count", "missing fields", "negative", "record size"],
)
def test_a_refusal_names_the_file_and_the_cause(ecgz, write, content, cause):
    message = refusal(ecgz, write(content))
    assert "night.edf" in message
    assert cause in message


def test_salvage_keeps_the_annotations_and_fills_the_gap_with_the_minimum(ecgz, trip):
    noise = np.random.default_rng(0).integers(-2000, 2000, RECORDS * 500)
    content = edf(signal("EEG", 500, noise), annotations(range(RECORDS)), variant="EDF+C")
    done = trip(content, "--lossless", "--block", 1)
    damaged = bytearray(done.archive.read_bytes())
    damaged[len(damaged) * 5 // 12] ^= 1
    done.archive.write_bytes(damaged)
    ecgz("decompress", done.archive, "--salvage", check=False)
    saved = read_with_edfio(done.folder / "night.edf")
    assert [note.text for note in saved.annotations] == ["Schlaf ü"]
    noise[1000:1500] = -2048
    assert (saved.signals[0].digital == noise).all()


@pytest.mark.plain_build
def test_real_files_come_back_and_read_as_in_other_readers(ecgz, data, tmp_path):
    compared = 0
    for source in sorted((data / "edf").iterdir()):
        done = Trip(ecgz, source, tmp_path, "--lossless", "-1")
        assert done.is_exact(), source.name
        try:
            theirs = read_with_both(source)
        except (OSError, ValueError):  # One of them refuses the file.
            continue
        if theirs:
            assert [one["rate"] for one in done.info()["signals"]] == pytest.approx(
                [rate for _, _, rate, _ in theirs]
            )
            assert_reads_as(done, [values for *_, values in theirs])
            compared += 1
    assert compared >= 12


@pytest.fixture
def from_text(ecgz, write, tmp_path):
    """Compresses columns of numbers, for conversion."""

    def compress(heading, values, *options):
        rows = "".join(",".join(map(str, row)) + "\n" for row in values)
        source = write(f"{heading}\n{rows}".encode(), "table.csv")
        return Trip(ecgz, source, tmp_path, "--lossless", *options)

    return compress


@pytest.mark.parametrize(("rate", "count"), [(360, 1080), (250, 1001), (512.5, 2050), (0.5, 99)])
def test_a_conversion_opens_in_other_readers(from_text, rate, count):
    values = heartbeats(count) / [200, 5.1133] + [0, 90]
    heading = "Start,2024-01-31 12:30:15.25\n\nII (mV),Druck ü (mmHg)"
    path, warnings = from_text(heading, values, "--rate", rate).convert("new.edf")
    signals = read_with_both(path)
    assert [one[:3] for one in signals] == [("II", "mV", rate), ("Druck _", "mmHg", rate)]
    for (*_, read), column in zip(signals, values.T, strict=True):
        np.testing.assert_allclose(read[:count], column, atol=1e-4)
        assert (read[count:] == read[count - 1]).all()
        assert ("last sample is repeated" in warnings) == (len(read) > count)
    assert read_with_edfio(path).startdatetime == datetime.datetime(2024, 1, 31, 12, 30, 15, 250000)


def test_samples_too_wide_for_edf_are_written_as_bdf(from_text):
    values = heartbeats(500, leads=1) * 1000 + np.arange(500)[:, None]
    path, warnings = from_text("x (uV)", values, "--rate", 250).convert("new.edf")
    assert path.name == "new.bdf"
    assert "BDF is written" in warnings
    np.testing.assert_allclose(read_with_both(path)[0][3], values[:, 0], atol=1e-6)

    path, warnings = from_text("x (uV)", values * 100 + 1, "--rate", 250).convert("new.bdf")
    assert "rounded to fit" in warnings
    np.testing.assert_allclose(read_with_both(path)[0][3], values[:, 0] * 100, atol=4)


def test_gaps_are_written_as_the_digital_minimum(from_text):
    values = heartbeats(500) / 200
    values[40:60, 0] = np.nan
    path, warnings = from_text("I (mV),II (mV)", values, "--rate", 250).convert("new.edf")
    assert "gaps are written as the digital minimum" in warnings
    written = read_with_edfio(path).signals[0]
    assert ((written.digital == written.digital_min) == np.isnan(values[:, 0])).all()


def test_a_conversion_without_a_rate_asks_for_one(ecgz, from_text):
    done = from_text("I,II", heartbeats(100))
    failed = ecgz("decompress", done.archive, "--format", "edf", check=False)
    assert re.search("needs a sampling rate.*--rate", failed.stderr)
    assert read_with_both(done.convert("new.edf", "--rate", 50)[0])[0][2] == 50


def test_a_part_keeps_its_mixed_rates_and_moves_its_start(trip):
    done = trip(edf(signal(), signal("Off", 9), signal("Resp", 32), duration=2))
    path, _ = done.convert("part.edf", "--from", 2, "--to", 10, "--signals", "ECG,Resp")
    whole = read_with_edfio(done.source)
    for label, _, rate, values in read_with_both(path):
        assert rate == {"ECG": 125, "Resp": 16}[label]
        expected = whole.get_signal(label).data[int(2 * rate) : int(10 * rate)]
        np.testing.assert_allclose(values, expected, atol=1e-9)
    assert read_with_edfio(path).starttime == datetime.time(23, 10, 7)


@pytest.mark.parametrize("variant", ["", "EDF+C", "EDF+D"])
def test_a_part_or_a_conversion_says_what_it_leaves_behind(trip, variant):
    content = edf(signal(), *([annotations(range(RECORDS))] if variant else []), variant=variant)
    done = trip(content)
    for warnings in (
        trip(content, "--to", 2).warnings,
        done.convert("part.edf", "--to", 2)[1],
        done.convert("new.hea")[1],
    ):
        assert ("without any annotations" in warnings) == bool(variant)
        assert ("pauses between data records" in warnings) == (variant == "EDF+D")
