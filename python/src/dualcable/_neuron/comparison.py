"""A short run of the live cell, and of its model."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dualcable._engine import Array
from dualcable._neuron.inputs import Drive
from dualcable._neuron.session import Hoc, advance, changed, hoc
from dualcable._neuron.tree import Tree

SPIKE_THRESHOLD = -10.0
TOLERANCE_MS = 0.1
TOLERANCE_MV = 0.1
# Of the trace's range. A spike that is shifted by part of a step is sampled at other heights.
TOLERANCE_SHARE = 0.005
# The test step would charge the bare membrane at this rate, which makes most cells fire. In mV/ms.
CHARGING_RATE = 3.0


@dataclass(frozen=True)
class Trial:
    """NEURON's voltage at each step, under its own stimuli and a test step."""

    duration: float
    start: float
    amplitude: float
    voltage: Array


@dataclass(frozen=True)
class NeuronComparison:
    """How an imported model compares with NEURON, at the probe, on equal steps with tables off."""

    duration: float
    """In ms. A test step fills its second half, beside the cell's own stimuli."""
    amplitude: float
    """Of the test step, in nA."""
    voltage_error: float
    """The largest difference in mV that a shift of 0.1 ms does not explain."""
    spike_error: float
    """The largest difference in a spike's time in ms; infinite if the counts differ."""
    spikes: int
    neuron_spikes: int
    agrees: bool

    def __str__(self) -> str:
        timing = (
            f", within {self.spike_error:.2g} ms" if 0 < self.spikes == self.neuron_spikes else ""
        )
        return (
            f"The model {'agrees with' if self.agrees else 'DIFFERS from'} NEURON over"
            f" {self.duration:g} ms with a step of {self.amplitude:g} nA: {self.spikes} spikes for"
            f" {self.neuron_spikes}{timing}, and voltages within {self.voltage_error:.2g} mV"
        )


def run_neuron(
    tree: Tree,
    probed: Hoc,
    duration: float,
    initialise: Callable[[], None],
    drive: Drive,
    substeps: int,
) -> Trial:
    """Samples at NEURON's dt, each of which it takes in so many steps."""
    h = hoc()
    half = max(1, round(duration / 2 / h.dt)) * h.dt
    nanofarads = 1e-5 * sum(part.cm * part.area() for each in tree.sections for part in each)
    step = h.IClamp(probed)
    voltage = h.Vector().record(probed._ref_v, sec=probed.sec)
    with ExitStack() as undo:
        initialise()
        # Only now, since an init() may let the cell settle, and leave the clock there.
        step.delay, step.dur = h.t + half, 2 * half
        step.amp = float(f"{CHARGING_RATE * nanofarads:.2g}")
        # An init() may set the voltage after the recording has begun.
        voltage[len(voltage) - 1] = probed.v
        drive.replay(undo)
        before = len(voltage) - 1
        undo.enter_context(changed("dt", h.dt / substeps))
        advance(h.t + 2 * half)
    return Trial(2 * half, half, step.amp, np.array(voltage)[before::substeps])


def compare(trial: Trial, ours: Array, dt: float) -> NeuronComparison:
    theirs = trial.voltage
    reach = max(1, round(TOLERANCE_MS / dt))
    near = sliding_window_view(np.pad(theirs, reach, mode="edge"), 2 * reach + 1)
    outside = np.maximum(near.min(axis=1) - ours, ours - near.max(axis=1))
    own, other = _spikes(ours, dt), _spikes(theirs, dt)
    voltage_error = float(outside.max(initial=0))
    spike_error = float(np.abs(own - other).max(initial=0)) if len(own) == len(other) else np.inf
    allowed = max(TOLERANCE_MV, TOLERANCE_SHARE * float(np.ptp(theirs)))
    return NeuronComparison(
        duration=trial.duration,
        amplitude=trial.amplitude,
        voltage_error=voltage_error,
        spike_error=spike_error,
        spikes=len(own),
        neuron_spikes=len(other),
        agrees=voltage_error <= allowed and spike_error <= TOLERANCE_MS,
    )


def _spikes(voltage: Array, dt: float) -> Array:
    above = voltage - SPIKE_THRESHOLD
    before = np.flatnonzero((above[:-1] < 0) & (above[1:] >= 0))
    times: Array = dt * (before + above[before] / (above[before] - above[before + 1]))
    return times
