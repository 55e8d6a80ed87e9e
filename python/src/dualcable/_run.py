"""A run's results as NumPy arrays."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import jpype

from dualcable._engine import (
    Array,
    Java,
    array,
    bridge,
    java,
    java_list,
    names,
    numbers,
    thread_count,
)
from dualcable._errors import InputError
from dualcable._html import page, sparkline, table
from dualcable._plot import label, traces

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Errors(NamedTuple):
    """The estimated relative RMS errors of one parameter's worst columns."""

    spike_times: float
    traces: float
    between_spikes: float
    """Of the traces, less the samples from 2 ms before to 4 ms after a spike."""


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """The results of one sweep."""

    t: Array
    """The sample times, ms."""
    parameters: tuple[str, ...]
    """The columns of the Jacobians."""
    traces: dict[str, Array]
    """Each probe's values."""
    jacobians: dict[str, Array]
    """Each probe's derivatives, as [sample, parameter]."""
    spikes: dict[str, Array]
    """Each cell's spike times, ms."""
    spike_jacobians: dict[str, Array]
    """Their derivatives, as [spike, parameter]."""
    values: dict[str, float] = field(default_factory=dict)
    """The parameters' values in this run."""
    units: dict[str, str] = field(default_factory=dict)
    """Each probe's unit; empty where a mechanism declares none."""
    steps: int = 0
    """The solver's steps."""
    tolerance: float | None = None
    """The tolerance that adaptive steps used, mV."""
    dt: float | None = None
    """The length of fixed steps, ms."""
    errors: dict[str, Errors] = field(default_factory=dict)
    """The sensitivities' errors by parameter, where the run chose its own steps."""
    notes: tuple[str, ...] = ()
    """What else to know of the sensitivities."""

    def plot(
        self, probes: str | Sequence[str] | None = None, *, sensitivities: bool = True
    ) -> "Figure":
        """Draws each probe, and below it p d(probe)/dp: 100 times what 1% more of p would add."""
        chosen = (
            [probes] if isinstance(probes, str) else list(self.traces if probes is None else probes)
        )
        if not chosen or not set(chosen) <= self.traces.keys():
            raise InputError(f"expected some of the probes {list(self.traces)}, but got {chosen}")
        panels = []
        for probe in chosen:
            unit = self.units.get(probe, "")
            panels.append((label(probe, unit), {"": self.traces[probe]}))
            lines = {}
            for name, column in zip(self.parameters, self.jacobians[probe].T, strict=True):
                value = self.values.get(name)
                lines[name if value else f"{name}, per unit"] = column * (value or 1)
            if sensitivities and lines:
                panels.append((label(f"p d({probe})/dp", unit), lines))
        return traces(self.t, panels)

    def _repr_html_(self) -> str:
        rows = [
            (name, sparkline(trace), trace.min(), trace.max(), self.units.get(name, ""))
            for name, trace in self.traces.items()
        ]
        return page(
            f"Run: {len(self.t)} samples over {self.t[-1]:g} ms",
            table(["probe", "trace", "least", "greatest", "unit"], rows),
            table(["cell", "spikes"], ((cell, len(times)) for cell, times in self.spikes.items())),
            table(
                ["parameter", "error of spike times", "of traces", "between spikes"],
                ((name, *errors) for name, errors in self.errors.items()),
            )
            if self.errors
            else "Sensitivities: " + (", ".join(self.parameters) or "none"),
        )

    def __repr__(self) -> str:
        spikes = sum(len(times) for times in self.spikes.values())
        return (
            f"<Run: {len(self.t)} samples of {list(self.traces)}"
            f" by {list(self.parameters)}, {spikes} spikes>"
        )


def run_sweeps(
    file: Java,
    sweeps: Sequence[Java],
    sensitivities: bool | Sequence[str],
    backend: str,
    threads: int | None,
    doubts: list[str],
    compiled: Java = None,
    values: Mapping[str, float] | None = None,
    tolerance: float | None = None,
) -> list[Run]:
    """With `compiled`, the model's CompiledSweeps, it runs those at other `values`.

    Warnings are added to `doubts`, for the caller's own thread to show.
    """
    settings = [sweep.settings().withBackend(bridge().backend(backend)) for sweep in sweeps]
    if tolerance is not None:
        if not (settings[0].isAdaptive() or settings[0].hasOpenDt()):
            raise InputError("tolerance is for adaptive steps, and this model takes fixed ones")
        settings = [each.withAdaptiveSteps().withTolerance(float(tolerance)) for each in settings]
    if sensitivities is not True:
        chosen = [sensitivities] if isinstance(sensitivities, str) else sensitivities or []
        settings = [each.withSensitivities(java_list(chosen)) for each in settings]
    work = java_list(sweeps), java_list(settings)
    if compiled is None:
        results = bridge().run(file, *work, thread_count(threads))
    else:
        results = compiled.run(*work, _java_values(values or {}), thread_count(threads))
    doubts.extend(names(bridge().warnings(file, work[0], results, _java_values(values or {}))))
    return [
        _unpack(result, sweep.model(), values or {}, bool(sensitivities))
        for sweep, result in zip(sweeps, results, strict=True)
    ]


def probe_units(model: Java) -> dict[str, str]:
    units = java("formats.internal.results.ProbeUnits")
    return {
        str(entry.getKey()): str(units.of(model, entry.getValue()).orElse(""))
        for entry in model.probes().entrySet()
    }


def _java_values(values: Mapping[str, float]) -> Java:
    converted = jpype.JClass("java.util.HashMap")()
    for name, value in values.items():
        if not math.isfinite(value):
            raise InputError(f"{name}: expected a finite number, not {value}")
        converted.put(name, jpype.JDouble(value))
    return converted


def _unpack(result: Java, model: Java, values: Mapping[str, float], differentiated: bool) -> Run:
    cells = names(model.cells().keySet())
    probes, parameters = names(result.probes), names(result.parameters)
    width = 1 + len(parameters)
    rows = array(result.samples)[: result.filled].reshape(-1, 1 + len(probes) * width)
    # Python's collector does not feel Java's memory, so the second copy is let go at once.
    result.samples = None
    blocks = {probe: rows[:, 1 + i * width : 1 + (i + 1) * width] for i, probe in enumerate(probes)}
    spikes = {cell: array(result.takeSpikes(cell)).reshape(-1, width) for cell in cells}
    # Homeostasis takes sensitivities even if nobody asks for them.
    end = width if differentiated else 1
    estimate = result.estimate
    errors = {} if estimate is None else estimate.byParameter()
    used = result.settings if estimate is None else estimate
    return Run(
        t=rows[:, 0],
        parameters=parameters[: end - 1],
        traces={probe: block[:, 0] for probe, block in blocks.items()},
        jacobians={probe: block[:, 1:end] for probe, block in blocks.items()},
        spikes={cell: block[:, 0] for cell, block in spikes.items()},
        spike_jacobians={cell: block[:, 1:end] for cell, block in spikes.items()},
        values={name: values.get(name, own) for name, own in numbers(model.parameters()).items()},
        units=probe_units(model),
        steps=int(result.stepsTaken),
        tolerance=float(used.tolerance()) if result.settings.isAdaptive() else None,
        dt=None if result.settings.isAdaptive() else float(used.dt()),
        errors={
            str(name): Errors(float(e.spikeTimes()), float(e.traces()), float(e.betweenSpikes()))
            for name, e in errors.items()
        },
        notes=() if estimate is None else names(estimate.notes()),
    )
