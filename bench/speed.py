"""Time and memory on one record: by codec, by thread count and by instruction set."""

from pathlib import Path

from corpus import Corpus, scratch
from host import instruction_sets
from lossless_codecs import PEERS, Codec, ecgz
from page import Page
from stopwatch import cost_of, milliseconds

MODES = ("-1", "", "-9", "--lossless -1", "--lossless", "--lossless -9")
VECTOR_MODES = ("", "--lossless", "--method basic")


def times(codec: Codec, raw: Path) -> list[str]:
    return [f"{milliseconds(command):,.0f}" for command in codec.commands(raw, 1)]


def peaks(codec: Codec, raw: Path) -> list[str]:
    return [f"{cost_of(command).megabytes:.0f}" for command in codec.commands(raw, 1)]


def write_threads(page: Page, raw: Path) -> None:
    rows = []
    for mode in MODES:
        one, two = ecgz(mode), ecgz(mode, "--threads 2")
        rows.append([f"`{one.name}`", *times(one, raw), *times(two, raw), *peaks(two, raw)])
    rows += [[f"`{peer.name}`", *times(peer, raw), "", "", *peaks(peer, raw)] for peer in PEERS]
    units = ("ms", "ms, two threads", "MB")
    headings = [f"{step}, {unit}" for unit in units for step in ("Encode", "Decode")]
    page.table("speed", ["Codec", *headings], rows)


def write_instruction_sets(page: Page, raw: Path) -> None:
    rows = []
    for mode in VECTOR_MODES:
        for name in instruction_sets():
            codec = ecgz(mode, f"--threads 1 --simd {name}")
            rows.append([f"`{codec.name}`", name, *times(codec, raw)])
    page.table("simd", ["Codec", "`--simd`", "Encode, ms", "Decode, ms"], rows)


def report(corpus: Corpus, page: Page) -> None:
    with scratch() as folder:
        raw = folder / "samples.raw"
        corpus.records[0].lead.tofile(raw)
        write_threads(page, raw)
        write_instruction_sets(page, raw)
