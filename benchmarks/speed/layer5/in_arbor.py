"""Runs the layer 5 cell in Arbor, on the same compartments: MODEL BRANCHES CATALOGUE DT."""

import json
import math
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import arbor
from arbor import units

from speed.geometry import Point, Section
from speed.layer5.cell import Cell, Membrane, spike_times
from speed.worker import best_seconds

SAMPLE_INTERVAL = 0.1


def _cones(section: Section, start: float, end: float) -> Iterator[tuple[Any, Any]]:
    """The section's cones between two arc lengths."""

    def between(a: Point, b: Point, share: float) -> Any:
        x, y, z, diameter = (p + share * (q - p) for p, q in zip(a, b, strict=True))
        return arbor.mpoint(x, y, z, diameter / 2)

    arc = 0.0
    for a, b in pairwise(section.points):
        length = math.dist(a[:3], b[:3])
        left, right = max(start - arc, 0), min(end - arc, length)
        arc += length
        if right - left > 1e-9:
            yield between(a, b, left / length), between(a, b, right / length)


def _paint(decor: Any, region: str, membrane: Membrane) -> None:
    decor.paint(region, cm=membrane.cm * units.uF / units.cm2)
    for name, values in membrane.mechanisms.items():
        if name == "pas":
            decor.paint(region, arbor.density(f"pas/e={values['e']}", {"g": values["g"]}))
        else:
            decor.paint(region, arbor.density(name, values))


def _describe(cell: Cell) -> Any:
    """Each compartment has a tag. Its halves are apart, since branches may start between them."""
    tree, decor = arbor.segment_tree(), arbor.decor()
    ends: dict[tuple[str | None, float], int] = {}
    tag = 0
    for name, section in cell.sections.items():
        last = ends[section.parent, cell.attached_at[name]] if section.parent else arbor.mnpos
        halves = 2 * section.compartments
        size = section.length / halves
        for index, membrane in enumerate(cell.membranes(section)):
            tag += 1
            _paint(decor, f"(tag {tag})", membrane)
            for half in (2 * index, 2 * index + 1):
                for near, far in _cones(section, half * size, (half + 1) * size):
                    last = tree.append(last, near, far, tag)
                ends[name, (half + 1) / halves] = last
    middle = f"(distal (segment {ends[cell.soma.name, 0.5]}))"
    for start, duration, amplitude in cell.steps({}):
        clamp = arbor.i_clamp(start * units.ms, duration * units.ms, amplitude * units.nA)
        decor.place(middle, clamp)
    edges = " ".join(f"(boundary (tag {each}))" for each in range(1, tag + 1))
    return arbor.cable_cell(
        tree, decor, arbor.label_dict(), arbor.cv_policy_explicit(f"(join {edges})")
    )


class _Recipe(arbor.recipe):  # type: ignore[misc]
    def __init__(self, cell: Cell, catalogue: str) -> None:
        super().__init__()
        self._cell = cell
        self._properties = arbor.neuron_cable_properties()
        self._properties.catalogue.extend(arbor.load_catalogue(catalogue))
        self._properties.set_property(
            tempK=(cell.celsius + 273.15) * units.Kelvin, rL=cell.ra * units.Ohm * units.cm
        )
        self._properties.set_ion("ca", method=arbor.mechanism("nernst/x=ca"))
        for ion, potential in cell.reversal.items():
            self._properties.set_ion(ion, rev_pot=potential * units.mV)

    def num_cells(self) -> int:
        return 1

    def cell_kind(self, _: int) -> Any:
        return arbor.cell_kind.cable

    def global_properties(self, _: Any) -> Any:
        return self._properties

    def probes(self, _: int) -> list[Any]:
        return [arbor.cable_probe_membrane_voltage("(root)", "v")]

    def cell_description(self, _: int) -> Any:
        return _describe(self._cell)


def main(model: str, branches: str, catalogue: str, dt: str) -> None:
    cell = Cell(Path(model), Path(branches))
    simulation = arbor.simulation(_Recipe(cell, catalogue), arbor.context(threads=1))
    soma = simulation.sample((0, "v"), arbor.regular_schedule(SAMPLE_INTERVAL * units.ms))
    step = float(dt)
    seconds = best_seconds(lambda: simulation.run(cell.duration * units.ms, step * units.ms), 1)
    ((samples, _),) = simulation.samples(soma)
    spikes = spike_times(*samples.T.tolist())
    print(json.dumps({"seconds": seconds, "steps": round(cell.duration / step), "spikes": spikes}))


if __name__ == "__main__":
    main(*sys.argv[1:])
