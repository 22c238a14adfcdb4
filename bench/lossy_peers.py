"""The lossy peers. Neither holds an error target, so each is run at settings around them."""

import io
import lzma
from collections.abc import Callable, Sequence
from itertools import pairwise

import bioleptic
import numpy as np
from corpus import Record
from PIL import Image
from trials import Trial, interpolate, judge

BIOLEPTIC_SCALE = 9
BIOLEPTIC_REACH = 700  # Its multiplier is near this over the PRDN.
ROW_PERCENTILE = 99  # Of the beats' lengths. A longer beat takes several rows.
WHITE = 65535
MOST_TRIALS = 24
WIDENING = 1.4


def try_bioleptic(record: Record, aim: float) -> Trial:
    options = bioleptic.CompressionOptions(
        "cdf97", BIOLEPTIC_SCALE, "low", quant_multiplier=BIOLEPTIC_REACH / aim
    )
    packed = bioleptic.compress_signal(record.lead.astype(np.float32), options)
    return judge(record, len(packed), np.rint(bioleptic.decompress_signal(packed)).astype(np.int16))


def try_jpeg_2000(record: Record, aim: float) -> Trial:
    """An image with a beat in each row, padded with its last sample. The rows' lengths count."""
    edges = np.unique([0, *record.beat_starts, len(record.lead)])
    width = int(np.percentile(np.diff(edges), ROW_PERCENTILE))
    starts = np.concatenate([np.arange(start, end, width) for start, end in pairwise(edges)])
    lengths = np.diff(starts, append=len(record.lead))[:, None]
    columns = np.arange(width)
    image = record.lead[starts[:, None] + np.minimum(columns, lengths - 1)].astype("<u2")

    file = io.BytesIO()
    psnr = 20 * np.log10(WHITE / (record.lead.std() * aim / 100))
    Image.fromarray(image).save(
        file, "JPEG2000", no_jp2=True, irreversible=True, quality_mode="dB", quality_layers=[psnr]
    )
    side = lzma.compress(lengths.astype("<u2").tobytes(), lzma.FORMAT_ALONE, preset=1)
    size = len(file.getvalue()) + len(side)
    return judge(record, size, np.array(Image.open(file))[columns < lengths].astype(np.int16))


def sweep(
    peer: Callable[[Record, float], Trial], record: Record, targets: Sequence[float]
) -> list[Trial]:
    """What the peer gives at each PRDN."""
    trials = {aim: peer(record, aim) for aim in targets}
    while len(trials) < MOST_TRIALS:
        reached = [trial.prdn for trial in trials.values()]
        if min(reached) > min(targets):
            aim = min(trials) / WIDENING
        elif max(reached) < max(targets):
            aim = max(trials) * WIDENING
        else:
            break
        trials[aim] = peer(record, aim)
    return [interpolate(list(trials.values()), target) for target in targets]
