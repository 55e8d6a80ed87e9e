"""Recovers the points of a FUNCTION_TABLE, of which NEURON only gives the values."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

# Wide enough for a time, and fine enough for a voltage or a concentration.
_DECADES = np.geomspace(1e-9, 1e9, 361)
_GRID = np.unique(np.concatenate([-_DECADES, np.arange(-200, 200, 0.25), _DECADES]))
_ROUNDING = 1e-13


def points(table: Callable[[float], float]) -> float | dict[str, list[float]]:
    """The corners of a function that is straight between them, or its value if it is level."""
    grid = [(float(x), table(x)) for x in _GRID]
    noise = _ROUNDING * max(abs(y) for _, y in grid)
    samples = [grid[0]]
    for left, right in pairwise(grid):
        _refine(table, left, right, noise, samples)
    # Halving leaves a cluster of samples at each corner. Rounded, they are one, and exact.
    rounded = sorted({float(f"{x:.7g}") for x, _ in samples})
    kept: list[tuple[float, float]] = []
    for point in ((x, table(x)) for x in rounded):
        while len(kept) > 1 and _is_straight(kept[-2], kept[-1], point, 1e3 * noise):
            kept.pop()
        kept.append(point)
    # Between equal values, NEURON's interpolation leaves rounding.
    if np.ptp([y for _, y in kept]) <= 1e3 * noise:
        return float(f"{kept[0][1]:.13g}")
    kept = kept[int(kept[0][1] == kept[1][1]) : len(kept) - int(kept[-1][1] == kept[-2][1])]
    # A corner is known to a small part of the distance to its neighbours, even if it is at 0.
    gaps = np.diff([-np.inf, *(x for x, _ in kept), np.inf])
    digits = 5 - np.floor(np.log10(np.minimum(gaps[:-1], gaps[1:])))
    corners = [round(x, int(n)) + 0.0 for (x, _), n in zip(kept, digits, strict=True)]
    return {"x": corners, "y": [float(f"{table(x):.13g}") for x in corners]}


def _refine(
    table: Callable[[float], float],
    left: tuple[float, float],
    right: tuple[float, float],
    noise: float,
    samples: list[tuple[float, float]],
) -> None:
    # Not the middle, where a kink up and a kink down of an even table would cancel.
    x = left[0] + 0.45 * (right[0] - left[0])
    inner = (x, table(x))
    if right[0] - left[0] < 1e-9 * abs(x) or _is_straight(left, inner, right, noise):
        samples.append(right)
    else:
        _refine(table, left, inner, noise, samples)
        _refine(table, inner, right, noise, samples)


def _is_straight(
    a: tuple[float, float], b: tuple[float, float], c: tuple[float, float], noise: float
) -> bool:
    return abs(a[1] + (c[1] - a[1]) * (b[0] - a[0]) / (c[0] - a[0]) - b[1]) <= noise
