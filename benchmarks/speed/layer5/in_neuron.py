"""Runs the layer 5 cell in NEURON: MODEL BRANCHES MECHANISMS METHOD SETTING REPEATS.

The soma is recorded at the solver's own steps, which costs CVODE least.
"""

import json
import sys
from pathlib import Path
from typing import Any

import neuron
from neuron import h

from speed.layer5.cell import Cell, spike_times
from speed.worker import best_seconds


def _build(cell: Cell) -> dict[str, Any]:
    sections: dict[str, Any] = {}
    for name, shape in cell.sections.items():
        section = sections[name] = h.Section(name=name)
        for point in shape.points:
            section.pt3dadd(*point)
        section.nseg, section.Ra = shape.compartments, cell.ra
        if shape.parent:
            section.connect(sections[shape.parent](cell.attached_at[name]))
        membranes = cell.membranes(shape)
        for mechanism in membranes[0].mechanisms:
            section.insert(mechanism)
        for segment, membrane in zip(section, membranes, strict=True):
            segment.cm = membrane.cm
            for mechanism, values in membrane.mechanisms.items():
                for key, value in values.items():
                    setattr(segment, f"{key}_{mechanism}", value)
        for ion, potential in cell.reversal.items():
            if section.has_membrane(f"{ion}_ion"):
                setattr(section, f"e{ion}", potential)
    return sections


def main(model: str, branches: str, built: str, method: str, setting: str, repeats: str) -> None:
    neuron.load_mechanisms(built)
    cell = Cell(Path(model), Path(branches))
    sections = _build(cell)
    soma = sections[cell.soma.name](0.5)
    clamps = [h.IClamp(soma) for _ in cell.steps({})]
    times, voltages = h.Vector().record(h._ref_t), h.Vector().record(soma._ref_v)
    cvode, context = h.CVode(), h.ParallelContext()
    cvode.cache_efficient(1)
    context.set_maxstep(cell.duration)
    h.celsius = cell.celsius
    if method == "cvode":
        cvode.active(1)
        cvode.atol(float(setting))
    else:
        h.dt, h.secondorder = float(setting), 2 if method == "crank_nicolson" else 0

    def run() -> None:
        for sweep in cell.sweeps:
            for clamp, step in zip(clamps, cell.steps(sweep), strict=True):
                clamp.delay, clamp.dur, clamp.amp = step
            h.finitialize(-65)
            context.psolve(cell.duration)

    seconds = best_seconds(run, int(repeats))
    spikes = spike_times(times.to_python(), voltages.to_python())
    print(json.dumps({"seconds": seconds, "steps": len(times) - 1, "spikes": spikes}))


if __name__ == "__main__":
    main(*sys.argv[1:])
