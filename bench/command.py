"""Runs the built programs and their peers."""

import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ECGZ = Path(os.environ.get("ECGZ", ROOT / "build" / "ecgz")).resolve()
SYNTH = ECGZ.with_name("ecgz-synth")
DATA = Path(os.environ.get("ECGZ_DATA", ROOT.parent / "shared" / "data")).resolve()


def run(*words: object, feed: bytes = b"") -> str:
    """What the command prints. A failure ends the program, with the command's own message."""
    command = [str(word) for word in words]
    try:
        done = subprocess.run(command, input=feed, capture_output=True, check=False)
    except FileNotFoundError:
        raise SystemExit(
            f"{command[0]} is missing; `make bench` or `make reproduce` provides it"
        ) from None
    if done.returncode:
        raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr.decode(errors='replace')}")
    return done.stdout.decode()


def compress(source: Path, archive: Path, options: str) -> int:
    """Compresses on one thread, and returns the archive's size."""
    run(ECGZ, "compress", source, "-o", archive, "--force", "--threads", 1, *options.split())
    return archive.stat().st_size
