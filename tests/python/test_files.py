import pickle
import shutil

import numpy as np
import pytest

import ecgz


def test_a_record_comes_back_byte_for_byte(record, archive, tmp_path):
    result = ecgz.decompress(archive, tmp_path / "restored")
    assert (result.output, result.format) == (tmp_path / "restored/ecg.hea", "wfdb")
    for name in "ecg.hea", "ecg.dat":
        assert (tmp_path / "restored" / name).read_bytes() == (tmp_path / name).read_bytes()


def test_the_result_tells_the_size_and_the_error(record):
    result = ecgz.compress(record, max_error="25uV")
    assert result.output_bytes == result.output.stat().st_size
    assert (result.seconds, result.signal_count, result.info.method) == (60, 2, "codebook")
    assert result.info.targets.max_error == pytest.approx(25e-6)
    assert (result.info.targets.prdn, result.info.archive_format) == (None, 1)
    assert 0 < result.info.reached.max_error <= 25e-6
    assert ecgz.verify(result.output).info.reached == result.info.reached


@pytest.mark.parametrize("bound", [10, "50uv", "0.05units"])
def test_an_error_is_given_as_to_the_command(record, bound):
    reached = ecgz.compress(record, max_error=bound).info.reached
    assert reached.max_error == pytest.approx(50e-6)


def test_a_target_in_each_signals_own_unit_is_named_as_by_the_command(record):
    targets = ecgz.compress(record, max_error="0.05units").info.targets
    assert (targets.max_error, targets.max_error_unit) == (0.05, "units")


def test_signals_are_looked_up_by_label_or_number(record):
    with ecgz.open(record) as reader:
        part = reader[:1]
    assert ("II" in part, "aVF" in part, part.index(-1)) == (True, False, 1)
    with pytest.raises(IndexError, match="no signal 2"):
        part[2]


def test_failures_are_the_usual_exceptions_with_the_message_of_the_library(record, archive):
    with pytest.raises(FileExistsError, match=r"ecg\.ecgz") as raised:
        ecgz.compress(record)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)
    for call in ecgz.compress, ecgz.decompress, ecgz.open, ecgz.verify, ecgz.compress_folder:
        with pytest.raises(FileNotFoundError, match="absent"):
            call(record.with_name("absent"))
    with pytest.raises(TypeError, match="a path is needed, not bytes"):
        ecgz.verify(archive.read_bytes())
    with pytest.raises(ValueError, match="null character"):
        ecgz.compress(f"{record}\0.edf")
    assert ecgz.compress(record, force=True).output == archive


def test_an_option_that_would_do_nothing_is_refused(record, archive):
    for function, path, option in [
        (ecgz.compress, record, "format"),
        (ecgz.decompress, archive, "delimiter"),
        (ecgz.verify, archive, "start"),
        (ecgz.open, archive, "force"),
    ]:
        with pytest.raises(TypeError, match=f"'{option}' is not an option"):
            function(path, **{option: None})


@pytest.mark.parametrize("signals", [1, np.int64(1), "V1", [1], np.array([1])])
def test_signals_are_chosen_alike_on_opening_and_on_reading(archive, signals):
    assert ecgz.open(archive, signals=signals).labels == ["V1"]
    assert ecgz.open(archive).read(signals=signals).labels == ["V1"]


def test_an_untidy_record_gives_a_warning(record):
    samples = record.with_suffix(".dat")
    samples.write_bytes(samples.read_bytes()[:-400])
    with pytest.warns(ecgz.InputWarning, match=r"ecg\.dat") as caught:
        ecgz.compress(record)
    assert caught[0].filename == __file__


def test_salvage_lists_the_gaps(archive, tmp_path):
    data = bytearray(archive.read_bytes())
    data[len(data) * 5 // 12] ^= 1
    archive.write_bytes(data)
    with pytest.raises(ecgz.DamagedError):
        ecgz.verify(archive)
    result = ecgz.decompress(archive, tmp_path / "saved", salvage=True, warning=print)
    assert result.gaps == [(20, 30)]


def test_a_folder_goes_on_past_a_bad_record_and_resumes(record, tmp_path):
    tree = tmp_path / "tree"
    for name in "a", "b":
        (tree / name).mkdir(parents=True)
        shutil.copy(record, tree / name)
    shutil.copy(record.with_suffix(".dat"), tree / "a")

    first = ecgz.compress_folder(tree, tmp_path / "out")
    assert [result.output for result in first.done] == [tmp_path / "out/a/ecg.ecgz"]
    assert "ecg.dat" in str(first.failed[tree / "b/ecg.hea"])
    assert ecgz.compress_folder(tree, tmp_path / "out").skipped == [tree / "a/ecg.hea"]
    (restored,) = ecgz.decompress_folder(tmp_path / "out", tmp_path / "back").done
    assert restored.output == tmp_path / "back/a/ecg.hea"


@pytest.mark.parametrize("kind", ["record", "archive"])
def test_open_gives_the_signals_and_slices_them_by_time(kind, request, steps, millivolts):
    with ecgz.open(request.getfixturevalue(kind)) as reader:
        assert (reader.rates, reader.units, reader.seconds) == ([360, 360], ["mV", "mV"], 60)
        assert (reader.format, reader.info is None) == ("wfdb", kind == "record")
        assert np.array_equal(reader[9.5:20.1].digital(), steps[3420:7236])
        assert np.array_equal(reader[-1:].physical(), millivolts[-360:])
        assert np.array_equal(reader[:1e9].digital(), steps)
        assert reader[5:2].digital().shape == (0, 2)

        second = reader.labels[1]
        part = reader.read(1, 2, signals=second)
        assert (part.labels, part.offset) == ([second], 1)
        assert np.array_equal(part[second], millivolts[360:720, 1])
        with pytest.raises(KeyError, match=second):
            reader.read(signals=["absent"])
    with pytest.raises(ValueError, match="closed"):
        reader.read()


def test_a_slice_leaves_the_other_blocks_unread(archive, steps):
    data = bytearray(archive.read_bytes())
    data[len(data) * 5 // 12] ^= 1
    archive.write_bytes(data)
    for source in archive, data:
        with ecgz.open(source) as reader:
            assert np.array_equal(reader[30:].digital(), steps[30 * 360 :])
            with pytest.raises(ecgz.DamagedError):
                reader[25:26]


def test_bytes_from_an_array_open_as_a_file_too(millivolts, tmp_path):
    data = ecgz.compress(millivolts, rate=360, labels=["II", "µ"], units="mV", lossless=True)
    (tmp_path / "array.ecgz").write_bytes(data)
    with ecgz.open(tmp_path / "array.ecgz") as reader:
        assert reader.labels == ["II", "µ"]
        assert np.array_equal(reader[10:11]["µ"], millivolts[3600:3960, 1])


def test_signals_may_differ_in_rate(steps):
    signals = [ecgz.Signal("fast", rate=360), ecgz.Signal("slow", rate=90)]
    recording = ecgz.Recording(signals=signals, samples=[steps[:, 0], steps[::4, 1]], notes=["a"])
    part = ecgz.open(ecgz.compress(recording, lossless=True))[2:3]
    assert np.array_equal(part["fast"], steps[720:1080, 0])
    assert np.array_equal(part["slow"], steps[720:1080:4, 1])
    assert part.notes == ("a",)
    with pytest.raises(ecgz.ArgumentError, match="differ in length"):
        part.digital()
