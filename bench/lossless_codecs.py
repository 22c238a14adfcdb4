"""The command lines of the lossless codecs, on raw 16-bit samples."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from command import ECGZ, run
from corpus import RATE_HZ, STEPS_PER_MV, Samples

FLAC_RAW = "-s -f --force-raw-format --endian=little --sign=signed"
FLAC_CHANNELS = 8  # The most in one file.


@dataclass(frozen=True)
class Codec:
    """Words may hold {channels}. In and out are {raw}, {packed} and {restored}."""

    name: str
    suffix: str
    encoder: Sequence[str]
    decoder: Sequence[str]

    def commands(self, raw: Path, channels: int) -> tuple[list[str], list[str]]:
        names = {"raw": raw, "packed": self.packed(raw), "restored": self.restored(raw)}

        def fill(words: Sequence[str]) -> list[str]:
            return [words[0], *(word.format(channels=channels, **names) for word in words[1:])]

        return fill(self.encoder), fill(self.decoder)

    def packed(self, raw: Path) -> Path:
        return raw.with_name(raw.name + self.suffix)

    def restored(self, raw: Path) -> Path:
        # xz takes no name for its output.
        return raw if self.suffix == ".xz" else raw.with_name("restored.raw")

    def size(self, frames: Samples, folder: Path) -> int:
        """The size of the frames' file, once it has been seen to restore them."""
        raw = folder / "samples.raw"
        frames.tofile(raw)
        encode, decode = self.commands(raw, frames.shape[1])
        run(*encode)
        raw.unlink()
        run(*decode)
        if self.restored(raw).read_bytes() != frames.tobytes():
            raise SystemExit(f"{self.name} changed the samples")
        return self.packed(raw).stat().st_size


def ecgz(options: str, machine: str = "--threads 1") -> Codec:
    """`machine` holds the options that the decoder takes too."""
    described = f"--raw {{channels}} --rate {RATE_HZ} --raw-gain {STEPS_PER_MV}"
    encode = f"compress {{raw}} -f -o {{packed}} {described} {options} {machine}"
    decode = f"decompress {{packed}} -f -o {{restored}} {machine}"
    program = str(ECGZ)
    name = f"ecgz {options}".strip()
    return Codec(name, ".ecgz", [program, *encode.split()], [program, *decode.split()])


def peer(name: str, suffix: str, encode: str, decode: str) -> Codec:
    return Codec(name, suffix, f"{name} {encode}".split(), decode.split())


FLAC = peer(
    "flac -8",
    ".flac",
    f"{FLAC_RAW} --no-padding --no-seektable --bps=16 --sample-rate={RATE_HZ}"
    " --channels={channels} -o {packed} {raw}",
    f"flac -d {FLAC_RAW} -o {{restored}} {{packed}}",
)
PEERS = (
    FLAC,
    peer(
        "wavpack -hh -x3",
        ".wv",
        f"-q -y --raw-pcm={RATE_HZ},16,{{channels}} {{raw}} -o {{packed}}",
        "wvunpack -q -y --raw {packed} -o {restored}",
    ),
    peer("xz -9", ".xz", "-k -f -T1 {raw}", "xz -d -k -f {packed}"),
    peer("zstd -19", ".zst", "-q -f {raw} -o {packed}", "zstd -d -q -f {packed} -o {restored}"),
)


def flac_size(frames: Samples, folder: Path) -> int:
    """In as many files as the channels need."""
    firsts = range(0, frames.shape[1], FLAC_CHANNELS)
    return sum(FLAC.size(frames[:, first : first + FLAC_CHANNELS], folder) for first in firsts)
