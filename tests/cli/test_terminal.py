"""The command on a terminal, under signals, and with names that a terminal might obey."""

import contextlib
import os
import pty
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest

ODD_LABEL = 'I\x1b[2J"\\\udce9\u202eµ'


def on_terminal(ecgz, *words):
    """What the command writes to a terminal, and its status."""
    ours, theirs = pty.openpty()
    done = ecgz(
        *words, stdout=theirs, stderr=theirs, env=os.environ | {"TERM": "xterm"}, check=False
    )
    os.close(theirs)
    shown = b""
    with contextlib.suppress(OSError):  # Linux reports the end of a terminal as an error.
        while piece := os.read(ours, 4096):
            shown += piece
    os.close(ours)
    return shown.decode(), done.returncode


@pytest.mark.usefixtures("samples")
def test_a_terminal_gets_a_bar_that_is_taken_away_again(ecgz):
    shown, _ = on_terminal(ecgz, "compress", "a.hea")
    assert "Compressing [" in shown
    assert shown.rsplit("\r\x1b[K", 1)[1].startswith("a.hea")
    assert on_terminal(ecgz, "compress", "a.hea", "-fq") == ("", 0)


@pytest.mark.usefixtures("samples")
def test_an_archive_is_not_written_to_a_terminal(ecgz):
    shown, status = on_terminal(ecgz, "compress", "a.hea", "-c")
    assert status == 2
    assert "terminal" in shown


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_removes_what_was_half_written(ecgz_path, samples, number):
    Path("out").mkdir()
    words = [ecgz_path, "compress", "-", "--raw=2", "--rate=360", "--block=10", "-o", "out/a.ecgz"]
    with subprocess.Popen(
        words,
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        # A shell that runs the tests in the background has them ignore SIGINT.
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    ) as process:
        process.stdin.write(Path("a.dat").read_bytes())
        process.stdin.flush()
        while not any(Path("out").iterdir()) and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(number)
        assert process.wait(timeout=60) == -number
        assert process.stderr.read() == b""
    assert not any(Path("out").iterdir())


@pytest.mark.parametrize(
    "words", ["compress a.hea -f --lossless -o kept", "compare a.hea a.hea -f --html kept"]
)
@pytest.mark.usefixtures("samples")
def test_a_failed_write_leaves_the_earlier_output(ecgz, words):
    Path("kept").write_text("earlier")
    done = ecgz(
        *words.split(),
        check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
    )
    assert done.returncode == 1
    assert "too large" in done.stderr.lower()
    assert Path("kept").read_text() == "earlier"
    assert sorted(path.name for path in Path().iterdir()) == ["a.dat", "a.hea", "kept"]


def test_a_full_standard_output_is_a_failure(ecgz, archive):
    with Path("/dev/full").open("w") as full:
        done = ecgz("info", archive, stdout=full, check=False)
    assert done.returncode == 1
    assert "standard output" in done.stderr


def test_labels_and_names_stay_text(ecgz, ask, samples, write_record):
    write_record("odd", samples, labels=(ODD_LABEL, "V1"))
    name = "new\nline\x1b]0;.ecgz"
    runs = [
        ecgz("compress", "odd.hea", "-o", name),
        ecgz("info", name),
        ecgz("compare", "odd.hea", name),
        ecgz("decompress", name, "--signals", "\x1b[2J", check=False),
    ]
    for done in runs:
        shown = done.stdout + done.stderr
        assert "\\x1b" in shown
        assert shown.replace("\n", "").isprintable()
    assert ask("info", name)["signals"][0]["label"].startswith('I\x1b[2J"\\é')
