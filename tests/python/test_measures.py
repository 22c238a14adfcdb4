import numpy as np
import pytest

import ecgz


def test_the_measures_of_arrays_follow_their_definitions(millivolts):
    restored = millivolts + np.random.default_rng(1).normal(0, [0.002, 0.2], millivolts.shape)
    restored[7, 0] = np.nan
    good, bad = ecgz.compare(millivolts, restored, rate=360)

    original, error = millivolts[:, 1], restored[:, 1] - millivolts[:, 1]
    assert bad.prd == pytest.approx(100 * np.linalg.norm(error) / np.linalg.norm(original))
    assert bad.prdn == pytest.approx(100 * np.sqrt(np.mean(error**2)) / original.std())
    assert bad.max_error == pytest.approx(np.abs(error).max())
    assert (good.prdn_grade, bad.prdn_grade, good.unpaired_count) == ("excellent", "bad", 1)
    assert good.beat_count > 40


def test_a_record_is_compared_with_its_archive(record, steps):
    result = ecgz.compress(record, prdn=5)
    from_files = ecgz.compare(record, result.output)
    with ecgz.open(result.output) as reader:
        assert [each.label for each in from_files] == reader.labels
        from_arrays = ecgz.compare(steps, reader.read().digital())
    assert [each.prdn for each in from_files] == pytest.approx([each.prdn for each in from_arrays])
    assert from_files[0].qsn == pytest.approx(from_files[0].ratio / from_files[0].prdn)
    against_11 = ecgz.compare(record, result.output, bits=11)[0].ratio
    assert against_11 == pytest.approx(steps.size * 11 / 8 / result.output_bytes)


def test_time_may_lie_along_another_axis(steps):
    first, second = steps[:1000].T, steps[:1000].T + np.array([[1], [2]])
    assert [each.max_error for each in ecgz.compare(first, second, axis=1)] == [1, 2]
    with pytest.warns(ecgz.InputWarning, match="give `axis`"):
        ecgz.compare(first, second)
    with pytest.raises(ecgz.ArgumentError, match="no axis 2"):
        ecgz.compare(first, second, axis=2)


def test_arrays_of_different_shapes_are_refused(steps):
    with pytest.raises(ecgz.ArgumentError, match="do not pair up"):
        ecgz.compare(steps, steps[1:])


def test_what_is_no_plain_array_is_refused(steps, archive):
    for given, cause in (np.ma.masked_less(steps, 0), "mask"), (ecgz.open(archive)[:], "Recording"):
        with pytest.raises(ecgz.ArgumentError, match=cause):
            ecgz.compare(given, given)


def test_beats_are_found_at_the_spikes():
    time = np.arange(7200)
    spikes = np.arange(200, 7000, 300)
    signal = np.exp(-(((time[:, np.newaxis] - spikes) / 4) ** 2)).sum(axis=1)
    assert ecgz.find_beats(signal, 360) == pytest.approx(spikes, abs=3)
