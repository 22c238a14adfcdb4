"""Figures 1, 2, 3, 4, 6 and 7. Each function runs its experiment and draws it."""

import json
from itertools import product
from typing import Any, TypeAlias

import numpy as np
import published
import wfdb
from command import DATA, ECGZ, run
from corpus import RATE_HZ, Record, scratch
from lab import Lab, for_each, mean
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray
from tables import Results

Floats: TypeAlias = NDArray[np.float64]

IRREGULAR = ("117", "119")  # The records on which the paper tunes its parameters.
IRREGULAR_SECONDS = 240
SURVEY_SECONDS = 60  # Of every record, for the experiments that try many settings.
AVERAGED_BEATS = 30
VERY_GOOD_PRDN = 7.8  # Table III.

SLEEP_HEADER = "ecg/slpdb/slp41*.hea"  # The record, or PhysioNet's MATLAB export of it.
SLEEP_SIGNALS = ("BP", "Resp (nasal)", "ECG", "EEG (C4-A1)")
SLEEP_WINDOW = slice(392, 620)  # One beat.

DIMENSIONS = np.arange(1, len(published.TABLE_ONE) + 1)


def panels(rows: int, columns: int) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(9, 0.6 + 2.7 * rows), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False).flat)
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
        panel.set_axisbelow(True)
        panel.grid(color="0.92")
    return figure, axes


def architectures(lab: Lab) -> Figure:
    """Fig. 1."""

    def error(key: tuple[str, str]) -> float:
        record = lab.records[key[0]].first(IRREGULAR_SECONDS)
        return lab.trial(record, "basic", "--architectures", key[1]).prdn

    errors = for_each(error, product(IRREGULAR, published.TABLE_ONE))
    figure, (panel,) = panels(1, 1)
    for name in IRREGULAR:
        panel.plot(DIMENSIONS, [errors[name, m] for m in published.TABLE_ONE], "o-", label=name)
    panel.set_xticks(DIMENSIONS, published.TABLE_ONE, rotation=90)
    panel.set(xlabel="Architecture, in the order of Table I", ylabel="PRDN (%)", ylim=(0, None))
    panel.legend(title="Record")
    return figure


def synthesize(fit: dict[str, Any]) -> Floats:
    """The samples that a row of `ecgz fit` stands for."""
    count = fit["samples"]
    z = np.exp(2j * np.pi * np.arange(count) / count)
    multiplicities = [int(m) for m in fit["architecture"].split(",")]
    poles = np.repeat([complex(*pair) for pair in fit["poles"]], multiplicities)
    values: Floats = np.linspace(fit["first_value"], fit["last_value"], count)
    blaschke = np.ones_like(z)
    for pole, coefficient in zip(poles, fit["coefficients"], strict=True):
        kernel = 1 / (1 - np.conj(pole) * z)
        values += (complex(*coefficient) * np.sqrt(1 - abs(pole) ** 2) * kernel * blaschke).real
        blaschke *= (z - pole) * kernel
    return values


def other_signals() -> Figure:
    """Fig. 2."""
    header = min(DATA.glob(SLEEP_HEADER))
    record = wfdb.rdrecord(str(header.with_suffix("")), sampto=SLEEP_WINDOW.stop)
    start, stop = SLEEP_WINDOW.start / record.fs, SLEEP_WINDOW.stop / record.fs
    with scratch() as folder:
        table = folder / "fits.json"
        window = "--from", start, "--to", stop, "--window", stop - start
        run(ECGZ, "fit", header, *window, "--refine", "none", "-o", table)
        fits = {fit["signal"]: fit for fit in json.loads(table.read_text())["segments"]}
    seconds = np.arange(SLEEP_WINDOW.start, SLEEP_WINDOW.stop) / record.fs
    figure, axes = panels(2, 2)
    for panel, label in zip(axes, SLEEP_SIGNALS, strict=True):
        fit, column = fits[label], record.sig_name.index(label)
        panel.plot(seconds, record.p_signal[SLEEP_WINDOW, column], "0.65", lw=2.5, label="Signal")
        panel.plot(seconds, synthesize(fit), "C0", lw=1.2, label="Fit")
        title = f"{label}: m = ({fit['architecture']}), PRDN {fit['prdn']:.1f}%"
        panel.set(title=title, xlabel="Time (s)", ylabel=record.units[column])
    axes[0].legend()
    return figure


def alpha(lab: Lab) -> Figure:
    """Fig. 3."""
    alphas = [tenths / 10 for tenths in range(1, 11)]
    trials = for_each(
        lambda key: lab.trial(lab.records[key[2]].first(SURVEY_SECONDS), key[0], "--alpha", key[1]),
        product(published.PROPOSED, alphas, lab.records),
    )

    def curve(method: str, name: str) -> list[float]:
        return [mean((trials[method, a, record] for record in lab.records), name) for a in alphas]

    figure, (tradeoff, score) = panels(1, 2)
    for method in published.PROPOSED:
        errors, ratios = curve(method, "prdn"), curve(method, "cr")
        tradeoff.plot(errors, ratios, "o-", label=method)
        for index in alphas.index(0.1), alphas.index(0.5):
            point = errors[index], ratios[index]
            label = f"α = {alphas[index]}"
            tradeoff.annotate(label, point, (6, -11), textcoords="offset points")
        score.plot(alphas, curve(method, "qsn"), "o-", label=method)
    tradeoff.axvline(VERY_GOOD_PRDN, color="0.5", ls=":", label="limit of “very good”")
    tradeoff.set(xlabel="PRDN (%)", ylabel="CR", xmargin=0.18)
    tradeoff.legend(loc="lower right")
    score.set(xlabel="α", ylabel="QSN", xticks=alphas, ylim=(0, None))
    return figure


def quantization(lab: Lab) -> Figure:
    """Fig. 4. While one kind of field varies, the other has the most bits that it may."""
    widths = range(2, 11)
    finest = {"pole": 10, "coefficient": 16}
    chosen = {"pole": 4, "coefficient": 7}

    def error(key: tuple[str, str, int]) -> float:
        field, name, bits = key
        options = [f"--{kind}-bits={width}" for kind, width in (finest | {field: bits}).items()]
        return lab.trial(lab.records[name].first(IRREGULAR_SECONDS), "basic", *options).prdn

    errors = for_each(error, product(finest, IRREGULAR, widths))
    figure, axes = panels(1, 2)
    for panel, field in zip(axes, finest, strict=True):
        for name in IRREGULAR:
            panel.plot(widths, [errors[field, name, bits] for bits in widths], "o-", label=name)
        panel.axvline(chosen[field], color="0.5", ls=":", label="the paper's choice")
        panel.set(xlabel=f"Bits for a {field}'s angle and for its radius", ylabel="PRDN (%)")
        panel.set(xticks=widths, ylim=(0, None))
    axes[1].legend()
    return figure


def dimensions(lab: Lab) -> Figure:
    """Fig. 6."""
    pole_bits = (3, 4)
    program = ECGZ.with_name("ecgz-dimensions")

    def count(key: tuple[str, int, str]) -> list[int]:
        method, bits, name = key
        samples = lab.records[name].first(2 * SURVEY_SECONDS).lead.tobytes()
        text = lab.noted(key, lambda: run(program, method, bits, RATE_HZ, feed=samples))
        return [int(line) for line in text.split()]

    counts = for_each(count, product(published.PROPOSED, pole_bits, lab.records))
    figure, axes = panels(1, 2)
    for panel, method in zip(axes, published.PROPOSED, strict=True):
        for bits, offset in zip(pole_bits, (-0.2, 0.2), strict=True):
            beats = np.sum([counts[method, bits, name] for name in lab.records], axis=0)
            label = f"p{bits}c7, mean {np.average(DIMENSIONS, weights=beats):.1f}"
            panel.bar(DIMENSIONS + offset, 100 * beats / beats.sum(), 0.4, label=label)
        panel.set(title=method, xlabel="Best dimension d", ylabel="Beats (%)")
        panel.margins(y=0.25)
        panel.legend()
    return figure


def likeness_to_average(record: Record) -> float:
    """The mean correlation of a beat with the average of the first ones, all padded with zeros."""
    cut = np.split(record.lead.astype(float), record.beat_starts)[1:-1]
    beats = [x - np.linspace(x[0], x[-1], len(x)) for x in cut]
    longest = max(map(len, beats))
    first = [np.pad(x, (0, longest - len(x))) for x in beats[:AVERAGED_BEATS]]
    average = np.mean(first, axis=0)
    return float(np.mean([np.corrcoef(x, average[: len(x)])[0, 1] for x in beats]))


def alignment_gain(lab: Lab, results: Results) -> Figure:
    """Fig. 7."""
    names, records = list(lab.records), lab.records.values()
    gains = [results["aligned"][name].qsn - results["basic"][name].qsn for name in names]
    causes = {
        "1 / σ(RR) (1/s)": [RATE_HZ / np.diff(record.beat_starts).std() for record in records],
        "ρ(beat, average)": [likeness_to_average(record) for record in records],
    }
    figure, axes = panels(3, 1)
    figure.set_figheight(6)
    axes[0].bar(names, gains, color=["C0" if gain >= 0 else "C3" for gain in gains])
    axes[0].set(ylabel="ΔQSN")
    for panel, (label, values) in zip(axes[1:], causes.items(), strict=True):
        panel.bar(names, values, color="0.6")
        panel.set(ylabel=label)
        correlation = np.corrcoef(gains, values)[0, 1]
        panel.set_title(f"Correlation with ΔQSN: {correlation:.2f}", loc="right", size="medium")
    for panel in axes:
        panel.tick_params("x", labelsize="small")
    axes[-1].set(xlabel="Record")
    return figure
