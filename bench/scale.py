"""Time and memory as recordings grow long, and as they grow many."""

import shutil
from collections.abc import Iterator
from itertools import cycle, islice

import numpy as np
from command import DATA, ECGZ
from corpus import RATE_HZ, STEPS_PER_MV, Corpus, Samples, scratch
from page import Page
from stopwatch import Cost, cost_of

HOUR = 3600
DAY = 24 * HOUR
# A name, the seconds, the leads and the options.
STREAMS = (
    ("30 minutes", HOUR // 2, 1, ""),
    ("24 hours", DAY, 1, ""),
    ("10 days", 10 * DAY, 1, ""),
    ("24 hours, three leads", DAY, 3, ""),
    ("24 hours, `--lossless`", DAY, 1, "--lossless"),
)
SHORT_RECORDS = DATA / "ecg" / "ptbxl-cinc2021"
SHORT_RECORD_COUNT = 1000
QUICK_DIVISOR = 200


def repeat(pieces: list[Samples], frame_count: int) -> Iterator[bytes]:
    for piece in cycle(pieces):
        yield piece[:frame_count].tobytes()
        frame_count -= len(piece)
        if frame_count <= 0:
            return


def with_leads(corpus: Corpus, leads: int) -> list[Samples]:
    """A third lead is the next record's first."""
    frames = [record.frames for record in corpus.records]
    pairs = zip(frames, frames[1:] + frames[:1], strict=True)
    return [np.ascontiguousarray(np.hstack(pair)[:, :leads]) for pair in pairs]


def cells(cost: Cost) -> list[str]:
    busy = cost.cpu_seconds / cost.seconds
    return [f"{cost.seconds:.2f}", f"{busy:.1f}", f"{cost.megabytes:.0f}"]


def measure_stream(pieces: list[Samples], frame_count: int, options: str) -> list[str]:
    described = ["--raw", pieces[0].shape[1], "--rate", RATE_HZ, "--raw-gain", STEPS_PER_MV]
    with scratch() as folder:
        archive = folder / "packed.ecgz"
        command = [ECGZ, "compress", "-", "-o", archive, "-T2", *described, *options.split()]
        encode = cost_of(command, repeat(pieces, frame_count))
        return cells(encode) + cells(cost_of([ECGZ, "decompress", archive, "-o", "-", "-T2"]))


def measure_folder(count: int) -> list[str]:
    headers = sorted(SHORT_RECORDS.glob("*.hea"))
    with scratch() as folder:
        for number, header in enumerate(islice(cycle(headers), count)):
            copy = folder / "in" / str(number // len(headers))
            copy.mkdir(parents=True, exist_ok=True)
            for file in SHORT_RECORDS.glob(f"{header.stem}.*"):
                shutil.copyfile(file, copy / file.name)
        encode = cost_of([ECGZ, "compress", folder / "in", "-o", folder / "packed", "-T2"])
        decode = cost_of([ECGZ, "decompress", folder / "packed", "-o", folder / "out", "-T2"])
        return cells(encode) + cells(decode)


def report(corpus: Corpus, page: Page) -> None:
    divisor = QUICK_DIVISOR if corpus.quick else 1
    rows = [
        [name, *measure_stream(with_leads(corpus, leads), seconds * RATE_HZ // divisor, options)]
        for name, seconds, leads, options in STREAMS
    ]
    if SHORT_RECORDS.is_dir():
        name = f"{SHORT_RECORD_COUNT:,} records of 12 leads and 10 s"
        rows.append([name, *measure_folder(SHORT_RECORD_COUNT // divisor)])
    headings = [text for step in ("Encode", "Decode") for text in (f"{step}, s", "Cores", "MB")]
    page.table("scale", ["Recording", *headings], rows)
