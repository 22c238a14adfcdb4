"""Sizes on whole recordings of several databases, as they are distributed."""

import json
from pathlib import Path

import numpy as np
from command import DATA, ECGZ, compress, run
from corpus import ALIGNED_PRDN, Corpus, scratch, spread
from lossless_codecs import flac_size
from page import Page

# By folder in the data folder.
DATABASES = {
    "mitdb": "MIT-BIH Arrhythmia: 2 leads, 360 Hz",
    "ecg/svdb": "MIT-BIH Supraventricular: 2 leads, 128 Hz",
    "ecg/edb": "European ST-T: 250 Hz",
    "ecg/nstdb": "MIT-BIH Noise Stress Test: heavy electrode noise",
    "ecg/cudb": "Creighton University: ventricular fibrillation",
    "ecg/ptbxl-cinc2021": "PTB-XL: 12 leads, 500 Hz, 10 s",
    "ecg/ptbxl": "PTB-XL: 12 leads, 100 Hz, 10 s",
    "ecg/ludb": "LUDB: 12 leads, 500 Hz, 10 s",
    "ecg/ptbdb": "PTB Diagnostic: 15 leads, 1000 Hz",
    "ecg/cinc2017": "CinC 2017: one lead, 300 Hz",
    "ecg/cpsc2021": "CPSC 2021: wearable, 2 leads",
    "ecg/slpdb": "MIT-BIH Polysomnographic: ECG, pressure, EEG and more",
    "ecg/icu": "Cardiovascular Signal Toolbox: intensive care",
}
MODES = ("", "--prdn 4", "--lossless")


def measure_recording(header: Path) -> list[float]:
    """Bits a sample in each mode, and then in FLAC."""
    with scratch() as folder:
        archive, raw = folder / "packed.ecgz", folder / "exact.raw"
        sizes = [compress(header, archive, mode) for mode in MODES]
        # The last archive is lossless, and ecgz reads headers that other readers refuse.
        run(ECGZ, "decompress", archive, "-o", raw, "--format=raw", "--raw-bits=16", "-T1")
        signal_count = len(json.loads(run(ECGZ, "info", header, "--json"))["signals"])
        frames = np.fromfile(raw, "<i2").reshape(-1, signal_count)
        return [8 * size / frames.size for size in [*sizes, flac_size(frames, folder)]]


def recordings_in(folder: str, quick: bool) -> list[Path]:
    headers = sorted((DATA / folder).glob("*.hea"))
    if folder == "mitdb":
        headers = [header for header in headers if header.stem in ALIGNED_PRDN and not quick]
    return headers[:1] if quick else headers


def report(corpus: Corpus, page: Page) -> None:
    groups = {name: recordings_in(folder, corpus.quick) for folder, name in DATABASES.items()}
    headers = [header for group in groups.values() for header in group]
    bits = dict(zip(headers, spread(measure_recording, headers), strict=True))
    page.table(
        "databases",
        ["Database", "Records", "Default", "`--prdn 4`", "`--lossless`", "`flac -8`"],
        [
            [name, str(len(group)), *(f"{b:.3f}" for b in np.mean([bits[h] for h in group], 0))]
            for name, group in groups.items()
            if group
        ],
    )
