import numpy as np
import pytest

import ecgz

TIME = np.linspace(0, 5, 80)
DECAY = 3 * np.exp(-0.4 * TIME) - 2 * np.exp(-2.5 * TIME)


def exponentials(rates):
    return np.exp(-np.outer(TIME, rates))


def test_a_python_basis_is_fitted_from_a_start():
    fit = ecgz.fit(DECAY, ecgz.Architecture(exponentials, start=[1, 2]))
    assert fit.parameters == pytest.approx([0.4, 2.5])
    assert fit.coefficients == pytest.approx([3, -2])
    assert fit.fitted + fit.residual == pytest.approx(DECAY)
    assert fit.converged


def test_derivatives_weights_and_a_fixed_term_are_used():
    asked = set()

    def derivative(rates, index):
        asked.add(index)
        return -TIME[:, np.newaxis] * exponentials(rates) * (np.arange(2) == index)

    samples, weights = DECAY + TIME, np.ones_like(TIME)
    samples[10], weights[10] = np.nan, 0
    model = ecgz.Architecture(
        exponentials,
        start=[1, 2],
        derivative=derivative,
        fixed=lambda rates: TIME,
        fixed_derivative=lambda rates, index: 0 * TIME,
    )
    assert ecgz.fit(samples, model, weights).parameters == pytest.approx([0.4, 2.5])
    assert asked == {0, 1}


def test_the_swarm_chooses_among_architectures():
    models = [ecgz.Architecture(exponentials, lower=[0] * n, upper=[5] * n) for n in (1, 2, 3)]
    fit = ecgz.fit(DECAY, models, penalties=[0.01, 0.02, 0.03])
    assert fit.architecture == 1
    assert sorted(fit.parameters) == pytest.approx([0.4, 2.5], rel=1e-4)


def test_poles_are_complex_numbers():
    circle = np.exp(2j * np.pi * np.arange(128) / 128)

    def kernel(poles):
        values = 1 / (1 - np.conj(poles[0]) * circle)
        return np.column_stack([values.real, values.imag])

    samples = kernel([0.3 + 0.6j]) @ [1, 2]
    for fit in (
        ecgz.fit(samples, ecgz.Architecture(kernel, poles=1)),
        ecgz.fit(samples, "mt", orders="1", real_part_only=True),
    ):
        assert fit.parameters == pytest.approx([0.3 + 0.6j], abs=1e-4)


@pytest.mark.parametrize("system", ["mt", "bspline", "hermite", "wavelet"])
def test_each_built_in_system_fits_the_beats(millivolts, system):
    segments = ecgz.fit_segments(millivolts[:1500, 0], 360, system)
    beats = [segment for segment in segments if segment.beat is not None]
    assert len(beats) >= 3
    assert all(len(beat.fit.fitted) == beat.count for beat in beats)
    assert np.median([beat.prdn for beat in beats]) < 60
    assert (beats[0].fit.indices is not None) == (system == "wavelet")


def test_a_window_cuts_an_ecg_too_as_in_the_command(millivolts):
    options = {"orders": "4", "refinement": "gauss-newton"}
    segments = ecgz.fit_segments(millivolts[:1000, 0], 360, window=500, **options)
    assert [(each.first, each.beat) for each in segments] == [(0, None), (500, None)]


def test_an_exception_in_the_basis_ends_the_fit_and_comes_out():
    calls = []

    def fails_later(rates):
        calls.append(rates)
        return exponentials(rates) + 1 / (3 - len(calls))

    with pytest.raises(ZeroDivisionError):
        ecgz.fit(DECAY, ecgz.Architecture(fails_later, start=[1, 2]))
    assert len(calls) == 3


@pytest.mark.parametrize(
    ("system", "options", "cause"),
    [
        (ecgz.Architecture(lambda rates: exponentials(rates).T, start=[1, 2]), {}, "80 samples"),
        (ecgz.Architecture(exponentials), {}, "needs a start"),
        (ecgz.Architecture(exponentials, start=[1], lower=[0, 0]), {}, "one length"),
        ([], {}, "must be architectures"),
        ("fourier", {}, "hermite"),
        ("mt", {"search": "luck"}, "mdhpso"),
        ("mt", {"weights": [1]}, "weights"),
    ],
)
def test_a_bad_system_or_option_is_named(system, options, cause):
    with pytest.raises(ecgz.ArgumentError, match=cause):
        ecgz.fit(DECAY, system, **options)
