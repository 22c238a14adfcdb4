"""The time and memory that a command takes."""

import statistics
import subprocess
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from command import run
from corpus import scratch

MOST_RUNS = 9
ENOUGH_SECONDS = 0.5


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float  # Resident, at the peak.


def cost_of(command: Sequence[object], feed: Iterable[bytes] = ()) -> Cost:
    """Runs the command once, with `feed` as its input, and drops its output."""
    with scratch() as folder, (folder / "errors").open("w+") as errors:
        # A child's peak memory starts from its parent's, so a small parent must stand between.
        timed = ["time", "-o", str(folder / "cost"), "-f", "%U %S %M", *map(str, command)]
        start = time.perf_counter()
        with subprocess.Popen(
            timed, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=errors
        ) as process:
            assert process.stdin
            with suppress(BrokenPipeError), process.stdin as pipe:
                pipe.writelines(feed)
        seconds = time.perf_counter() - start
        if process.returncode:
            raise SystemExit(f"{' '.join(timed)} failed:\n{(folder / 'errors').read_text()}")
        user, system, kibibytes = map(float, (folder / "cost").read_text().split())
    return Cost(seconds, user + system, kibibytes * 1024 / 1e6)


def milliseconds(command: Sequence[object]) -> float:
    """The median wall time, over as many runs as fit in a moment."""
    times: list[float] = []
    while len(times) < MOST_RUNS and sum(times) < ENOUGH_SECONDS:
        start = time.perf_counter()
        run(*command)
        times.append(time.perf_counter() - start)
    return 1000 * statistics.median(times)
