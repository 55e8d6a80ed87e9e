"""Figures, with Matplotlib, which is optional."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from dualcable._engine import Array
from dualcable._geometry import Outline

if TYPE_CHECKING:
    from matplotlib.figure import Figure

REGION_COLOURS = {"soma": "0.15", "axon": "tab:red", "dend": "tab:blue", "apic": "tab:purple"}
OTHER_COLOURS = ("tab:green", "tab:orange", "tab:brown", "tab:cyan", "tab:olive", "tab:pink")


def _panels(count: int, columns: int, height: float, **options: Any) -> tuple["Figure", list[Any]]:
    try:
        from matplotlib import pyplot
    except ImportError as missing:
        raise ImportError("plot() needs Matplotlib: pip install 'dualcable[plot]'") from missing
    rows = -(-count // columns)
    size = (4 + 3.5 * columns, 0.8 + height * rows)
    figure, grid = pyplot.subplots(
        rows, columns, figsize=size, layout="constrained", squeeze=False, **options
    )
    for unused in grid.flat[count:]:
        unused.remove()
    for axes in grid.flat[:count]:
        axes.spines[["top", "right"]].set_visible(False)
    return figure, list(grid.flat[:count])


def label(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def traces(t: Array, panels: Sequence[tuple[str, Mapping[str, Array]]]) -> "Figure":
    """One panel for each label and its lines."""
    figure, all_axes = _panels(len(panels), 1, 1.9, sharex=True)
    for axes, (name, lines) in zip(all_axes, panels, strict=True):
        for each, values in lines.items():
            axes.plot(t, values, linewidth=1, label=each)
        axes.set_ylabel(name)
        if list(lines) != [""]:
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
    all_axes[-1].set_xlabel("time (ms)")
    return figure


def comparisons(panels: Sequence[tuple[str, str, Array, Array, Array]]) -> "Figure":
    """For each a title, the axis's label, the times, the data and the model."""
    figure, all_axes = _panels(len(panels), 1 if len(panels) < 3 else 2, 1.7)
    for axes, (title, name, t, data, model) in zip(all_axes, panels, strict=True):
        if len(data):
            axes.plot(t, data, color="0.6", linewidth=1.2, label="data")
        axes.plot(t, model, color="tab:blue", linewidth=0.8, label="model")
        axes.set_title(title, fontsize="medium")
        axes.set_ylabel(name)
    all_axes[0].legend(frameon=False, fontsize="small")
    figure.supxlabel("time (ms)", fontsize="medium")
    return figure


def add_curves(figure: "Figure", deviations: Sequence[Array]) -> "Figure":
    """Shows as points with error bars the panels of `comparisons` that have deviations."""
    for axes, sd in zip(figure.axes, deviations, strict=False):
        if len(sd):
            data = axes.lines[0]
            data.set_visible(False)
            x, y = np.asarray(data.get_xdata()), np.asarray(data.get_ydata())
            axes.errorbar(x, y, sd, fmt="o", color="0.5", markersize=3, linewidth=0.8)
    if any(len(sd) for sd in deviations):
        figure.supxlabel("x" if all(len(sd) for sd in deviations) else "time (ms), or a curve's x")
    return figure


def scores(z: Mapping[str, float]) -> "Figure":
    """A bar for each feature. One that the model lacks is NaN."""
    figure, (axes,) = _panels(1, 1, 0.5 + 0.22 * len(z))
    names = [name + (" (missing)" if np.isnan(value) else "") for name, value in z.items()]
    axes.barh(range(len(z)), np.nan_to_num(list(z.values())), tick_label=names)
    axes.axvspan(-2, 2, color="0.92", zorder=0)
    axes.invert_yaxis()
    axes.set_xlabel("(model - measured) / standard deviation")
    return figure


def cells(drawn: Mapping[str, Sequence[Outline]]) -> "Figure":
    figure, all_axes = _panels(len(drawn), min(3, len(drawn)), 4.5)
    from matplotlib.collections import PolyCollection

    for axes, (name, cables) in zip(all_axes, drawn.items(), strict=True):
        for i, region in enumerate(dict.fromkeys(cable.region for cable in cables)):
            colour = REGION_COLOURS.get(region, OTHER_COLOURS[i % len(OTHER_COLOURS)])
            pieces = [_trapezoids(cable.points) for cable in cables if cable.region == region]
            # The edge keeps a thin cable visible.
            shapes = list(np.concatenate(pieces))
            axes.add_collection(PolyCollection(shapes, color=colour, linewidth=0.5, label=region))
        axes.set(title=name, xlabel="x (um)", ylabel="y (um)")
        axes.autoscale_view()
        axes.set_aspect("equal", adjustable="datalim")
        axes.legend(frameon=False, fontsize="small")
    return figure


def _trapezoids(points: Array) -> Array:
    """The outline of each truncated cone, as [piece, corner, coordinate]."""
    start, end = points[:-1, :2], points[1:, :2]
    along = end - start
    across = along[:, ::-1] * [-1, 1] / np.maximum(np.hypot(*along.T), 1e-12)[:, None]
    near, far = across * points[:-1, 2:] / 2, across * points[1:, 2:] / 2
    return np.stack([start + near, end + far, end - far, start - near], axis=1)
