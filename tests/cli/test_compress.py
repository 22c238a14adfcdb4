"""ecgz compress."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest


def restored_error(ecgz, samples):
    ecgz("decompress", "a.ecgz", "-o", "out")
    return np.fromfile("out/a.dat", "<i2").reshape(-1, 2).T - samples


def test_the_closing_line_gives_size_ratio_and_error(ecgz, samples):
    done = ecgz("compress", "a.hea")
    pattern = r"a.hea -> a.ecgz: 86.\d kB to .*, ratio ([\d.]+), PRDN ([\d.]+)%.* uV"
    ratio, prdn = map(float, re.fullmatch(pattern, done.stdout.splitlines()[-1]).groups())
    size = {name: Path(f"a.{name}").stat().st_size for name in ("hea", "dat", "ecgz")}
    assert ratio == pytest.approx((size["hea"] + size["dat"]) / size["ecgz"], rel=0.01)
    true_prdn = 100 * np.sqrt((restored_error(ecgz, samples) ** 2).mean(1)) / samples.std(1)
    assert prdn == pytest.approx(true_prdn.max(), abs=0.011)
    assert done.stderr == ""


@pytest.mark.parametrize("bound", ["3", "15uV", "15µV", "0.015mV", "1.5e-5V", "0.015units"])
def test_an_amount_means_the_same_in_any_unit(ecgz, samples, bound):
    ecgz("compress", "a.hea", "--max-error", bound)
    assert abs(restored_error(ecgz, samples)).max() == 3


@pytest.mark.usefixtures("samples")
def test_json_reports_the_settings_and_the_sizes(ask):
    report = ask("compress", "a.hea", "-2", "--prd=3%", "--rms-error", "20uV", "--block", "20s")
    (record,) = report["records"]
    assert (record["level"], record["block_count"], record["status"]) == (2, 3, "done")
    assert record["targets"] == {
        "prdn": None,
        "prd": 3,
        "rms_error": {"value": 20e-6, "unit": "V"},
        "max_error": None,
    }
    assert record["output_bytes"] == report["output_bytes"] == Path("a.ecgz").stat().st_size


@pytest.mark.usefixtures("samples")
def test_json_keeps_its_keys_where_a_figure_does_not_apply(ask):
    done = ask("compress", "a.dat", "--raw", 2, "-o", "a.ecgz")
    assert done["records"][0]["seconds"] is None
    for report in ask("test", "a.ecgz"), ask("compress", "."):
        assert report.keys() == done.keys()
        assert (report["output_bytes"], report["ratio"]) == (0, None)


@pytest.mark.parametrize(
    ("method", "flag"),
    [
        ("codebook", "--no-beat-model"),
        ("basic", "--alpha=0.9"),
        ("basic", "--swarm-size=5"),
        ("basic", "--iterations=2"),
        ("basic", "--pole-bits=6"),
        ("basic", "--coefficient-bits=9"),
        ("basic", "--architectures=2,2"),
        ("basic", "--no-polish"),
        ("basic", "--seed=7"),
    ],
)
@pytest.mark.usefixtures("samples")
def test_a_coding_flag_reaches_the_encoder(ecgz, method, flag):
    words = ["compress", "a.hea", "-c", "--signals", 0, "--method", method]
    assert ecgz(*words, flag, text=False).stdout != ecgz(*words, text=False).stdout


@pytest.mark.usefixtures("samples")
def test_a_part_is_given_no_ratio_against_the_whole(ecgz, ask):
    line = ecgz("compress", "a.hea", "--to", 10).stdout.splitlines()[-1]
    assert "ratio" not in line
    bits = float(re.search(r"([\d.]+) bits a sample", line)[1])
    assert bits == pytest.approx(8 * Path("a.ecgz").stat().st_size / 7200, rel=0.01)
    assert ask("compress", "a.hea", "--signals", 0, "-f")["ratio"] is None


@pytest.mark.parametrize(
    ("flag", "advice"), [("--alpha=0.3", "--method basic"), ("--max-error=0.025", "0.025mV")]
)
@pytest.mark.usefixtures("samples")
def test_an_option_that_is_likely_a_slip_gets_a_warning(ecgz, flag, advice):
    assert advice in ecgz("compress", "a.hea", "--to", 5, flag).stderr


@pytest.mark.parametrize(
    ("flags", "warns"),
    [
        ("--prdn 9 --max-error 25uV", True),
        ("--rms-error 25uV", True),
        ("--rms-error 0.5units", True),
        ("--max-error 25uV --raw-gain 200", False),
        ("--max-error 5", False),
        ("--max-error 25uV --lossless", False),
        ("", False),
    ],
)
@pytest.mark.usefixtures("samples")
def test_a_target_that_bounds_no_signal_gets_a_warning(ecgz, flags, warns):
    done = ecgz("compress", "a.dat", "--raw", 2, "--rate", 360, *flags.split())
    assert ("bounds no signal" in done.stderr) == warns


def test_output_is_replaced_only_with_force(ecgz, archive):
    before = archive.read_bytes()
    done = ecgz("compress", "a.hea", "--lossless", check=False)
    assert (done.returncode, archive.read_bytes()) == (1, before)
    assert "--force" in done.stderr
    assert ecgz("compress", "a.hea", "--lossless", "-fkq").stdout == ""
    assert archive.read_bytes() != before


@pytest.mark.usefixtures("samples")
def test_raw_samples_pass_through_pipes(ecgz):
    raw = Path("a.dat").read_bytes()
    packed = ecgz(
        "-z", "-", "--raw", 2, "--rate", 360, "--lossless", "--json", input=raw, text=False
    )
    report = json.loads(packed.stderr)
    assert (report["input_bytes"], report["output_bytes"]) == (len(raw), len(packed.stdout))
    assert ecgz("-d", "-", input=packed.stdout, text=False).stdout == raw


@pytest.mark.usefixtures("samples")
def test_flags_may_follow_a_commands_letter_as_in_gzip(ecgz):
    packed = ecgz("-zc2T1", "a.dat", "--raw", 2, "--lossless", text=False).stdout
    assert json.loads(ecgz("-l", "-", "--json", input=packed, text=False).stdout)["level"] == 2
    assert ecgz("-dc", "-", input=packed, text=False).stdout == Path("a.dat").read_bytes()


@pytest.fixture
def tree(synthesize):
    """in/ with two good records and one whose samples are missing."""
    Path("in/deep").mkdir(parents=True)
    for seed, name in enumerate(["in/bad", "in/one", "in/deep/two"]):
        synthesize("--seconds", 10, "--seed", seed, name)
    Path("in/bad.dat").unlink()


@pytest.mark.usefixtures("tree")
def test_a_folder_goes_on_past_a_bad_record_and_a_second_run_skips(ecgz):
    first = ecgz("compress", "in", "-o", "out", check=False)
    assert first.returncode == 1
    assert "bad.dat" in first.stderr
    assert first.stdout.splitlines()[-1].startswith("2 compressed, 0 skipped, 1 failed: ")
    assert sorted(map(str, Path("out").rglob("*.ecgz"))) == ["out/deep/two.ecgz", "out/one.ecgz"]
    second = ecgz("compress", "in", "-o", "out", check=False)
    assert second.stdout == "0 compressed, 2 skipped, 1 failed\n"
    assert ecgz("test", "out").stdout.endswith("2 intact, 0 skipped, 0 failed\n")
    assert "2 restored" in ecgz("decompress", "out", "-o", "back").stdout
    assert Path("back/deep/two.dat").exists()


@pytest.mark.usefixtures("tree")
def test_several_files_give_the_same_archives_as_one_at_a_time(ecgz, ask):
    report = ask(
        "compress", "in/bad.hea", "in/one.hea", "in/deep/two", "-o", "out", "-T3", check=False
    )
    assert {record["input"]: record["status"] for record in report["records"]} == {
        "in/bad.hea": "failed",
        "in/one.hea": "done",
        "in/deep/two": "done",
    }
    ecgz("compress", "in/one.hea")
    assert Path("out/one.ecgz").read_bytes() == Path("in/one.ecgz").read_bytes()


@pytest.mark.usefixtures("samples")
def test_a_wildcard_names_each_record_once(ask):
    Path("a.atr").write_bytes(b"\0\0")
    assert ask("compress", "a.atr", "a.dat", "a.hea")["done"] == 1


@pytest.mark.usefixtures("samples")
def test_a_name_may_start_with_a_dash_after_two(ecgz):
    shutil.copy("a.dat", "-a.raw")
    ecgz("compress", "--raw", 2, "--", "-a.raw")
    assert Path("-a.raw.ecgz").exists()
