#!/usr/bin/env python3
"""Compiles the NMODL files beside this one, runs them in NEURON, and writes traces.csv."""

from __future__ import annotations

import math
import os
import sys
import tempfile
from array import array
from typing import Any

from circuit import Address, Cell, Circuit

os.environ.setdefault("NEURON_MODULE_OPTIONS", "-nogui")
# On import NEURON loads whatever was compiled in the working directory, which may clash.
with tempfile.TemporaryDirectory() as empty:
    working = os.getcwd()
    os.chdir(empty)
    try:
        import neuron
    except ImportError:
        sys.exit("this needs NEURON: pip install neuron")
    finally:
        os.chdir(working)

h = neuron.h

# Every node is a cylinder of this area in um2, as long as it is wide.
AREA = 100.0
SIDE = math.sqrt(AREA / math.pi)


def build_cell(cell: Cell) -> list[Any]:
    """One section for each node, with the cm and Ra that give it the node's circuit."""
    sections: list[Any] = []
    for node in cell.nodes:
        section = h.Section()
        section.L = section.diam = SIDE
        section.cm = node.capacitance / (1e-5 * AREA)
        if node.parent >= 0:
            # Half of the section lies between its centre and its parent's.
            section.Ra = 50 * math.pi * SIDE / node.conductance
            section.connect(sections[node.parent](0.5))
        section.v = cell.voltage
        sections.append(section)
    return sections


def simulate(circuit: Circuit) -> list[array[float]]:
    cells = [build_cell(cell) for cell in circuit.cells]

    def segment(address: Address) -> Any:
        return cells[address[0]][address[1]](0.5)

    placed = []
    for mechanism in circuit.mechanisms:
        point = getattr(h, mechanism.name)(segment(mechanism.at))
        for name, value in mechanism.values.items():
            setattr(point, name, value)
        if mechanism.name == "coupling" or mechanism.name.endswith("_gradient"):
            point._ref_v_peer = segment(mechanism.peer)._ref_v
        for index, source in enumerate(mechanism.signals):
            setattr(point, f"_ref_signal{index}", segment(source)._ref_v)
        placed.append(point)
    players = [(segment((i, 0)), c.series) for i, c in enumerate(circuit.cells) if c.series]

    recorded = [array("d") for _ in circuit.columns]
    wanted = set(circuit.steps)
    lags = sorted({column.lag for column in circuit.columns})
    h.dt = circuit.dt
    h.finitialize()
    for step in range(circuit.steps[-1] + max(lags, default=0) + 1):
        for player, series in players:
            player.v = series[min(step, len(series) - 1)]
        h.fadvance()
        for lag in lags:
            if step - lag in wanted:
                for column, values in zip(circuit.columns, recorded, strict=True):
                    if column.lag == lag:
                        values.append(getattr(placed[column.mechanism], column.output))
    return recorded


def main() -> None:
    circuit = Circuit()
    folder = circuit.compile(["nrnivmodl", "mod"], neuron.__version__)
    if not neuron.load_mechanisms(str(folder)):
        sys.exit("NEURON could not load the compiled mechanisms")
    circuit.write_traces(simulate(circuit))


if __name__ == "__main__":
    main()
