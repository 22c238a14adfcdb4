"""The command on a terminal, under signals, and with names that a terminal might obey."""

import contextlib
import fcntl
import os
import pty
import resource
import signal
import subprocess
import termios
import time
from pathlib import Path

import pytest

ODD_LABEL = 'I\x1b[2J"\\é\u202eµ'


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


def start(program, line, number, **options):
    """Starts a command in which the signal `number` works, and waits until it writes to out/."""
    Path("out").mkdir()
    process = subprocess.Popen(
        [program, *line.split()],
        stderr=subprocess.PIPE,
        # A shell that runs the tests in the background has them ignore SIGINT.
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
        **options,
    )
    while not any(Path("out").iterdir()) and process.poll() is None:
        time.sleep(0.01)
    return process


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_removes_what_was_half_written(ecgz_path, number):
    with Path("endless.raw").open("wb") as sparse:
        sparse.truncate(1 << 36)
    line = "compress endless.raw --raw 1 --rate 360 --lossless -1 -T1 -o out/a.ecgz"
    with start(ecgz_path, line, number) as process:
        process.send_signal(number)
        assert process.wait(timeout=60) == -number
        assert process.stderr.read() == b""
    Path("endless.raw").unlink()
    assert not any(Path("out").iterdir())


@pytest.mark.usefixtures("samples")
def test_an_interrupt_keeps_what_a_pipe_has_brought(ecgz, ecgz_path):
    raw = Path("a.dat").read_bytes()
    line = "compress - --raw 2 --rate 360 --lossless --block 10 -o out/a.ecgz"
    with start(ecgz_path, line, signal.SIGINT, stdin=subprocess.PIPE, bufsize=0) as process:
        process.stdin.write(raw)
        while fcntl.ioctl(process.stdin, termios.FIONREAD, bytes(4)) != bytes(4):
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        process.stdin.close()
        assert process.wait(timeout=60) == -signal.SIGINT
    assert ecgz("decompress", "out/a.ecgz", "-c", text=False).stdout == raw


def limit_files(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


@pytest.mark.parametrize(
    "words", ["compress a.hea -f --lossless -o kept", "compare a.hea a.hea -f --html kept"]
)
@pytest.mark.usefixtures("samples")
def test_a_failed_write_leaves_the_earlier_output(ecgz, words):
    Path("kept").write_text("earlier")
    done = ecgz(*words.split(), check=False, preexec_fn=limit_files(2000))
    assert done.returncode == 1
    assert "too large" in done.stderr.lower()
    assert Path("kept").read_text() == "earlier"
    assert sorted(path.name for path in Path().iterdir()) == ["a.dat", "a.hea", "kept"]


def test_a_full_standard_output_is_a_failure(ecgz, archive):
    with Path("listing").open("w") as listing:
        done = ecgz("info", archive, stdout=listing, check=False, preexec_fn=limit_files(10))
    assert done.returncode == 1
    assert "standard output" in done.stderr


def test_labels_and_names_stay_text(ecgz, ask, samples, write_record):
    write_record("odd", samples, labels=(ODD_LABEL, "V1"))
    name = "new\nline\udce9\x1b]0;.ecgz"
    runs = [
        ecgz("compress", "odd.hea", "-o", name),
        ecgz("info", name),
        ecgz("compare", "odd.hea", name),
        ecgz("decompress", name, "--signals", "\x1b[2J", check=False),
    ]
    for done in runs:
        shown = done.stdout + done.stderr
        assert "\\x" in shown
        assert shown.replace("\n", "").isprintable()
    assert ask("info", name)["signals"][0]["label"].endswith('[2J"\\é\u202eµ')
