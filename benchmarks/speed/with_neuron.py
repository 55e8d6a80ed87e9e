"""A model in NEURON, with rate tables and its cache-efficient layout, stepped by psolve."""

from typing import Any

from neuron import h

from speed.model import Model, Quantity, compartment_at, value
from speed.worker import best_seconds, serve


class Simulation:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._shapes = {section.name: section for section in model.sections}
        self._sections = {name: h.Section(name=name) for name in self._shapes}
        self._settings: list[tuple[Any, str, Quantity]] = []
        for name in self._shapes:
            self._build(name)
        for step in model.steps:
            clamp = h.IClamp(self._segment(step.place))
            clamp.delay, clamp.dur = step.start, step.duration
            self._settings.append((clamp, "amp", step.amplitude))
        self._trace = h.Vector().record(self._segment(model.probe)._ref_v, model.sample_interval)
        self._context = h.ParallelContext()
        self._context.set_maxstep(model.duration)
        h.CVode().cache_efficient(1)
        h.dt = model.dt

    def run(self, values: dict[str, float]) -> list[float]:
        for owner, name, quantity in self._settings:
            setattr(owner, name, value(quantity, values))
        h.finitialize(self._model.v_init)
        # The last sample is only recorded during the step that follows it.
        self._context.psolve(self._model.duration + 1.5 * self._model.dt)
        samples: list[float] = self._trace.to_python()
        return samples[: self._model.samples]

    def _build(self, name: str) -> None:
        model, shape, section = self._model, self._shapes[name], self._sections[name]
        root = model.sections[0].name
        for point in shape.points:
            section.pt3dadd(*point)
        section.nseg = shape.compartments
        if name != root:
            section.connect(self._sections[shape.parent or root](1 if shape.parent else 0))
        settings = {"cm": model.cm, "Ra": model.ra}
        for paint in model.paints:
            if paint.covers(shape):
                section.insert(paint.mechanism)
                settings |= {f"{key}_{paint.mechanism}": q for key, q in paint.values.items()}
        for ion, potential in model.reversal.items():
            if section.has_membrane(f"{ion}_ion"):
                settings[f"e{ion}"] = potential
        if section.has_membrane("io_ca"):
            # The pool writes calcium, but its reversal potential stays as it is set.
            h.ion_style("ca_ion", 3, 1, 0, 0, 1, sec=section)
        self._settings += [(section, key, quantity) for key, quantity in settings.items()]

    def _segment(self, place: tuple[str, float]) -> Any:
        shape = self._shapes[place[0]]
        centre = (compartment_at(shape, place[1]) + 0.5) / shape.compartments
        return self._sections[shape.name](centre)


def trace(model: Model) -> dict[str, list[float]]:
    return {"trace": Simulation(model).run(model.parameters | model.sweeps[-1].constants)}


def both_traces(model: Model) -> dict[str, list[float]]:
    """With rate tables, which are on by default and in all timings, and without."""
    simulation = Simulation(model)
    values = model.parameters | model.sweeps[-1].constants
    tabled = simulation.run(values)
    for switch in (f"usetable_{paint.mechanism}" for paint in model.paints):
        if hasattr(h, switch):
            setattr(h, switch, 0)
    return {"tabled": tabled, "exact": simulation.run(values)}


def warm(model: Model) -> dict[str, float]:
    simulation = Simulation(model)
    return {"seconds": best_seconds(lambda: simulation.run(model.parameters | model.constants))}


def fit(model: Model, goal: str, cap: str) -> dict[str, float]:
    import numpy as np

    from speed import search

    simulation = Simulation(model)
    targets = np.array([sweep.target for sweep in model.sweeps])

    def loss(candidate: search.Vector) -> float:
        values = dict(zip(model.parameters, candidate, strict=True))
        traces = [simulation.run(values | sweep.constants) for sweep in model.sweeps]
        return float(np.mean((np.array(traces) - targets) ** 2))

    return search.cma_es(model, loss, float(goal), float(cap))


if __name__ == "__main__":
    serve(trace, both_traces, warm, fit)
