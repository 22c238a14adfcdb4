"""Tables in text, as programs, spreadsheets and devices write them."""

import csv
import io
import lzma
import re

import numpy as np
import pytest

from support.trips import Trip, heartbeats, refusal

ROWS = 400
VALUES = heartbeats(ROWS) / 200
TIMES = np.arange(ROWS) / 250
HEADING = "time,I (mV),II (mV)"


def lines(pattern, *columns):
    return "".join(pattern.format(*map(float, row)) + "\n" for row in np.column_stack(columns))


def whole_lines(pattern, *columns):
    return "".join(pattern.format(*row) + "\n" for row in zip(*columns, strict=True))


def table(pattern="{:.3f},{:.3f},{:.3f}", heading=HEADING):
    return f"{heading}\n" + lines(pattern, TIMES, VALUES)


def with_line(text, number, line):
    before = text.splitlines(keepends=True)
    return "".join([*before[:number], line, *before[number:]])


def german(text):
    return text.replace(",", ";").replace(".", ",")


@pytest.fixture
def write(tmp_path):
    def write_file(text, name="table.csv"):
        (tmp_path / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return tmp_path / name

    return write_file


@pytest.fixture
def trip(ecgz, write, tmp_path):
    """Compresses a text, by default without loss."""
    return lambda text, *options: Trip(ecgz, write(text), tmp_path, *(options or ["--lossless"]))


CLEAN = table()
SPELLINGS = {
    "clean": CLEAN,
    "byte-order mark": "\ufeff" + CLEAN,
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 big-endian without a mark": CLEAN.encode("utf-16-be"),
    "UTF-16 with half a unit": CLEAN.encode("utf-16") + b"\n",
    "legacy code page": ("Gerät: 5 µV\n" + CLEAN).encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "CR CR LF": CLEAN.replace("\n", "\r\r\n"),
    "mixed line ends": CLEAN.replace("5\n", "5\r\n"),
    "no last line end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "semicolons and decimal commas": german(CLEAN),
    "quoted decimal commas": re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', CLEAN),
    "all quoted": table('"{}","{}","{}"', '"time","I (mV)","II (mV)"'),
    "spaces after commas": CLEAN.replace(",", ", "),
    "a comma after each row": CLEAN.replace("\n", ",\n"),
    "aligned right": table("{:9.3f}{:9.3f}{:9.3f}", "     time   I (mV)  II (mV)"),
    "aligned left": table("{:<9.3f}{:<9.3f}{:<9.3f}", "time     I (mV)   II (mV)"),
    "shortest digits": table("{},{},{}"),
    "NumPy's digits": table("{:.18e} {:.18e} {:.18e}", "# time I(mV) II(mV)"),
    "more digits than a double has": table("{:.3f},{:.25f},{:.3f}"),
    "exponents": table("{:.4E},{:.4E},{:.4E}"),
    "signs and zeros": table("{:07.3f},{:+.3f},{:+08.3f}"),
    "true minus": CLEAN.replace("-", "\u2212"),
    "units in the cells": table("{:.3f} s,{:.3f} mV,{:.3f} mV"),
    "a row of units": table(heading="time,I,II\ns,mV,mV"),
    "units in angle brackets": table(heading="time<s>,I<mV>,II <mV>"),
    "a row of dashes": table(heading=HEADING + "\n-,-,-"),
    "title and metadata": "Ward 7\nWeight,71.5\n2024\n\n" + CLEAN,
    "empty rows": with_line(with_line(CLEAN, 9, "\n"), 99, ",,\n  \n") + "\n\n",
    "a comment and a total": with_line(CLEAN, 50, "# paused\n") + "Total,1.5,2.5\n",
    "a column of notes": table('{:.3f},{:.3f},{:.3f},"a,\nb"', HEADING + ",note"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_same_samples_and_comes_back(trip, spelling):
    done = trip(SPELLINGS[spelling])
    headings, rows = done.table()
    assert headings == ["time (s)", "I (mV)", "II (mV)"]
    np.testing.assert_allclose(rows, np.column_stack([TIMES, VALUES]), atol=1e-12)
    assert done.is_exact()


NUMBER = re.compile(r"[-+\u2212]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?")


@pytest.mark.parametrize(
    "spelling",
    [
        "CRLF",
        "semicolons and decimal commas",
        "quoted decimal commas",
        "aligned right",
        "exponents",
        "signs and zeros",
        "units in the cells",
    ],
)
def test_lossy_changes_only_the_values_of_samples(trip, spelling):
    def numbers(text):
        found = NUMBER.findall(
            text.replace(";", " ") if "commas" in spelling else text.replace(",", " ")
        )
        return np.array([float(number.replace(",", ".")) for number in found]).reshape(-1, 3)

    def shape(text):
        text = re.sub(r"\d", "0", text)
        return re.sub(
            "[-+]", {"aligned right": " ", "signs and zeros": "+"}.get(spelling, ""), text
        )

    before = SPELLINGS[spelling]
    after = trip(before, "--max-error", "25uV").restore().read_bytes().decode()
    errors = np.abs(numbers(after) - numbers(before)).max(axis=0)
    assert errors == pytest.approx([0, 0.025, 0.025])
    assert shape(after) == shape(before)


@pytest.mark.parametrize("pattern", ["{}", "{:.6g}", "{:.12f}", "{:.18e}"])
def test_filtered_values_lie_on_no_grid_and_keep_every_digit(trip, pattern):
    values = np.convolve(VALUES[:, 0], np.hanning(8) / 3.5)
    text = "ecg_mV\n" + lines(pattern, values)
    assert trip(text).is_exact()
    lossy = trip(text, "--max-error", "20uV", "--rate", 250)
    errors = np.abs(
        np.loadtxt(lossy.restore(), skiprows=1) - np.loadtxt(io.StringIO(text), skiprows=1)
    )
    assert 0.015 < errors.max() <= 0.02
    assert lossy.report["output_bytes"] < len(values)


def test_a_signal_that_no_target_applies_to_keeps_every_digit(trip):
    pressure = 100 + np.convolve(VALUES[:, 1], np.hanning(7), "same")
    text = "I (mV),ABP (mmHg)\n" + lines("{:.3f},{}", VALUES[:, 0], pressure)
    after = trip(text, "--max-error", "25uV").restore().read_text()
    assert after != text
    assert re.findall(",.*", after) == re.findall(",.*", text)


@pytest.mark.parametrize(
    "scale",
    [
        lambda steps: steps / 5.1133,
        lambda steps: (steps / 1024 - 0.5) * 3.3 / 1100 * 1000,
        lambda steps: (steps * 0.00488).astype(np.float32),
    ],
)
@pytest.mark.parametrize("pattern", ["%s", "%.6f"])
def test_scaled_integers_cost_little_more_than_the_integers(trip, scale, pattern):
    steps = heartbeats(6000)[:, 0]
    scaled = trip("".join(pattern % value + "\n" for value in scale(steps)))
    assert scaled.is_exact()
    assert scaled.report["output_bytes"] < 1.2 * trip(lines("{:.0f}", steps)).report["output_bytes"]


@pytest.mark.parametrize("gap", ["", "NaN", "n/a", '""', "#N/A", "inf", "lead off"])
def test_cells_without_a_number_are_invalid_samples(trip, gap):
    rows = CLEAN.splitlines()
    for row in 1, 70, 71:
        rows[row] = re.sub(",[^,]*,", f",{gap},", rows[row])
    rows[-1] = rows[-1].rpartition(",")[0]
    expected = VALUES.copy()
    expected[[0, 69, 70], 0] = expected[-1, 1] = np.nan

    done = trip("\n".join(rows))
    np.testing.assert_allclose(done.table()[1][:, 1:], expected)
    assert done.is_exact()
    assert ('"lead off" in line 2' in done.warnings) == (gap == "lead off")
    after = trip("\n".join(rows), "--prdn", 9).restore().read_text().splitlines()
    assert [row for row, line in enumerate(after) if f",{gap}," in line] == [1, 70, 71]
    assert after[-1].count(",") == 1


def test_a_signal_may_be_all_invalid(trip):
    done = trip(table("{:.3f},{:.3f},NaN"))
    assert np.isnan(done.table()[1][:, 2]).all()
    assert done.is_exact()


def clock(seconds):
    return f"{seconds // 3600 % 24:02.0f}:{seconds // 60 % 60:02.0f}:{seconds % 60:06.3f}"


COUNT = np.arange(20000)
TIME_COLUMNS = {
    "rounded seconds": ("time", [f"{n / 360:.3f}" for n in COUNT], 360),
    "shortest seconds": ("t", COUNT / 360, 360),
    "summed seconds": ("time", np.cumsum(COUNT * 0 + 0.004), 250),
    "milliseconds": ("time [ms]", COUNT * 2, 500),
    "18 digits": ("sensor timestamp [ns]", 599616000000000001 + COUNT * 7692308, 130),
    "Unix seconds, each many times": ("timestamp", 1700000000 + COUNT // 128, 128),
    "a clock past midnight": ("time", [clock(86390 + n / 256) for n in COUNT], 256),
    "row numbers": ("", COUNT, None),
    "a counter that wraps around": ("nSeq", COUNT % 16, None),
}


@pytest.mark.parametrize("kind", TIME_COLUMNS)
def test_regular_times_give_the_rate_and_cost_almost_nothing(trip, kind):
    name, times, rate = TIME_COLUMNS[kind]
    steps = heartbeats(len(times))[:, 0].astype(int)
    text = f"{name},ecg\n" + whole_lines("{},{}", times, steps)
    options = ["--max-error", 4, "--no-beat-model", "-1"]
    done = trip(text, *options)
    assert [signal["rate"] or None for signal in done.info()["signals"]] == [rate]
    assert re.findall(".*,", done.restore().read_text()) == re.findall(".*,", text)
    assert ("--rate" in done.warnings) == (rate is None)
    alone = trip("ecg\n" + whole_lines("{}", steps), *options, *(["--rate", rate] if rate else []))
    assert done.report["output_bytes"] - alone.report["output_bytes"] < 200


def test_jitter_and_a_pause_do_not_move_the_rate(trip):
    times = 1700000000000 + COUNT * 4 + np.random.default_rng(0).integers(0, 3, len(COUNT))
    times[12000:] += 9000
    done = trip("time,ecg\n" + whole_lines("{},{:.0f}", times, heartbeats(len(times))[:, 0]))
    assert "250 Hz from column 1" in done.report["found"]
    assert "times in column 1 jump" in done.warnings
    assert done.info()["start"].startswith("2023-11-14 22:13:20")
    assert done.is_exact()


@pytest.mark.parametrize(
    ("metadata", "rate"),
    [
        ('Date of Birth,"Jan 1, 1970"\nSample Rate,"512,5 hertz"', 512.5),
        ("# Sampling Rate (Hz):= 1000.00", 1000),
        ("Notch filter: 50 Hz\nfs = 2 kHz", 2000),
        ("Interval=\t0.004 s", 250),
        ("Sample rate,128,128", 128),
        ("# dt = 4 ms", 250),
        ("Rate: 72\nFrequency: 500", 500),
        ("Частота: 300 Гц", 300),
        ("1700000000.000000\n64.000000", 64),
    ],
)
def test_the_rate_is_found_in_the_metadata(trip, metadata, rate):
    done = trip(f"{metadata}\n" + lines("{}", VALUES[:, 0]))
    assert f"{rate} Hz from the metadata" in done.report["found"]
    np.testing.assert_allclose(done.table()[1][:, 1], VALUES[:, 0])


@pytest.mark.parametrize("end", ["\n", ",\n"])
def test_a_watch_export_gives_its_lead_units_and_start(trip, end):
    metadata = "Name,X\nRecorded Date,2024-01-31 12:30:15 +0100\nSample Rate,512 hertz\n\n"
    text = metadata + "Lead,Lead I\nUnit,µV\n\n" + lines("{:.3f}", VALUES[:, 0] * 1000.7)
    info = trip(text.replace("\n", end)).info()
    assert [(s["label"], s["units"], s["rate"]) for s in info["signals"]] == [("Lead I", "uV", 512)]
    assert info["start"] == "2024-01-31 12:30:15"


@pytest.mark.parametrize("with_times", [True, False])
def test_an_acqknowledge_export_has_its_sample_counts_left_out(trip, with_times):
    metadata = "rest.acq\n4 msec/sample\n2 channels\nECG (.05 - 150 Hz)\nmV\nPulse\nVolts\n"
    text = f"sec\tCH1\tCH2\t\n\t{ROWS}\t{ROWS}\t\n" + lines("{:g}\t{:g}\t{:g}\t", TIMES, VALUES)
    done = trip(metadata + (text if with_times else re.sub("(?m)^.*?\t", "", text)))
    headings, rows = done.table()
    assert headings == ["time (s)", "ECG (.05 - 150 Hz) (mV)", "Pulse (V)"]
    np.testing.assert_allclose(rows, np.column_stack([TIMES, VALUES]), atol=1e-12)
    assert done.is_exact()


@pytest.mark.parametrize(
    "metadata",
    [
        "Interval=\t0.004 s\nChannelTitle=\tI\tII\nUnitName=\tmV\tmV\nTopValue=\t*\t*",
        "Lead\tI\tII\nUnit\tmV\tmV\nRate\t250\t250",
    ],
)
def test_metadata_with_a_cell_for_each_column_is_no_heading(trip, metadata):
    done = trip(f"{metadata}\n" + lines("{:.0f}\t{}\t{}", np.arange(ROWS), VALUES))
    assert done.table()[0] == ["time (s)", "I (mV)", "II (mV)"]
    assert "250 Hz from the metadata" in done.report["found"]


@pytest.mark.parametrize("leads", [1, 2, 12])
def test_the_numbers_that_pandas_gives_unnamed_columns_are_no_samples(trip, leads):
    steps = heartbeats(ROWS, leads) + 2048
    pattern = ",".join(["{:.0f}"] * leads)
    done = trip(lines(pattern, np.vstack([np.arange(leads), steps])))
    assert (done.table()[1][:, 1:] == steps).all()
    assert done.is_exact()


def test_a_first_row_may_be_0_or_0_and_1(trip):
    steps = np.append(1, heartbeats(ROWS)[:, 0])
    assert (trip(lines("{:.0f}", steps - 1)).table()[1][:, 1] == steps - 1).all()
    timed = trip(lines("{:.0f},{:.0f}", 4 * np.arange(ROWS + 1), steps))
    assert (timed.table()[1][:, 1] == steps).all()


def test_an_opensignals_file_gives_its_names_and_keeps_its_switches_exact(trip):
    metadata = (
        '# OpenSignals Text File Format\n# {"20:16:02:26:60:88": {"time": "7:3:47", '
        '"column": ["nSeq", "I1", "A2"], "date": "2016-6-11", "sampling rate": 100}}\n'
    )
    rows = np.arange(ROWS)
    text = metadata + lines(
        "{:.0f}\t{:.0f}\t{:.0f}\t", rows % 16, rows // 7 % 2, VALUES[:, 0] * 200
    )
    done = trip(text, "--max-error", 5)
    headings, restored = done.table()
    assert headings == ["time (s)", "I1", "A2"]
    assert (restored[:, 1] == rows // 7 % 2).all()
    assert np.abs(restored[:, 2] - VALUES[:, 0] * 200).max() == pytest.approx(5)
    assert done.info()["start"] == "2016-06-11 07:03:47"


@pytest.mark.parametrize("count", [30, 2000])
def test_a_table_of_patients_is_kept_exactly_until_it_is_given_a_rate(trip, count):
    ages, weights = np.random.default_rng(0).normal([[60], [80]], 15, (2, count))
    text = "ecg_id,age,weight\n" + lines("{:.0f},{:.0f},{:.1f}", np.arange(count), ages, weights)
    done = trip(text, "--prdn", 20)
    assert "list of facts" in done.warnings
    assert done.is_exact()
    assert not trip(text, "--prdn", 20, "--rate", 1).is_exact()


def test_an_ecg_without_a_rate_or_units_is_no_list_of_facts(trip):
    done = trip(lines("{:.0f}", heartbeats(3000)[::3, 0]), "--prdn", 20)
    assert "list of facts" not in done.warnings
    assert not done.is_exact()


def test_without_a_rate_the_warning_names_the_option(trip):
    text = lines("{}", VALUES[:, 0])
    assert "beat model is off; give it with --rate" in trip(text).warnings
    given = trip(text, "--rate", 128)
    assert "128 Hz from --rate" in given.report["found"]
    assert not given.warnings


def test_a_guessed_or_contradicted_rate_is_warned_of(trip):
    guessed = trip("time,ecg\n" + lines("{:.0f},{}", TIMES * 1000, VALUES[:, 0]))
    assert "250 Hz" in guessed.report["found"]
    assert "taken as milliseconds; --rate" in guessed.warnings
    assert "says 500 Hz, which is used, but column 1 says 250" in trip("fs=500\n" + CLEAN).warnings


def test_a_first_column_of_fractions_is_time_under_any_name(trip):
    done = trip(table(heading="aika,I,II"))
    assert "250 Hz from column 1" in done.report["found"]
    assert "taken as seconds; --rate" in done.warnings


def test_microseconds_may_be_in_a_code_page(trip):
    text = "Time (µs),ecg\n" + lines("{:.0f},{}", TIMES * 1e6, VALUES[:, 0])
    done = trip(text.encode("cp1252"))
    assert "250 Hz from column 1" in done.report["found"]
    assert "no unit" not in done.warnings


def test_a_lead_may_have_time_in_its_name(trip):
    done = trip(table(heading="ECG time,Real-time ECG,ECG time series"))
    assert "2 signals, 1 time or index column, 250 Hz" in done.report["found"]


def test_the_time_column_can_be_named_or_denied(ecgz, write, trip):
    text = "ecg,w (ms)\n" + lines("{},{:.0f}", VALUES[:, 0], TIMES * 1000)
    for name in "w", "w (ms)", 2:
        assert "250 Hz from column 2" in trip(text, "--time-column", name).report["found"]
    assert trip(text, "--time-column", "none").report["signal_count"] == 2
    assert 'no column is named "x"' in refusal(ecgz, write(text), "--time-column", "x")


def test_an_ambiguous_comma_is_refused_until_an_option_settles_it(ecgz, write, trip):
    text = "12,5\n7,25\n3,1\n9,75\n"
    assert re.search("12,5.*--delimiter.*--decimal-mark", refusal(ecgz, write(text)))
    assert trip(text, "--lossless", "--decimal-mark", ",").table()[1][0, 1:].tolist() == [12.5]
    assert trip(text, "--lossless", "--delimiter", ",").table()[1][0, 1:].tolist() == [12, 5]


@pytest.mark.parametrize("heading", ["", "ECG,\n"])
def test_a_lone_column_may_have_decimal_commas_and_a_comma_after_each_row(trip, heading):
    text = heading + lines("{:.3f},", VALUES[:, 0]).replace(".", ",")
    done = trip(text)
    headings, rows = done.table()
    assert headings[1:] == ["ECG" if heading else "column 1"]
    np.testing.assert_allclose(rows[:, 1], VALUES[:, 0])
    assert done.is_exact()
    after = trip(text, "--max-error", 2).restore().read_text()
    assert after != text
    assert re.sub(r"-?\d,\d{3}", "", after) == heading + ",\n" * ROWS


@pytest.mark.parametrize("heading", ["", "I,II,\n", "I,II,note\n"])
def test_pairs_of_whole_numbers_may_have_a_comma_after_each_row(trip, heading):
    steps = heartbeats(ROWS) + 500
    assert (trip(heading + lines("{:.0f},{:.0f},", steps)).table()[1][:, 1:] == steps).all()


def test_commas_that_are_both_delimiters_and_marks_are_refused(ecgz, write, trip):
    text = CLEAN.replace(".", ",")
    assert re.search("both between its 3 columns.*--delimiter", refusal(ecgz, write(text)))
    assert trip(text, "--lossless", "--delimiter", ",").is_exact()


def test_rows_of_delimiters_alone_are_warned_of(trip):
    assert (
        "from 2 lines among the rows, such as line 10"
        in trip(with_line(CLEAN, 9, ",,\n,,\n")).warnings
    )
    assert not trip(with_line(CLEAN, 9, "\n") + ",,\n").warnings


def test_samples_within_one_cell_are_warned_of(trip):
    done = trip('rate,signal\n300,"' + ",".join(map(str, VALUES[:, 0])) + '"\n')
    assert "column 2 has many numbers in one cell" in done.warnings
    assert done.is_exact()


def test_marks_between_thousands_are_told_from_decimals(trip):
    steps = VALUES[:, 0] * 2000
    done = trip("ecg\n" + lines("{:,.0f}", steps).replace(",", "."))
    np.testing.assert_allclose(done.table()[1][:, 1], steps)
    assert "is read as thousands; --decimal-mark" in done.warnings
    assert done.is_exact()


def test_a_code_page_is_warned_of_until_it_is_named(ecgz, write, trip):
    text = table(heading="time,ЭКГ (мВ),II").encode("cp1251")
    assert "--encoding" in trip(text).warnings
    named = trip(text, "--lossless", "--encoding", "cp1251")
    assert named.table()[0][1] == "ЭКГ (mV)"
    assert named.is_exact()
    assert '"klingon" is not known' in refusal(ecgz, write(text), "--encoding", "klingon")


def test_a_column_that_is_only_partly_numbers_is_warned_of(trip):
    done = trip(re.sub(r",-(0\.\d+)\n", r",(\1)\n", CLEAN))
    assert re.search("column 3 has text.*whole column is kept as text", done.warnings)
    assert done.is_exact()


def test_a_column_with_the_other_decimal_mark_is_not_passed_over_in_silence(ecgz, write, trip):
    times = [f"{time:.9f}".replace(".", ",") for time in TIMES]
    text = "t;I;II\n" + whole_lines("{};{:.3f};{:.0f}", times, VALUES[:, 0], VALUES[:, 1] * 200)
    assert re.search("column 2 has text.*kept as text.*--decimal-mark", trip(text).warnings)
    assert "times but no samples" in refusal(ecgz, write(re.sub(";[^;]*\n", "\n", text)))


@pytest.mark.parametrize("delimiter", [",", " "])
def test_samples_may_run_along_one_line(trip, delimiter):
    done = trip(delimiter.join(map(str, VALUES[:, 0])) + "\n")
    np.testing.assert_allclose(done.table()[1][:, 1], VALUES[:, 0])
    assert done.is_exact()


def test_one_row_and_thousands_of_columns_are_tables(trip):
    assert trip(HEADING + "\n0.0,1.5,2.5\n").table()[1][:, 1:].tolist() == [[1.5, 2.5]]
    steps = heartbeats(4, leads=3000).astype(int)
    rows = [[f"e{n}" for n in range(3000)], *steps]
    wide = trip("".join(",".join(map(str, row)) + "\n" for row in rows))
    assert wide.report["signal_count"] == 3000
    assert wide.is_exact()


@pytest.mark.plain_build
def test_a_file_of_many_pages_and_blocks_comes_back(trip):
    count = 90000
    notes = np.where(np.arange(count) % 7, "\U0001fac0", "")
    text = whole_lines("{},{},{}\r", np.arange(count) / 360, heartbeats(count)[:, 0] / 200, notes)
    assert trip(text.encode("utf-16"), "--lossless", "-1", "--block", 60).is_exact()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        (HEADING + "\n", "no table of numbers"),
        ("Dear Ann, room 12 is free from 3 pm on.\nBest wishes\n", "no table of numbers"),
        ("time,note\n" + lines("{},x", TIMES), 'times but no samples, since "x" in line 2'),
        (CLEAN + "x" * (1 << 20) + "x\n", "line 402 is longer than the limit of 1048576"),
        ("a," * 17000 + "\n" + ("1," * 17000 + "\n") * 3, "17001 columns; the limit is 16384"),
        ("a," * 16000 + "\n" + ("1," * 16000 + "\n") * 70 + "1\n" * 3000, "16 cells for each byte"),
    ],
    ids=["empty", "heading", "prose", "times", "long line", "columns", "expansion"],
)
def test_a_refusal_names_the_file_and_the_cause(ecgz, write, text, cause):
    message = refusal(ecgz, write(text))
    assert "table.csv" in message
    assert cause in message


def test_the_format_is_told_from_the_content(ecgz, write, tmp_path):
    done = Trip(ecgz, write(german(CLEAN), "export.edf"), tmp_path, "--lossless")
    assert done.report["found"] == (
        "CSV with semicolons, decimal commas, 2 signals, 1 time or index column, "
        "250 Hz from column 1"
    )
    assert done.is_exact()


def test_labels_cannot_become_formulas(trip):
    labels = ["=1+1", "+A1", "-aVR", "@SUM(A1)", "\uff1d1", "a;=B2", 'b,"=C3', "c\t=D4", "\x1b[2J"]
    heading = io.StringIO()
    csv.writer(heading, quoting=csv.QUOTE_ALL).writerow(labels)
    text = heading.getvalue() + lines(",".join(["{}"] * 9), heartbeats(50, leads=9))
    assert trip(text).table()[0][1:] == [
        *("'" + label for label in labels[:5]),
        "a;'=B2",
        'b,""\'=C3',
        "c =D4",
        "[2J",
    ]


def test_every_real_export_is_coded_as_signals_and_beats_xz(ecgz, data, tmp_path):
    # For files under 1 MB this is xz -9, without the time to set up 64 MB.
    xz = [{"id": lzma.FILTER_LZMA2, "preset": 9, "dict_size": 1 << 20}]
    rates = {}
    for source in sorted((data / "text").iterdir()):
        done = Trip(ecgz, source, tmp_path, "--lossless")
        assert done.is_exact(), source.name
        assert done.report["output_bytes"] < len(lzma.compress(source.read_bytes(), filters=xz))
        rates[source.stem] = done.info()["signals"][0]["rate"] or None
    assert rates == {
        "abp_samples": 125,
        "biosppy_ecg": 1000,
        "chest_strap": 130,
        "e0110": None,
        "elapsed_time": 360,
        "holter": 180,
        "mlii_samples": None,
        "opensignals": 1000,
        "watch_de": 512,
        "watch_en": 512,
    }
