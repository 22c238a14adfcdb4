"""Builds and runs the programs in docs/c-api.md, in order: later ones read what earlier wrote."""

import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_programs_run(ecgz_path, tmp_path):
    page = (ROOT / "docs/c-api.md").read_text()
    build = ecgz_path.parent
    flags = ["-std=c11", "-Wall", "-Wextra", "-Werror", f"-I{ROOT / 'include'}"]
    libraries = [f"-L{build}", f"-Wl,-rpath,{build}", "-lecgz"]
    outputs = []
    for program in re.findall(r"^```c\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        (tmp_path / "example.c").write_text(program)
        subprocess.run(["cc", *flags, "example.c", *libraries], cwd=tmp_path, check=True)
        outputs.append(subprocess.check_output(["./a.out"], cwd=tmp_path, text=True))

    in_one_call, _, a_range, _ = outputs
    assert abs(int(in_one_call.split()[-1]) - 200) <= 5
    assert a_range.split() == [str(i % 250) for i in range(7375, 7625)]
    assert (tmp_path / "again.ecgz").exists()
