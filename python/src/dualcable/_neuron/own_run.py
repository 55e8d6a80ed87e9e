"""Lets NEURON run its own model, with its own inputs."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dualcable._engine import Array
from dualcable._errors import InputError
from dualcable._neuron import plays, session, values
from dualcable._neuron.bench import FINE_STEPS, Bench
from dualcable._neuron.plays import Spot, Waveform
from dualcable._neuron.session import hoc

# The test step would charge the bare membrane at this rate, which makes most cells fire. In mV/ms.
CHARGING_RATE = 3.0


@dataclass(frozen=True)
class Trial:
    """NEURON's voltage in each cell, as [sample, cell], at every dt from the model's time 0."""

    dt: float
    voltages: Array
    step: dict[str, float] | None = None
    """The keys of the test step in the first cell, if it had one."""

    @property
    def duration(self) -> float:
        return round((len(self.voltages) - 1) * self.dt, 9)

    def until(self, duration: float) -> "Trial":
        return Trial(self.dt, self.voltages[: round(duration / self.dt) + 1], self.step)


def run(
    bench: Bench, duration: float, seconds: float = math.inf, sampled: Sequence[Spot] = ()
) -> tuple[Trial, dict[Spot, Waveform]]:
    """Goes on from the initialisation, for `duration` ms or as far as it gets in `seconds`."""
    h, probes = hoc(), list(bench.tree.probed.values())
    substeps = FINE_STEPS if bench.needing_adaptive_steps() else 1
    if h.secondorder and bench.has_voltage_clamp():
        h.secondorder = 0
        # Only now does NEURON's matrix hear of it.
        h.fcurrent()
    advance = h.advance if bench.uses_advance and h.name_declared("advance") == 1 else h.fadvance
    sampler = _Sampler(bench, sampled)
    origin, deadline = h.t, time.monotonic() + seconds
    times, rows = [0.0], [[each.v for each in probes]]
    with (
        session.changed("dt", bench.dt / substeps),
        session.watching(currents=sampler.take if sampled else None),
    ):
        while len(times) < 2 or (
            times[-1] < duration - 1e-3 * bench.dt and time.monotonic() < deadline
        ):
            try:
                for _ in range(substeps):
                    advance()
                    sampler.keep()
            except RuntimeError as error:
                raise InputError(f"NEURON fails at t = {h.t:g} ms: {error}") from None
            if not h.t - origin > times[-1]:
                raise InputError("hoc's advance() does not advance the time")
            times.append(h.t - origin)
            rows.append([each.v for each in probes])
    grid = bench.dt * np.arange(round(times[-1] / bench.dt) + 1)
    voltages = np.column_stack([np.interp(grid, times, each) for each in np.array(rows).T])
    return Trial(bench.dt, voltages), sampler.waveforms(bench.dt / substeps)


def advance_acts(bench: Bench, trial: Trial) -> bool:
    """Whether fadvance alone gives another run than hoc's advance() gave. For a copy."""
    with bench.prepared():
        bench.initialise()
        plain = run(replace(bench, uses_advance=False), trial.duration)[0].voltages
    return plain.shape != trial.voltages.shape or not np.allclose(
        plain, trial.voltages, equal_nan=True
    )


def under_a_step(bench: Bench, duration: float, seconds: float) -> Trial:
    """A run with a test step in its second half, for channels that its own inputs leave shut."""
    h, tree = hoc(), bench.tree
    cell, probed = next(iter(tree.probed.items()))
    half = max(1, round(duration / 2 / bench.dt)) * bench.dt
    nanofarads = 1e-5 * sum(
        part.cm * part.area() for i in tree.cells[cell] for part in tree.sections[i]
    )
    step = h.IClamp(probed)
    with bench.prepared():
        bench.initialise()
        # Only now, since an init() may let the cell settle, and leave the clock there.
        step.delay, step.dur = h.t + half, 2 * half
        step.amp = float(f"{CHARGING_RATE * nanofarads:.2g}")
        voltages = run(bench, 2 * half, seconds)[0].voltages
    return Trial(bench.dt, voltages, {"start": half, "duration": step.dur, "amplitude": step.amp})


class _Sampler:
    """Reads variables as each step's currents see them."""

    def __init__(self, bench: Bench, spots: Sequence[Spot]) -> None:
        self._mechanisms = bench.mechanisms
        self._owners = {spot: spot.in_neuron(bench.tree) for spot in spots}
        self._latest: list[float] = []
        self._rows: list[list[float]] = []

    def take(self) -> None:
        self._latest = [
            values.read(owner, spot.variable, is_point=isinstance(spot.owner, str)) or 0.0
            for spot, owner in self._owners.items()
        ]

    def keep(self) -> None:
        if self._owners:
            self._rows.append(self._latest)

    def waveforms(self, dt: float) -> dict[Spot, Waveform]:
        found = {}
        for spot, levels in zip(self._owners, np.array(self._rows).T, strict=True):
            mechanism = self._mechanisms.get(spot.variable.mechanism)
            # What a POINTER reads is still that of the step's start.
            is_pointer = mechanism is not None and spot.variable.name in mechanism.pointers
            found[spot] = plays.waveform(levels, dt, dt / 2 if is_pointer else 0)
        return found
