"""recordings.py BUILD: makes the golden archives of file formats that recordings/ lacks."""

import datetime
import subprocess
import sys
import tempfile
from pathlib import Path

import edfio
import numpy as np
import wfdb

RATE = 250
GAIN = 200
LEADS = ["II", "V1"]
START = datetime.datetime(2001, 2, 3, 4, 5, 6)


def write_record(folder, name, samples, form):
    wfdb.wrsamp(
        name,
        RATE,
        units=["mV", "mV"],
        sig_name=LEADS,
        d_signal=samples,
        fmt=[form, form],
        adc_gain=[GAIN, GAIN],
        baseline=[0, 0],
        comments=["Synthesized"],
        write_dir=str(folder),
    )
    return folder / f"{name}.hea"


def annotated_record(folder, samples):
    times = np.array([30, 240, 455, 600, 2400, 2401])
    notes = ["(N", "", "", "", "", "noise"]
    wfdb.wrann("ecg", "atr", times, list("+NNVN~"), aux_note=notes, write_dir=str(folder))
    return write_record(folder, "ecg", samples, "212")


def flac_record(folder, samples):
    return write_record(folder, "ecg", samples, "516")


def untidy_record(folder, samples):
    """A byte offset, bytes past the end, samples per frame, skew, CRLF and Latin-1."""
    frames = np.column_stack([samples[:, 0].reshape(-1, 2), samples[::2, 1]])
    (folder / "ecg.dat").write_bytes(b"prolog" + frames.astype("<i2").tobytes() + b"end")
    lines = [
        f"ecg 2 {RATE // 2} {len(frames)}",
        "ecg.dat\t16x2+6 2e2/mV 12 0 0 1 0 II",
        "ecg.dat\t16:2+6 0.2(3)/\xb5V 12 0 0 1 0 V1",
    ]
    (folder / "ecg.hea").write_bytes("".join(f"{line}\r\n" for line in lines).encode("latin-1"))
    return folder / "ecg.hea"


def segmented_record(folder, samples):
    write_record(folder, "one", samples[:600], "16")
    write_record(folder, "two", samples[600:1000], "212")
    layout = "".join(f"~ 0 {GAIN}/mV 16 0 0 0 0 {lead}\n" for lead in LEADS)
    (folder / "layout.hea").write_text(f"layout 2 {RATE} 0\n{layout}")
    (folder / "ecg.hea").write_text(f"ecg/4 2 {RATE} 1100\nlayout 0\none 600\n~ 100\ntwo 400\n")
    return folder / "ecg.hea"


def write_edf(path, samples, recording, signal):
    signals = [
        signal(values / GAIN, rate, label=label, physical_dimension="mV", physical_range=(-8, 8))
        for values, rate, label in [(samples[:, 0], RATE, "II"), (samples[::2, 1], RATE / 2, "V1")]
    ]
    annotations = [edfio.EdfAnnotation(1.5, 0.25, "a note")]
    recording(signals, starttime=START.time(), annotations=annotations).write(path)
    return path


def edf(folder, samples):
    return write_edf(folder / "ecg.edf", samples, edfio.Edf, edfio.EdfSignal)


def bdf(folder, samples):
    return write_edf(folder / "ecg.bdf", samples, edfio.Bdf, edfio.BdfSignal)


def csv(folder, samples):
    rows = [f"{i / RATE:.3f},{a / GAIN:.3f},{b / GAIN}\n" for i, (a, b) in enumerate(samples)]
    (folder / "ecg.csv").write_text("time (s),II (mV),V1 (mV)\n" + "".join(rows))
    return folder / "ecg.csv"


def untidy_text(folder, samples):
    """UTF-16, metadata, dates, semicolons, decimal commas, exponents, quotes and empty cells."""
    rows = ["Device;Synthesized", "", "time;II;V1"]
    for i, (a, b) in enumerate(samples):
        time = (START + datetime.timedelta(seconds=i / RATE)).isoformat(" ", "milliseconds")
        second = "" if i % 100 == 50 else f'"{b / GAIN:.3e}"'
        rows.append(f"{time};" + f"{a / GAIN:.3f};{second}".replace(".", ","))
    (folder / "ecg.txt").write_bytes("\r\n".join(rows).encode("utf-16"))
    return folder / "ecg.txt"


def raw(folder, samples):
    (folder / "ecg.raw").write_bytes(samples.astype("<i2").tobytes() + b"\x01")
    return folder / "ecg.raw"


RECIPES = {
    "wfdb": (annotated_record, 10, "--prdn 9"),
    "wfdb-lossless": (annotated_record, 2, "--lossless --block 1"),
    "wfdb-flac": (flac_record, 2, "--lossless"),
    "wfdb-untidy": (untidy_record, 2, "--lossless"),
    "wfdb-segments": (segmented_record, 4, "--prdn 9"),
    "edf": (edf, 4, "--prdn 9"),
    "bdf-lossless": (bdf, 2, "--lossless"),
    "csv": (csv, 4, "--prdn 9"),
    "text-untidy": (untidy_text, 2, "--lossless"),
    "raw": (raw, 2, f"--lossless --raw 2 --rate {RATE}"),
}


def synthesize(build, seconds):
    options = f"--leads {len(LEADS)} --rate {RATE} --seconds {seconds} -".split()
    frames = subprocess.check_output([build / "ecgz-synth", *options])
    return np.frombuffer(frames, "<i2").reshape(-1, len(LEADS)).astype(np.int32)


def main(build):
    for name, (write, seconds, options) in RECIPES.items():
        archive = Path(__file__).parent / "recordings" / f"{name}.ecgz"
        if archive.exists():
            continue
        with tempfile.TemporaryDirectory() as folder:
            path = write(Path(folder), synthesize(build, seconds))
            command = [build / "ecgz", "compress", path, "-q", "-o", archive, *options.split()]
            subprocess.run(command, check=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
