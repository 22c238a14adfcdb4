"""The machine and the versions that the figures were measured with."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from command import ECGZ, run
from page import Page
from PIL import features

FLAGS_NEEDED = {
    "portable": set(),
    "avx2": {"avx2", "fma", "bmi2"},
    "avx512": {"avx512f", "avx512dq", "avx512bw", "avx512vl"},
}


def cpu_field(name: str) -> str:
    found = re.search(rf"^{name}\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return found[1] if found else ""


def instruction_sets() -> list[str]:
    flags = set(cpu_field("flags").split())
    return [name for name, needed in FLAGS_NEEDED.items() if flags.issuperset(needed)]


def version_of(program: object) -> str:
    found = re.search(r"\d+\.\d+\.\d+", run(program, "--version"))
    return found[0] if found else "unknown"


def describe(page: Page) -> None:
    processor = cpu_field("model name") or platform.machine()
    peers = [f"{name} {version_of(name)}" for name in ("flac", "wavpack", "xz", "zstd")]
    peers += [f"bioleptic {version('bioleptic')}", f"OpenJPEG {features.version('jpg_2000')}"]
    page.table(
        "host",
        ["Measured with", ""],
        [
            ["Processor", f"{processor}, {len(os.sched_getaffinity(0))} logical cores"],
            ["System", platform.freedesktop_os_release()["PRETTY_NAME"]],
            ["Codecs", ", ".join([f"ecgz {version_of(ECGZ)}", *peers])],
        ],
    )
