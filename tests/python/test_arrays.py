import os
import threading
import time

import numpy as np
import pytest

import ecgz


def round_trip(array, **options):
    restored = ecgz.decompress(ecgz.compress(array, **options))
    assert (restored.dtype, restored.shape) == (array.dtype, array.shape)
    return restored


def errors(original, restored):
    """Each target's figure for the worst column, worked out without the library."""
    original = original.astype(float)
    difference = restored - original
    rms = np.sqrt(np.nanmean(difference**2, axis=0))
    return {
        "prdn": np.max(100 * rms / np.nanstd(original, axis=0)),
        "prd": np.max(100 * rms / np.sqrt(np.nanmean(original**2, axis=0))),
        "rms_error": np.max(rms),
        "max_error": np.nanmax(np.abs(difference)),
    }


@pytest.mark.parametrize("dtype", ["i1", "u1", "<i2", ">i2", "u2", "i4", "u4", "i8", "u8"])
def test_integers_keep_their_type_and_stay_in_its_range(dtype):
    low, high = max(np.iinfo(dtype).min, -(2**31)), min(np.iinfo(dtype).max, 2**31 - 1)
    square = np.where(np.arange(500) // 37 % 2, low, high).astype(dtype)
    assert np.array_equal(round_trip(square, lossless=True), square)
    assert errors(square, round_trip(square, prdn=20))["prdn"] <= 20


@pytest.mark.parametrize("dtype", ["i2", "f4", "f8"])
@pytest.mark.parametrize(
    ("shape", "axis"),
    [((0,), 0), ((1,), 0), ((0, 3), 0), ((50, 1), 0), ((3, 50), 1), ((2, 50, 3), 1), ((4, 9), -1)],
)
def test_an_array_keeps_its_shape(shape, axis, dtype):
    array = np.random.default_rng(1).normal(0, 100, shape).astype(dtype)
    assert np.array_equal(round_trip(array, axis=axis, lossless=True), array)


def test_the_default_quality_shrinks_an_ecg_well(steps):
    data = ecgz.compress(steps, rate=360)
    assert 3 < errors(steps, ecgz.decompress(data))["prdn"] <= 4
    assert len(data) < steps.nbytes / 5


@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("scale", [1, np.pi * 1e-6, np.pi * 1e9])
@pytest.mark.parametrize("noise", [0, 1e-3])
@pytest.mark.parametrize(
    ("target", "limit"), [("prdn", 5), ("prd", 0.01), ("rms_error", 0.01), ("max_error", 0.025)]
)
def test_a_target_holds_on_the_floats_themselves(millivolts, dtype, scale, noise, target, limit):
    values = millivolts[:2000] + np.random.default_rng(2).normal(0, noise, (2000, 2))
    values = (values * scale).astype(dtype)
    values[700:720, 0] = np.nan
    limit *= scale if target.endswith("error") else 1
    restored = round_trip(values, rate=360, **{target: limit})
    assert np.array_equal(np.isnan(restored), np.isnan(values))
    assert errors(values, restored)[target] <= limit


def test_floats_from_no_converter_use_nearly_all_of_the_target(millivolts):
    values = millivolts + np.random.default_rng(3).normal(0, 1e-3, millivolts.shape)
    assert 4.9 < errors(values, round_trip(values, rate=360, prdn=5))["prdn"] <= 5


def test_the_default_targets_hold_on_floats_far_from_zero(steps, millivolts):
    values = millivolts + np.random.default_rng(3).normal(1e6, 1e-3, millivolts.shape)
    data = ecgz.compress(values, rate=360, units="mV")
    assert errors(values, ecgz.decompress(data))["prdn"] <= 4

    asked, defaults = (ecgz.open(each).info.targets for each in (data, ecgz.compress(steps)))
    assert 0.9 < asked.prdn / defaults.prdn < 1
    assert 0.9 < asked.rms_error / defaults.rms_error < 1


def test_a_voltage_is_converted_by_the_units(millivolts):
    microvolts = millivolts * 1000
    restored = round_trip(microvolts, rate=360, units="uV", max_error="0.05mV")
    assert 25 < errors(microvolts, restored)["max_error"] <= 50


def test_a_bound_of_no_volts_keeps_floats_exact(millivolts):
    values = millivolts[:500] + np.random.default_rng(3).normal(0, 1e-3, (500, 2))
    assert np.array_equal(round_trip(values, units="mV", max_error="0uV"), values)


@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("gain", [200, 2963.77, 1000])
def test_floats_from_a_converter_cost_no_more_than_its_steps(steps, gain, dtype):
    values = (steps / gain).astype(dtype)
    data = ecgz.compress(values, rate=360, lossless=True)
    assert np.array_equal(ecgz.decompress(data), values)
    assert len(data) < 1.02 * len(ecgz.compress(steps, rate=360, lossless=True))


@pytest.mark.parametrize("dtype", ["f2", "f4", ">f8"])
def test_any_floats_can_be_kept_exactly(dtype):
    values = np.random.default_rng(4).normal(size=(300, 2)).astype(dtype)
    values[5], values[9] = (np.nan, np.inf), (-np.inf, np.finfo(dtype).tiny)
    assert np.array_equal(round_trip(values, lossless=True), values, equal_nan=True)


@pytest.mark.parametrize("options", [{}, {"max_error": 1e-17}])
def test_floats_stay_exact_where_no_grid_is_fine_enough(options):
    values = np.pi + np.random.default_rng(5).normal(0, 1e-14, 300)
    assert np.array_equal(round_trip(values, **options), values)


@pytest.mark.parametrize("value", [0.0, 0.1, -1e300, np.nan])
@pytest.mark.parametrize("options", [{}, {"prdn": 4}, {"prd": 1}, {"lossless": True}])
def test_a_flat_line_comes_back_as_it_was(value, options):
    flat = np.full(100, value)
    assert np.array_equal(round_trip(flat, **options), flat, equal_nan=True)


def test_invalid_integers_stay_in_their_places(steps):
    gapped = steps.copy()
    gapped[1000:1100, 1] = -32768
    restored = round_trip(gapped, rate=360, invalid=-32768)
    assert np.array_equal(restored == -32768, gapped == -32768)


def test_the_bytes_do_not_depend_on_threads_or_memory_order(steps):
    options = {"rate": 360, "block_seconds": 10}
    data = ecgz.compress(steps, threads=1, **options)
    assert data == ecgz.compress(np.asfortranarray(steps), threads=3, **options)


@pytest.mark.parametrize(
    ("array", "options", "cause"),
    [
        (np.array([2**40]), {}, "32 bits"),
        (np.array([1j]), {}, "complex128"),
        (np.array([1.0, np.inf]), {}, "infinities"),
        (np.array(3), {}, "no axis"),
        (np.zeros((2, 20000), int), {}, "20000 signals"),
        (np.ma.masked_equal([1, 2], 2), {}, "mask"),
        (np.sqrt([2.0, 3.0, 5.0]), {"gain": 1, "max_error": 0.01}, "rounding"),
        (np.zeros((5, 2)), {"labels": ["I"]}, "1 entries for 2"),
        (np.zeros(5), {"invalid": 0}, "NaN"),
        (np.zeros(5, int), {"prdn": -1}, "prdn cannot be negative"),
        (np.zeros(5), {"prdn": -1}, "prdn cannot be negative"),
        (np.zeros(5, int), {"level": 10}, "level"),
        (np.zeros(5, int), {"level": "high"}, "level cannot be 'high'"),
        (np.zeros(5, int), {"max_error": "25 apples"}, "not a voltage"),
        (np.zeros(5), {"prdn": 9, "max_error": "25uV"}, "needs units"),
        (np.zeros(5, int), {"units": "mV", "rms_error": "25uV"}, "needs the gain"),
        (np.zeros(5, int), {"gain": 2, "units": "mmHg", "max_error": "25uV"}, "needs units"),
        (np.arange(5.0), {"prdn": "4"}, "prdn cannot be '4'"),
        (np.zeros(5, int), {"method": "zip"}, "codebook"),
    ],
)
def test_a_bad_argument_is_named(array, options, cause):
    with pytest.raises(ecgz.ArgumentError, match=cause):
        ecgz.compress(array, **options)


def test_an_array_with_its_leads_in_rows_gives_a_warning(steps):
    with pytest.warns(ecgz.InputWarning, match="300 signals of 2 samples") as caught:
        ecgz.compress(steps[:300].T)
    assert caught[0].filename == __file__


def test_a_misspelt_option_is_not_ignored(steps):
    with pytest.raises(TypeError, match="'prnd' is not an option"):
        ecgz.compress(steps, prnd=1)


def test_changed_and_foreign_bytes_are_refused(steps):
    data = bytearray(ecgz.compress(steps, rate=360))
    data[len(data) // 2] ^= 1
    with pytest.raises(ecgz.DamagedError):
        ecgz.decompress(data)
    with pytest.raises(ecgz.FormatError):
        ecgz.decompress(b"Some words, which are no archive at all.")


def test_an_exception_in_a_callback_stops_the_work_and_comes_out(steps):
    def interrupt(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        ecgz.compress(steps, rate=360, block_seconds=5, progress=interrupt)


def test_other_threads_run_while_the_library_works(tmp_path, steps):
    """The library blocks on a pipe that only Python code in another thread can fill."""
    os.mkfifo(tmp_path / "pipe")

    def feed():
        time.sleep(0.05)  # Lets the library get there first.
        (tmp_path / "pipe").write_bytes(steps.tobytes())

    feeder = threading.Thread(target=feed, daemon=True)
    feeder.start()
    result = ecgz.compress(tmp_path / "pipe", tmp_path / "out.ecgz", raw_signals=2, rate=360)
    feeder.join()
    assert result.info.sample_count == steps.size


def test_a_target_that_would_bind_no_signal_of_a_recording_is_refused():
    pressure = ecgz.Signal(units="mmHg", gain=10)
    recording = ecgz.Recording(signals=[pressure], samples=[np.arange(100)])
    with pytest.raises(ecgz.ArgumentError, match="voltage"):
        ecgz.compress(recording, prdn=9, max_error="25uV")
    restored = ecgz.decompress(ecgz.compress(recording, max_error="0.2units"))
    assert abs(restored[:, 0] - np.arange(100)).max() <= 2
