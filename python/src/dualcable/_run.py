"""A run's results as NumPy arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

from dualcable._engine import Array, Java, array, bridge, java_list, names, thread_count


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
) -> list[Run]:
    settings = [sweep.settings().withBackend(bridge().backend(backend)) for sweep in sweeps]
    if sensitivities is not True:
        chosen = [sensitivities] if isinstance(sensitivities, str) else sensitivities or []
        settings = [each.withSensitivities(java_list(chosen)) for each in settings]
    results = bridge().run(file, java_list(sweeps), java_list(settings), thread_count(threads))
    return [
        _unpack(result, names(sweep.model().cells().keySet()), bool(sensitivities))
        for sweep, result in zip(sweeps, results, strict=True)
    ]


def _unpack(result: Java, cells: Sequence[str], differentiated: bool) -> Run:
    probes, parameters = names(result.probes), names(result.parameters)
    width = 1 + len(parameters)
    rows = array(result.samples)[: result.filled].reshape(-1, 1 + len(probes) * width)
    # Python's collector does not feel Java's memory, so the second copy is let go at once.
    result.samples = None
    blocks = {probe: rows[:, 1 + i * width : 1 + (i + 1) * width] for i, probe in enumerate(probes)}
    spikes = {cell: array(result.takeSpikes(cell)).reshape(-1, width) for cell in cells}
    # Homeostasis takes sensitivities even if nobody asks for them.
    end = width if differentiated else 1
    return Run(
        t=rows[:, 0],
        parameters=parameters[: end - 1],
        traces={probe: block[:, 0] for probe, block in blocks.items()},
        jacobians={probe: block[:, 1:end] for probe, block in blocks.items()},
        spikes={cell: block[:, 0] for cell, block in spikes.items()},
        spike_jacobians={cell: block[:, 1:end] for cell, block in spikes.items()},
    )
