"""The command line itself: help, mistakes, and the documents that must agree with the flags."""

import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="module")
def helps(ecgz):
    """Each command's help, by its name."""
    listing = ecgz("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
    return {name: ecgz(name, "--help").stdout for name in re.findall(r"^  (\w+)", listing, re.M)}


def flags_in(text):
    return set(re.findall(r"(?<![\w-])--[a-z][a-z-]*", text))


def test_every_command_has_help_that_fits_a_terminal(helps):
    assert {"compress", "decompress", "info", "test", "compare", "fit"} <= set(helps)
    for name, text in helps.items():
        assert text.startswith(f"Usage: ecgz {name} ")
        assert max(map(len, text.splitlines())) <= 80


def test_version_names_the_release_and_the_format(ecgz):
    assert re.fullmatch(r"ecgz \d+\.\d+\.\d+ \(format 1\)\n", ecgz("--version").stdout)


def test_no_arguments_show_the_commands_and_fail(ecgz):
    done = ecgz(check=False)
    assert (done.returncode, done.stdout) == (2, "")
    assert "decompress" in done.stderr


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("squeeze a.hea", "'squeeze' is not a command"),
        ("comress a.hea", "did you mean compress?"),
        (". --lossless", "as in 'ecgz compress .'"),
        ("--json info a.hea", "a command must come before --json"),
        ("compress a.hea --losless", "did you mean --lossless?"),
        ("compress a.hea --max=5", "no option --max; did you mean --max-error?"),
        ("compress a.hea -c -o b.ecgz", "contradict"),
        ("decompress a.ecgz --from 5 --to 2", "later than --from"),
        ("compress a.hea --to 0", "later than --from"),
        ("decompress a.ecgz --raw-bits 7", "8, 16, 24 or 32"),
        ("info a.raw --raw 99999", "16384"),
        ("compress a.hea -12", "-1 to -9, not -12"),
        ("compress a.hea -f10", "-1 to -9"),
        ("compress a.hea -0", "-1 to -9"),
        ("-dx a.ecgz", "decompress has no option -x"),
        ("compress", "needs INPUT"),
        ("compare a.hea", "needs ORIGINAL OTHER"),
        ("compare a b c", "takes only ORIGINAL OTHER"),
        ("compress a.hea --salvage", "no option --salvage"),
        ("compress a.hea -x", "no option -x"),
        ("compress a.hea --prdn", "--prdn takes a percentage"),
        ("compress a.hea --prdn -1", "not '-1'"),
        ("compress a.hea --prdn nan", "not 'nan'"),
        ("compress a.hea --prdn 4,5", "not '4,5'"),
        ("compress a.hea --max-error 5furlongs", "25uV"),
        ("compress a.hea --method zip", "codebook, basic, aligned"),
        ("compress a.hea --level 10", "level"),
        ("compress a.hea --threads 99999999999", "whole number"),
        ("compress a.hea --lossless=yes", "takes no value"),
        ("compress a.hea b.hea -o -", "one recording"),
        ("decompress a.ecgz --from 1:75", "a time"),
        ("decompress a.ecgz --format mp3", "wfdb, edf, csv"),
    ],
)
def test_a_wrong_command_line_gets_one_sentence_and_status_2(ecgz, words, cause):
    done = ecgz(*words.split(), check=False)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.count("\n") == 1
    assert cause in done.stderr


@pytest.mark.parametrize("name", ["compress", "decompress", "test", "info"])
def test_a_missing_file_is_named_in_one_sentence(ecgz, name):
    done = ecgz(name, "absent.ecgz", check=False)
    assert (done.returncode, done.stdout) == (1, "")
    assert re.fullmatch(r"ecgz: .*absent\.ecgz.*\n", done.stderr)


@pytest.mark.parametrize(
    ("form", "path"),
    [
        ("man", "ecgz.1"),
        ("bash", "completion/ecgz.bash"),
        ("zsh", "completion/_ecgz"),
        ("fish", "completion/ecgz.fish"),
    ],
)
def test_generated_files_are_current(ecgz, form, path):
    assert ecgz("help", "--as", form).stdout == (ROOT / "cli" / path).read_text(), (
        "run cli/regenerate"
    )


def test_the_docs_name_every_flag_and_no_other(helps):
    real = flags_in("".join(helps.values())) | {"--version"}
    documented = flags_in(re.sub(r"ecgz-synth .*", "", (ROOT / "docs/command.md").read_text()))
    assert documented <= real
    assert real <= documented | flags_in((ROOT / "docs/fitting.md").read_text())


@pytest.mark.parametrize(
    ("line", "offers"),
    [
        ("ecgz dec", ["decompress"]),
        ("ecgz compress a.hea --pr", ["--prdn", "--prd"]),
        ("ecgz compress --method a", ["aligned", "awt", "awpt"]),
        ("ecgz decompress --format = e", ["edf"]),
        ("ecgz compress -o a", []),
    ],
)
def test_bash_completes(line, offers):
    script = f"""source "$0"; COMP_WORDS=({line}); COMP_CWORD={len(line.split()) - 1}
                 _ecgz; echo "${{COMPREPLY[@]}}" """
    command = ["bash", "-c", script, ROOT / "cli/completion/ecgz.bash"]
    assert subprocess.check_output(command, text=True).split() == offers
