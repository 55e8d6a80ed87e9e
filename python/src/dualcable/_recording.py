"""Recordings as NumPy arrays."""

from dataclasses import dataclass, field

from dualcable._engine import Array, FilePath, Java, array, call, java, java_path, names
from dualcable._errors import warn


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


def read_recording(
    path: FilePath,
    *,
    channel: str | int | None = None,
    unit: str | None = None,
    time_unit: str | None = None,
    junction_potential: float = 0.0,
) -> list[Sweep]:
    """Reads the sweeps of an ABF, NWB, ATF or Igor file, or of a text table.

    `unit` and `time_unit` are for a file that states none. `junction_potential`, in mV, is
    subtracted from every voltage.
    """

    def read() -> tuple[list[Sweep], tuple[str, ...]]:
        options = java("formats.recording.RecordingOptions").defaults()
        options = options.withJunctionPotential(float(junction_potential))
        options = options if channel is None else options.withChannel(str(channel))
        options = options if unit is None else options.withUnit(unit)
        options = options if time_unit is None else options.withTimeUnit(time_unit)
        recording = java("formats.recording.RecordingFiles").read(java_path(path), options)
        return [_sweep(each) for each in recording.sweeps()], names(recording.warnings())

    sweeps, doubts = call(read)
    warn(doubts)
    return sweeps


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
