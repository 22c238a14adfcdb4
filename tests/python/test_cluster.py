import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from distributed import Future

import ecgz
from ecgz.cluster import compress_tree, local_client
from ecgz.cluster_command import main

RECORD_COUNT = 12
PATIENCE_SECONDS = 120


@pytest.fixture(scope="module")
def client():
    with local_client(workers=2) as client:
        yield client


@pytest.fixture
def tree(synthesize, tmp_path):
    for index in range(RECORD_COUNT):
        folder = tmp_path / "tree" / f"ward{index % 3}"
        folder.mkdir(parents=True, exist_ok=True)
        synthesize("--seconds", 10, "--seed", index, folder / f"bed{index}")
    return tmp_path / "tree"


def manifest_of(output):
    return [json.loads(line) for line in (output / "manifest.jsonl").read_text().splitlines()]


def assert_complete(tree, output):
    entries = manifest_of(output)
    assert [tree / entry["input"] for entry in entries] == list(ecgz.list_recordings(tree))
    for entry in entries:
        source, archive = tree / entry["input"], output / entry["archive"]
        assert entry["status"] == "done"
        assert entry["archive_bytes"] == archive.stat().st_size
        assert entry["input_bytes"] == sum(f.stat().st_size for f in tree.rglob(f"{source.stem}.*"))
        worst = max(measures.prdn for measures in ecgz.compare(source, archive))
        assert entry["prdn"] == pytest.approx(worst, rel=0.01)
    assert len([path for path in output.rglob("*") if path.is_file()]) == len(entries) + 1


def test_a_local_cluster_listens_on_loopback_alone(client):
    processes = [psutil.Process(pid) for pid in (os.getpid(), *client.run(os.getpid).values())]
    sockets = [socket for process in processes for socket in process.net_connections()]
    assert {socket.laddr.ip for socket in sockets if socket.status == "LISTEN"} == {"127.0.0.1"}


def test_nothing_is_lost_when_a_worker_is_killed_midway(client, tree, tmp_path):
    output, victim = tmp_path / "out", tmp_path / "victim"

    def arm_worker():
        """Once a third is done, a worker is killed while it has an archive half written."""
        compress = ecgz.cluster.compress_file

        def die_once(done, total):
            is_writing = any(output.rglob(f"*.{os.getpid()}-*.part"))
            if is_writing and len(list(output.rglob("*.ecgz"))) >= RECORD_COUNT // 3:
                with suppress(FileExistsError):
                    victim.symlink_to(str(os.getpid()))
                    os.kill(os.getpid(), signal.SIGKILL)

        ecgz.cluster.compress_file = lambda source, archive, options: compress(
            source, archive, options | {"progress": die_once}
        )

    client.run(arm_worker)
    report = compress_tree(tree, output, client, block_seconds=2)
    assert int(victim.readlink().name) not in client.run(os.getpid).values()
    assert not report.failed
    assert_complete(tree, output)


def test_a_second_run_does_only_what_is_left(client, tree, tmp_path):
    output = tmp_path / "out"
    first = compress_tree(tree, output, client.scheduler.address, prdn=6)
    lost, *kept = (output / entry.archive for entry in first.entries)
    stamps = [path.stat().st_mtime_ns for path in kept]

    # As after a crash: one archive is missing, and the manifest ends within its last line.
    lost.unlink()
    first.manifest.write_bytes(first.manifest.read_bytes()[:-30])
    second = compress_tree(tree, output, client, prdn=6)
    assert (second.resumed, second.entries) == (RECORD_COUNT - 2, first.entries)
    assert [path.stat().st_mtime_ns for path in kept] == stamps
    assert_complete(tree, output)


def test_a_bad_record_is_listed_and_tried_again(client, tree, tmp_path):
    hidden = (tree / "ward0/bed0.dat").rename(tmp_path / "hidden")
    (failure,) = compress_tree(tree, tmp_path / "out", client).failed
    assert failure.input == "ward0/bed0.hea"
    assert "bed0.dat" in failure.message

    hidden.rename(tree / "ward0/bed0.dat")
    assert compress_tree(tree, tmp_path / "out", client).resumed == RECORD_COUNT - 1
    assert_complete(tree, tmp_path / "out")


def test_a_bad_option_fails_before_any_work(tree, tmp_path):
    with pytest.raises(ecgz.ArgumentError, match="level"):
        compress_tree(tree, tmp_path / "out", level=0)
    with pytest.raises(ecgz.ArgumentError, match="later than"):
        compress_tree(tree, tmp_path / "out", start=5, stop=2)
    with pytest.raises(ecgz.ArgumentError, match="workers"):
        compress_tree(tree, tmp_path / "out", workers=0)
    assert not (tmp_path / "out").exists()


def test_the_archives_may_go_beside_their_records(client, tree):
    assert not compress_tree(tree, tree, client).failed
    with pytest.warns(ecgz.InputWarning, match="manifest"):
        again = compress_tree(tree, tree, client)
    assert (again.resumed, len(again.entries)) == (RECORD_COUNT, RECORD_COUNT)


def test_work_that_the_cluster_drops_is_an_error_and_can_be_resumed(client, tree, tmp_path):
    def cancel_the_rest(entry):
        client.cancel([Future(key, client) for key in list(client.futures)])

    with pytest.raises(ConnectionError, match="resume"):
        compress_tree(tree, tmp_path / "out", client, on_entry=cancel_the_rest)
    assert compress_tree(tree, tmp_path / "out", client).resumed >= 1
    assert_complete(tree, tmp_path / "out")


def test_the_command_starts_a_cluster_of_its_own(tree, tmp_path):
    command = [Path(sys.executable).with_name("ecgz-dask"), tree, "-o", tmp_path / "out"]
    options = ["--workers", "1", "--max-error", "20uV"]
    output = subprocess.check_output([*command, *options], text=True, timeout=PATIENCE_SECONDS)
    assert output.startswith(f"{RECORD_COUNT} done, 0 done before, 0 failed")
    assert_complete(tree, tmp_path / "out")
    assert all(0 < entry["max_error"] <= 20e-6 for entry in manifest_of(tmp_path / "out"))


@pytest.mark.parametrize(
    ("option", "status"),
    [("--loss", 2), ("--level=0", 2), ("--max-error=0.5units", 0), ("--delimiter=tab", 0)],
)
def test_the_command_reads_options_as_ecgz_does(option, status, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["ecgz-dask", str(tmp_path), "-o", str(tmp_path), option])
    with pytest.raises(SystemExit) as ended:
        sys.exit(main())
    assert ended.value.code == status
