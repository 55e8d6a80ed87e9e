"""Prints Markdown as the measurements come, and keeps the targets for a last table."""

import math
from collections.abc import Sequence

from speed.runner import BenchmarkError

TRACE_TOLERANCE = 0.02
TABLE_TOLERANCE = 0.1
"""NEURON's rate tables have 1 mV steps, and its spikes drift away from those of exact rates."""


class Report:
    def __init__(self, smoke: bool) -> None:
        self._smoke = smoke
        self._targets: list[tuple[str, str, str, str]] = []

    def heading(self, title: str) -> None:
        print(f"\n### {title}", flush=True)

    def columns(self, *names: str) -> None:
        print()
        self.row(*names)
        print("|" + "---|" * len(names), flush=True)

    def row(self, *cells: object) -> None:
        texts = (figure(cell) if isinstance(cell, float) else str(cell) for cell in cells)
        print("| " + " | ".join(texts) + " |", flush=True)

    def agree(
        self,
        what: str,
        ours: Sequence[float],
        theirs: Sequence[float],
        tolerance: float = TRACE_TOLERANCE,
        *,
        about_mean: bool = True,
    ) -> None:
        """Raises unless the RMS difference is a small share of our own RMS."""
        if len(ours) != len(theirs):
            raise BenchmarkError(f"{what} has {len(theirs)} values, and ours has {len(ours)}")
        centre = sum(ours) / len(ours) if about_mean else 0
        error = math.dist(ours, theirs) / math.dist(ours, [centre] * len(ours))
        if not error <= tolerance:
            raise BenchmarkError(f"{what} differs from ours by {error:.1e}, over {tolerance:.0e}")
        print(f"- {what} agrees to {error:.1e}.", flush=True)

    def agree_with_neuron(self, ours: Sequence[float], theirs: dict[str, list[float]]) -> None:
        self.agree("NEURON's trace with exact rates", ours, theirs["exact"])
        self.agree("NEURON's trace with rate tables", ours, theirs["tabled"], TABLE_TOLERANCE)

    def at_least(self, work: str, goal: float, ratio: float, *, capped: bool = False) -> None:
        """`capped` says that the other side was cut off, so that the ratio is a lower bound."""
        measured = f"{'over ' if capped else ''}{figure(ratio)} times"
        met = None if capped and ratio < goal else ratio >= goal
        self.target(work, f"at least {goal:g} times", measured, met)

    def at_most(self, work: str, limit: float, measured: float, unit: str = "times") -> None:
        self.target(
            work, f"at most {limit:g} {unit}", f"{figure(measured)} {unit}", measured <= limit
        )

    def target(self, work: str, target: str, measured: str, met: bool | None) -> None:
        verdict = {True: "met", False: "missed", None: "undecided"}[met]
        self._targets.append((work, target, measured, "smoke run" if self._smoke else verdict))

    def summary(self) -> None:
        if self._targets:
            self.heading("Targets")
            self.columns("work", "target", "measured", "")
            for target in self._targets:
                self.row(*target)


def figure(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e7 else f"{value:.3g}"
