"""A model of cylinders in Arbor, on one thread, with its built-in vectorised mechanisms."""

from typing import Any

import arbor
from arbor import units

from speed.model import Model, compartment_at, value
from speed.worker import serve


def trace(model: Model) -> dict[str, list[float]]:
    recipe = _Recipe(model)
    simulation = arbor.simulation(recipe, arbor.context(threads=1))
    handle = simulation.sample((0, "v"), arbor.regular_schedule(model.sample_interval * units.ms))
    simulation.run((model.duration + model.dt) * units.ms, model.dt * units.ms)
    ((samples, _),) = simulation.samples(handle)
    return {"trace": samples[: model.samples, 1].tolist()}


class _Recipe(arbor.recipe):  # type: ignore[misc]
    def __init__(self, model: Model) -> None:
        super().__init__()
        self._model = model
        self._index = {section.name: i for i, section in enumerate(model.sections)}

    def num_cells(self) -> int:
        return 1

    def cell_kind(self, _: int) -> Any:
        return arbor.cell_kind.cable

    def global_properties(self, _: Any) -> Any:
        return arbor.neuron_cable_properties()

    def probes(self, _: int) -> list[Any]:
        return [arbor.cable_probe_membrane_voltage(self._centre(self._model.probe), "v")]

    def cell_description(self, _: int) -> Any:
        model = self._model
        values = model.parameters | model.constants
        tree, decor = arbor.segment_tree(), arbor.decor()
        decor.set_property(
            Vm=model.v_init * units.mV,
            cm=value(model.cm, values) * units.uF / units.cm2,
            rL=value(model.ra, values) * units.Ohm * units.cm,
        )
        for ion, potential in model.reversal.items():
            decor.set_ion(ion, rev_pot=value(potential, values) * units.mV)
        for i, section in enumerate(model.sections):
            ends = (arbor.mpoint(x, y, z, d / 2) for x, y, z, d in section.points)
            tree.append(self._index[section.parent] if section.parent else arbor.mnpos, *ends, 1)
            for paint in model.paints:
                if paint.covers(section):
                    settings = {key: value(q, values) for key, q in paint.values.items()}
                    decor.paint(f"(segment {i})", arbor.density(paint.mechanism, settings))
        for step in model.steps:
            amplitude = value(step.amplitude, values) * units.nA
            clamp = arbor.i_clamp(step.start * units.ms, step.duration * units.ms, amplitude)
            decor.place(self._centre(step.place), clamp)
        (count,) = {section.compartments for section in model.sections}
        policy = arbor.cv_policy_fixed_per_branch(count)
        return arbor.cable_cell(tree, decor, arbor.label_dict(), policy)

    def _centre(self, place: tuple[str, float]) -> str:
        index = self._index[place[0]]
        section = self._model.sections[index]
        centre = (compartment_at(section, place[1]) + 0.5) / section.compartments
        return f"(on-components {centre} (segment {index}))"


if __name__ == "__main__":
    serve(trace)
