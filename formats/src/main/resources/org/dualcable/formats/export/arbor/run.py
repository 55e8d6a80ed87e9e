#!/usr/bin/env python3
"""Compiles the NMODL files beside this one, runs them in Arbor, and writes traces.csv."""

from __future__ import annotations

import math
import sys
from typing import Any

from circuit import Address, Cell, Circuit, Node

try:
    import arbor
    from arbor import units
except ImportError:
    sys.exit("this needs Arbor: pip install arbor")

# Every node is a cylinder as long as it is wide, of 1 uF/cm2 and next to no resistance. A thin
# neck of next to no area joins it to its parent, and has the node's axial resistance.
BODY, NECK = 1, 2
RESISTIVITY = 1e-10  # ohm cm
NECK_LENGTH = 1e-4  # um
LEAST_AREA = 1e-7  # um2; a body must be longer than a neck, to hold its compartment's centre

# Ions that carry signals have currents this much smaller than the signal.
FAINT = 1e-60


def area(node: Node) -> float:
    return max(node.capacitance * 1e5, LEAST_AREA)


def build_tree(cell: Cell) -> tuple[Any, list[str]]:
    """The cell's segments, and the location of each node."""
    tree = arbor.segment_tree()

    def append(parent: int, length: float, radius: float, tag: int) -> int:
        ends = arbor.mpoint(0, 0, 0, radius), arbor.mpoint(length, 0, 0, radius)
        return int(tree.append(parent, *ends, tag))

    bodies: list[int] = []
    for node in cell.nodes:
        parent = arbor.mnpos
        if node.parent >= 0:
            cross_section = 0.01 * RESISTIVITY * NECK_LENGTH * node.conductance
            radius = math.sqrt(cross_section / math.pi)
            parent = append(bodies[node.parent], NECK_LENGTH, radius, NECK)
        side = math.sqrt(area(node) / math.pi)
        bodies.append(append(parent, side, side / 2, BODY))
    return tree, [f"(on-components 0.5 (segment {body}))" for body in bodies]


def envelope(series: list[float], dt: float) -> list[tuple[Any, Any]]:
    """The current that, through 1 uS, brings a node to the series' next value in each step."""
    levels = series[1:] or series
    points = [(0.0, levels[0])]
    for step in range(1, len(levels)):
        if levels[step] != levels[step - 1]:
            edge = (step - 0.25) * dt
            points += [(edge, levels[step - 1]), (edge, levels[step])]
    return [(time * units.ms, level * units.nA) for time, level in points]


class Recipe(arbor.recipe):
    def __init__(self, circuit: Circuit, catalogue: Any) -> None:
        super().__init__()
        self.circuit = circuit
        built = [build_tree(cell) for cell in circuit.cells]
        self.trees = [tree for tree, _ in built]
        self.locations = [locations for _, locations in built]
        self.decors = [self.decorate(cell) for cell in circuit.cells]
        self.junctions: list[list[Any]] = [[] for _ in circuit.cells]
        self.sites: set[Address] = set()
        self.anchors: set[tuple[str, Address]] = set()
        self.slots: dict[Address, dict[Address, str]] = {}
        self.probed: list[list[Any]] = [[] for _ in circuit.cells]
        self.properties = arbor.neuron_cable_properties()
        self.properties.catalogue.extend(catalogue, "")
        outputs = {
            name: [ion for ion in catalogue[name].ions if ion.startswith("out")]
            for name in {mechanism.name for mechanism in circuit.mechanisms}
        }
        for mechanism in circuit.mechanisms:
            for ion in outputs[mechanism.name]:
                self.add_ion(ion, mechanism.at)
            ions = [
                f"signal{index}={self.relay(source, mechanism.at)}"
                for index, source in enumerate(mechanism.signals)
            ]
            name = "/".join(filter(None, [mechanism.name, ",".join(ions)]))
            self.connect(name, mechanism.values, mechanism.at, mechanism.peer)
        for index, column in enumerate(circuit.columns):
            cell, node = circuit.mechanisms[column.mechanism].at
            where = self.locations[cell][node]
            probe = arbor.cable_probe_ion_current_density(where, column.output, str(index))
            self.probed[cell].append(probe)

    def decorate(self, cell: Cell) -> Any:
        decor = arbor.decor()
        decor.set_property(
            Vm=cell.voltage * units.mV,
            cm=0.01 * units.F / units.m2,
            rL=RESISTIVITY * units.Ohm * units.cm,
        )
        if cell.series:
            decor.place("(location 0 0.5)", arbor.i_clamp(envelope(cell.series, self.circuit.dt)))
        return decor

    def add_ion(self, ion: str, at: Address) -> None:
        if (ion, at) in self.anchors:
            return
        self.anchors.add((ion, at))
        self.properties.set_ion(
            ion, valence=1, int_con=1 * units.mM, ext_con=1 * units.mM, rev_pot=0 * units.mV
        )
        self.place(at, arbor.synapse(f"anchor/carrier={ion}"), "anchor")

    def place(self, at: Address, item: Any, label: str) -> None:
        self.decors[at[0]].place(self.locations[at[0]][at[1]], item, label)

    def area_at(self, address: Address) -> float:
        return area(self.circuit.cells[address[0]].nodes[address[1]])

    def relay(self, source: Address, at: Address) -> str:
        """The ion whose current density at one node, read in A/m2, is the voltage of another."""
        slots = self.slots.setdefault(at, {})
        if source not in slots:
            ion = slots[source] = f"slot{len(slots)}"
            self.add_ion(ion, at)
            scale = 1e-3 * self.area_at(at) * FAINT
            self.connect(f"relay/signal={ion}", {"scale": scale}, at, source)
        return slots[source]

    def connect(self, name: str, values: dict[str, float], at: Address, peer: Address) -> None:
        """Every mechanism is one side of a gap junction, which is how it reads another cell."""
        site = f"node{peer[1]}"
        if peer not in self.sites:
            self.sites.add(peer)
            self.place(peer, arbor.junction("gj"), site)
        label = f"mechanism{len(self.junctions[at[0]])}"
        self.place(at, arbor.junction(name, values), label)
        self.junctions[at[0]].append(arbor.gap_junction_connection((peer[0], site), label, 1))

    def num_cells(self) -> int:
        return len(self.circuit.cells)

    def cell_kind(self, gid: int) -> Any:
        return arbor.cell_kind.cable

    def cell_description(self, gid: int) -> Any:
        compartments = arbor.cv_policy_explicit(f"(on-components 0 (tag {BODY}))")
        return arbor.cable_cell(self.trees[gid], self.decors[gid], discretization=compartments)

    def gap_junctions_on(self, gid: int) -> list[Any]:
        return self.junctions[gid]

    def probes(self, gid: int) -> list[Any]:
        return self.probed[gid]

    def global_properties(self, kind: Any) -> Any:
        return self.properties


def simulate(circuit: Circuit, catalogue: Any) -> list[list[float]]:
    recipe = Recipe(circuit, catalogue)
    context = arbor.context(threads=1)
    together = {arbor.cell_kind.cable: arbor.partition_hint(cpu_group_size=len(circuit.cells))}
    simulation = arbor.simulation(
        recipe, context, arbor.partition_load_balance(recipe, context, together)
    )
    # An output shows as a current in the step after the one that computed it.
    schedules = {
        lag: arbor.explicit_schedule(
            [(step + lag + 1.5) * circuit.dt * units.ms for step in circuit.steps]
        )
        for lag in {column.lag for column in circuit.columns}
    }
    places = [circuit.mechanisms[column.mechanism].at for column in circuit.columns]
    handles = [
        simulation.sample((places[index][0], str(index)), schedules[column.lag])
        for index, column in enumerate(circuit.columns)
    ]
    steps = circuit.steps[-1] + max(schedules, default=0) + 3
    simulation.run(steps * circuit.dt * units.ms, circuit.dt * units.ms)
    # A sample is in A/m2, and the output in nA.
    return [
        (simulation.samples(handle)[0][0][:, 1] * (1e-3 * recipe.area_at(at) / FAINT)).tolist()
        for handle, at in zip(handles, places, strict=True)
    ]


def main() -> None:
    circuit = Circuit()
    folder = circuit.compile(["arbor-build-catalogue", "model", "mod"], arbor.__version__)
    circuit.write_traces(simulate(circuit, arbor.load_catalogue(folder / "model-catalogue.so")))


if __name__ == "__main__":
    main()
