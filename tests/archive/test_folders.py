"""Trees of recordings."""

import json
import os
from pathlib import Path

import pytest


@pytest.fixture
def tree(record):
    for seed, path in enumerate(["in/a", "in/deep/er/b", "in/long/s1", "in/long/s2"]):
        record(path, seed)
    Path("in/long/whole.hea").write_text("whole/2 3 100 1200\ns1 600\ns2 600\n")
    Path("in/shared.hea").write_text("shared 1 300\na.dat 16\n")
    Path("in/table.csv").write_text(
        "time,ecg\n" + "".join(f"{i / 100},{i % 7}\n" for i in range(99))
    )


def outcomes(done):
    return {row["input"]: row["status"] for row in json.loads(done.stdout)["records"]}


@pytest.mark.usefixtures("tree")
def test_a_tree_comes_back_whole_with_an_archive_for_each_record(ecgz, contents):
    ecgz("compress", "in", "-o", "packed", "--lossless")
    names = ["a", "deep/er/b", "long/whole", "shared", "table.csv"]
    assert sorted(contents("packed")) == [f"{name}.ecgz" for name in names]
    ecgz("decompress", "packed", "-o", "out")
    assert contents("out") == contents("in")
    assert set(outcomes(ecgz("decompress", "packed", "-o", "out", "--json")).values()) == {
        "skipped"
    }


@pytest.mark.usefixtures("tree")
def test_the_archives_do_not_depend_on_the_threads(ecgz, contents):
    for threads in 1, 8:
        ecgz("compress", "in", "-o", f"by{threads}", "--threads", threads)
    assert contents("by1") == contents("by8")


def test_what_is_no_recording_is_left_out_with_a_warning(ecgz, record):
    record("in/a")
    record("in/.hidden/b")
    Path("in/RECORDS").write_text("".join(f"{100 + i}\n" for i in range(48)))
    Path("in/notes.txt").write_text("Recorded at rest.\n")
    Path("in/loop").symlink_to(".")
    os.mkfifo("in/pipe.csv")
    done = ecgz("compress", "in", "--json")
    assert outcomes(done) == {"in/a.hea": "done"}
    assert "in/RECORDS and 1 more" in done.stderr


def test_a_second_run_does_only_what_failed_or_is_new(ecgz, record):
    for name in "abc":
        record(f"in/{name}")
    Path("in/b.dat").rename("b.dat")
    Path("in/gone.edf").symlink_to("nowhere")
    first = ecgz("compress", "in", "--json", check=False)
    assert first.returncode == 1
    assert [path for path, status in sorted(outcomes(first).items()) if status == "failed"] == [
        "in/b.hea",
        "in/gone.edf",
    ]
    Path("b.dat").rename("in/b.dat")
    Path("in/gone.edf").unlink()
    os.utime("in/c.ecgz", (0, 0))
    second = ecgz("compress", "in", "--json")
    assert outcomes(second) == {"in/a.hea": "skipped", "in/b.hea": "done", "in/c.hea": "skipped"}
    assert "in/c.hea: is newer than its archive" in second.stderr


def test_two_recordings_never_share_an_archive(ecgz, record, contents):
    record("in/a")
    Path("in/a.hea").rename("in/t.csv.hea")
    Path("in/a.atr").unlink()
    Path("in/t.csv").write_text("time,ecg\n" + "".join(f"{i / 100},{i % 7}\n" for i in range(99)))
    ecgz("compress", "in", "-o", "packed", "--lossless", "--force")
    ecgz("decompress", "packed", "-o", "out")
    assert contents("out") == contents("in")
