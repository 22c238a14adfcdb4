"""The plot of ratio against error."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter
from trials import Trial

RATIO_TICKS = (3, 5, 10, 20, 30, 50, 100, 200)


def plot_ratios(
    curves: dict[str, list[Trial]],
    methods: dict[str, Trial],
    published: dict[str, tuple[float, float]],
    path: Path,
) -> None:
    figure = Figure(figsize=(8, 5), layout="constrained")
    axes = figure.subplots()
    axes.set_yscale("log")
    axes.set_yticks(RATIO_TICKS, [str(tick) for tick in RATIO_TICKS])
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.set(xlabel="Mean beat PRDN (%)", ylabel="Mean compression ratio")
    axes.grid(alpha=0.3)

    for name, curve in curves.items():
        axes.plot([t.beat_prdn for t in curve], [t.ratio for t in curve], ".-", label=name)
    for (name, trial), marker in zip(methods.items(), "osD^vP", strict=True):
        axes.plot(trial.beat_prdn, trial.ratio, marker, color="black", label=name)
        ratio, beat_prdn = published[name]
        axes.plot(beat_prdn, ratio, marker, color="black", fillstyle="none")
    figure.legend(loc="outside right upper", title="Hollow: published")
    axes.autoscale()

    # With these the same figures give the same file.
    with matplotlib.rc_context({"svg.hashsalt": "ecgz", "svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None})
