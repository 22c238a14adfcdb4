"""Raw samples, and archives that come and go through pipes."""

import json
import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

LIVE = ["compress", "-", "--raw", "2", "--rate", "100", "--block", "1", "--lossless"]
SECOND = np.arange(200, dtype="<i2").tobytes()


@pytest.mark.parametrize("bits", [8, 16, 24, 32])
def test_any_bytes_come_back_with_a_part_frame_at_the_end(ecgz, bits):
    raw = np.random.default_rng(bits).bytes(3 * bits // 8 * 500 + 2)
    flags = ["--raw", 3, "--raw-bits", bits, "--lossless", "-1", "-o", "-"]
    packed = ecgz("compress", "-", *flags, input=raw, text=False)
    assert b"not a whole frame" in packed.stderr
    assert ecgz("decompress", "-", "-o", "-", input=packed.stdout, text=False).stdout == raw


def test_piped_samples_are_counted_and_take_the_name_of_the_archive(ecgz):
    done = ecgz(*LIVE, "-o", "live.ecgz", "--json", input=SECOND * 3, text=False)
    (outcome,) = json.loads(done.stdout)["records"]
    assert (outcome["input_bytes"], outcome["seconds"]) == (1200, 3)
    ecgz("decompress", "live.ecgz")
    assert Path("live.raw").read_bytes() == SECOND * 3


def test_a_named_pipe_takes_an_archive_and_stays_a_pipe(ecgz, record):
    record()
    os.mkfifo("pipe")
    with os.fdopen(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        ecgz("compress", "r", "-o", "pipe", "--force")
        archive = pipe.read()
    assert Path("pipe").is_fifo()
    assert b"r.hea" in ecgz("info", "-", input=archive, text=False).stdout


@pytest.fixture
def recorder(ecgz_path):
    """A command that has been sent one block, has written it, and waits for more."""
    with subprocess.Popen([ecgz_path, *LIVE, "-o", "live.ecgz"], stdin=subprocess.PIPE) as process:
        process.stdin.write(SECOND)
        process.stdin.flush()
        deadline = time.monotonic() + 120
        while not any(path.stat().st_size for path in Path().glob("*.part")):
            assert time.monotonic() < deadline
            time.sleep(0.01)
        yield process


def test_a_killed_writer_leaves_its_blocks_for_salvage(ecgz, recorder):
    recorder.kill()
    recorder.wait()
    (left,) = Path().iterdir()
    assert left.suffix == ".part"
    ecgz("decompress", left, "--salvage", "-o", "saved.raw", check=False)
    assert Path("saved.raw").read_bytes() == SECOND


def test_an_interrupt_ends_a_live_archive_whole(ecgz, recorder):
    recorder.send_signal(signal.SIGINT)
    recorder.stdin.close()
    recorder.wait()
    assert ecgz("decompress", "live.ecgz", "-o", "-", text=False).stdout == SECOND


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("-o x.ecgz", "--raw must give"),
        ("--raw 1 -o .", "-o must name"),
        ("--raw 1 --rate 9 --to 1 -o x.ecgz", "only be compressed whole"),
    ],
)
def test_a_pipe_needs_its_options(ecgz, flags, cause):
    assert cause in ecgz("compress", "-", *flags.split(), check=False).stderr
    assert not list(Path().iterdir())
