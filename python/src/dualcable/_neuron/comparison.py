"""The verdict: how a model's runs compare with NEURON's own."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dualcable._engine import Array
from dualcable._neuron.inputs import DEFAULT_THRESHOLD
from dualcable._neuron.own_run import Trial

TOLERANCE_MS = 0.1
TOLERANCE_MV = 0.1
# Of the trace's range. A spike that is shifted by part of a step is sampled at other heights.
TOLERANCE_SHARE = 0.005


@dataclass(frozen=True)
class NeuronComparison:
    """How an imported model compares with NEURON, in each cell, on equal steps with tables off.

    There are two runs: NEURON's own, and a short one with a test step. The numbers cover both.
    """

    duration: float
    """Of NEURON's own run, as far as it was compared, in ms."""
    amplitude: float
    """Of the test step in nA, or 0 if there was none."""
    voltage_error: float
    """The largest difference in mV that a shift of 0.1 ms does not explain."""
    spike_error: float
    """The largest difference in a spike's time in ms; infinite if the counts differ."""
    spikes: int
    neuron_spikes: int
    agrees: bool
    """Whether the runs match, and nothing that could act on the cells was left out."""
    run_duration: float = 0
    """For how long the model runs, in ms."""
    left_out: int = 0
    """The number of things that were left out."""
    parting: str = ""
    """Where the runs first differ, if they do."""

    def __str__(self) -> str:
        verdict = "DIFFERS from" if self.parting else "agrees with"
        if not self.agrees and not self.parting:
            verdict = "is INCOMPLETE, since the warnings name something that it lacks. It matches"
        extent = f"{self.duration:g} ms"
        if self.duration < self.run_duration - 1e-6:
            extent = f"the first {self.duration:g} of its {self.run_duration:g} ms"
        step = f", and under a test step of {self.amplitude:g} nA" if self.amplitude else ""
        timing = (
            f", within {self.spike_error:.2g} ms" if 0 < self.spikes == self.neuron_spikes else ""
        )
        return (
            f"The model {verdict} NEURON over {extent}{step}: {self.spikes} spikes for"
            f" {self.neuron_spikes}{timing}, and voltages within {self.voltage_error:.2g} mV"
            + (f". They part {self.parting}" if self.parting else "")
        )


@dataclass(frozen=True)
class _Gap:
    """Between two traces."""

    voltage: float
    timing: float
    spikes: int
    neuron_spikes: int
    parting: float
    """When they first differ by too much, in ms; infinite if never."""


def compare(
    runs: Sequence[tuple[Trial, Array]], probes: Sequence[str], run_duration: float, left_out: int
) -> NeuronComparison:
    """Of NEURON's trials, its own run first, each with the model's voltages in the same form."""
    gaps, parting = [], ""
    for trial, ours in runs:
        own = [_gap(a, b, trial.dt) for a, b in zip(ours.T, trial.voltages.T, strict=True)]
        time, probe = min(zip((each.parting for each in own), probes, strict=True))
        if not parting and time < math.inf:
            parting = f"at {time:.6g} ms in {probe}" + (" under the step" if trial.step else "")
        gaps += own
    return NeuronComparison(
        duration=runs[0][0].duration,
        amplitude=max((trial.step or {}).get("amplitude", 0) for trial, _ in runs),
        voltage_error=max(each.voltage for each in gaps),
        spike_error=max(each.timing for each in gaps),
        spikes=sum(each.spikes for each in gaps),
        neuron_spikes=sum(each.neuron_spikes for each in gaps),
        agrees=not parting and not left_out,
        run_duration=run_duration,
        left_out=left_out,
        parting=parting,
    )


def _gap(ours: Array, theirs: Array, dt: float) -> _Gap:
    reach = max(1, round(TOLERANCE_MS / dt))
    outside = np.maximum(_outside(ours, theirs, reach), _outside(theirs, ours, reach))
    # A shift would carry the last samples past the end.
    outside = np.nan_to_num(outside[: max(1, len(outside) - reach)], nan=np.inf)
    allowed = max(TOLERANCE_MV, TOLERANCE_SHARE * float(np.nan_to_num(np.ptp(theirs))))
    own, other = _spikes(ours, dt), _spikes(theirs, dt)
    count = min(len(own), len(other))
    unmatched = np.concatenate([own[count:], other[count:]])
    unmatched = unmatched[unmatched < (len(ours) - 1) * dt - TOLERANCE_MS]
    shifts = np.abs(own[:count] - other[:count])
    late = [dt * np.flatnonzero(outside > allowed), other[:count][shifts > TOLERANCE_MS], unmatched]
    return _Gap(
        float(outside.max(initial=0)),
        math.inf if len(unmatched) else float(shifts.max(initial=0)),
        len(own) if len(unmatched) else count,
        len(other) if len(unmatched) else count,
        float(np.concatenate(late).min(initial=math.inf)),
    )


def _outside(trace: Array, other: Array, reach: int) -> Array:
    """How far each sample lies beyond the other's range within so many samples."""
    near = sliding_window_view(np.pad(other, reach, mode="edge"), 2 * reach + 1)
    beyond: Array = np.maximum(near.min(axis=1) - trace, trace - near.max(axis=1))
    return beyond


def _spikes(voltage: Array, dt: float) -> Array:
    above = voltage - DEFAULT_THRESHOLD
    before = np.flatnonzero((above[:-1] < 0) & (above[1:] >= 0))
    times: Array = dt * (before + above[before] / (above[before] - above[before + 1]))
    return times
