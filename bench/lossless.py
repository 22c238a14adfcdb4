"""Lossless sizes, beside the audio and general-purpose codecs."""

import numpy as np
from corpus import Corpus, Record, scratch, spread
from lossless_codecs import FLAC, PEERS, ecgz
from page import Page

CODECS = (*(ecgz(f"--lossless -{level}") for level in (9, 5, 1)), *PEERS)


def measure_record(record: Record) -> list[float]:
    with scratch() as folder:
        return [8 * codec.size(record.frames, folder) / record.frames.size for codec in CODECS]


def report(corpus: Corpus, page: Page) -> None:
    records = corpus.few
    bits = np.array(spread(measure_record, records)).T
    flac = bits[CODECS.index(FLAC)]
    page.table(
        "lossless",
        ["Codec", "Bits a sample", "Size over FLAC's", f"Bits a sample, record {records[0].name}"],
        [
            [f"`{codec.name}`", f"{row.mean():.3f}", f"{(row / flac).mean():.3f}", f"{row[0]:.3f}"]
            for codec, row in zip(CODECS, bits, strict=True)
        ],
    )
