"""Recordings as NumPy arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from dualcable._engine import Array, FilePath, Java, array, call, configured, java, java_path, names
from dualcable._errors import InputError, warn

OPTIONS = (
    "channel",
    "unit",
    "time_unit",
    "override_units",
    "gain",
    "sample_rate",
    "junction_potential",
    "stimulus_file",
    "stimulus_unit",
    "stimulus_as",
)


@dataclass(frozen=True, eq=False)
class Stimulus:
    """Linear between its knots, in nA or under voltage clamp mV. A time given twice is a jump."""

    t: Array
    values: Array


@dataclass(frozen=True, eq=False)
class Sweep:
    """One recorded response, in mV or under voltage clamp nA."""

    name: str
    voltage_clamp: bool
    sample_rate_hz: float
    t: Array = field(repr=False)
    values: Array = field(repr=False)
    stimulus: Stimulus | None = field(repr=False)

    @staticmethod
    def from_arrays(
        t: ArrayLike,
        values: ArrayLike,
        stimulus: ArrayLike | Stimulus | None = None,
        *,
        name: str = "",
        voltage_clamp: bool = False,
    ) -> "Sweep":
        """A sweep of your own, in ms, mV and nA. A value that is NaN is left out.

        A `stimulus` array has one value for each time, which holds until the next.
        """
        times, response = samples(t, values, "a sweep")
        if not (stimulus is None or isinstance(stimulus, Stimulus)):
            _, levels = samples(t, stimulus, "a sweep's stimulus")
            jumps = np.flatnonzero(np.diff(levels)) + 1
            stimulus = Stimulus(
                np.concatenate([times[:1], times[jumps].repeat(2), times[-1:]]),
                levels[np.concatenate([[0], jumps])].repeat(2),
            )
        rate = 1000 * (len(times) - 1) / float(times[-1] - times[0])
        return Sweep(name, voltage_clamp, rate, times, response, stimulus)


def samples(t: ArrayLike, values: ArrayLike, what: str) -> tuple[Array, Array]:
    """Copies of times and of the values at them, once they are known to go together."""
    try:
        times, numbers = np.array(t, dtype=np.float64), np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as fault:
        raise InputError(f"{what}: {fault}") from None
    if np.ma.isMaskedArray(values):
        numbers[np.ma.getmaskarray(values)] = np.nan
    if times.ndim != 1 or times.shape != numbers.shape or len(times) < 2:
        raise InputError(
            f"{what}: expected two or more times and a value for each,"
            f" but got the shapes {times.shape} and {numbers.shape}"
        )
    if not (np.isfinite(times).all() and (np.diff(times) >= 0).all() and times[-1] > times[0]):
        raise InputError(f"{what}: the times must be finite, and increase")
    if np.isinf(numbers).any():
        raise InputError(f"{what}: value {np.isinf(numbers).argmax()} is infinite")
    return times, numbers


def read_recording(
    path: FilePath,
    *,
    channel: str | int | None = None,
    unit: str | None = None,
    time_unit: str | None = None,
    junction_potential: float = 0.0,
    override_units: bool = False,
    gain: float = 1.0,
    sample_rate: float | None = None,
    stimulus_file: FilePath | None = None,
    stimulus_unit: str | None = None,
    stimulus_as: Literal["auto", "samples", "step"] = "auto",
    sweeps: Sequence[int | str] | None = None,
) -> list[Sweep]:
    """Reads the sweeps of an ABF, NWB, ATF or Igor file, or of a text table.

    `sweeps` are the only ones to read, by name or by position from 0. The other options are the
    keys of a [[recording]]: `unit` and `time_unit` are for a file that states none, unless
    `override_units`; `junction_potential`, in mV, is subtracted from every voltage.
    """

    def read() -> tuple[list[Sweep], tuple[str, ...]]:
        options = java("formats.recording.RecordingOptions").defaults()
        given = {
            "withChannel": None if channel is None else str(channel),
            "withUnit": unit,
            "withTimeUnit": time_unit,
            "withJunctionPotential": float(junction_potential),
            "withOverridingUnits": bool(override_units),
            "withGain": float(gain),
            "withSampleRate": None if sample_rate is None else float(sample_rate),
            "withStimulusFile": None if stimulus_file is None else java_path(stimulus_file),
            "withStimulusUnit": stimulus_unit,
            "withStimulusAs": stimulus_as,
        }
        options = configured(options, given)
        files = java("formats.recording.RecordingFiles")
        recording = files.open(java_path(path), options, lambda warning: None)
        chosen = recording.sweeps() if sweeps is None else [_pick(recording, s) for s in sweeps]
        return [_sweep(each) for each in chosen], names(recording.warnings())

    found, doubts = call(read)
    warn(doubts)
    return found


def _pick(recording: Java, which: int | str) -> Java:
    if isinstance(which, str):
        return recording.sweep(which)
    count = recording.sweeps().size()
    if not -count <= which < count:
        raise InputError(f"there are sweeps 0 to {count - 1}, and no {which}")
    return recording.sweeps().get(int(which) % count)


def _sweep(each: Java) -> Sweep:
    stored = each.stimulus().orElse(None)
    return Sweep(
        name=str(each.name()),
        voltage_clamp=bool(each.isVoltageClamp()),
        sample_rate_hz=float(each.sampleRateHz()),
        t=array(each.times()),
        values=array(each.values()),
        stimulus=None
        if stored is None
        else Stimulus(array(stored.times()), array(stored.values())),
    )
