"""The circuit in Arbor, on one thread. The arguments are the count of cells and the duration."""

import json
import sys
import time
from typing import Any

import arbor
from arbor import units

from speed.model import SPIKE_THRESHOLD
from speed.network.circuit import DT, PARAMETERS, SIZE, somas

CENTRE = "(location 0 0.5)"


class _Recipe(arbor.recipe):  # type: ignore[misc]
    def __init__(self, count: int, duration: float) -> None:
        super().__init__()
        self._somas, self._duration = somas(count), duration

    def num_cells(self) -> int:
        return len(self._somas)

    def cell_kind(self, _: int) -> Any:
        return arbor.cell_kind.cable

    def global_properties(self, _: Any) -> Any:
        return arbor.neuron_cable_properties()

    def cell_description(self, index: int) -> Any:
        soma, p = self._somas[index], PARAMETERS
        tree, decor = arbor.segment_tree(), arbor.decor()
        tree.append(arbor.mnpos, *(arbor.mpoint(x, 0, 0, SIZE / 2) for x in (0, SIZE)), 1)
        channels = {"gnabar": p["gna"], "gkbar": p["gk"], "gl": p["gl"], "el": p["el"]}
        decor.paint("(all)", arbor.density("hh", channels))
        times = soma.start * units.ms, 2 * self._duration * units.ms
        decor.place(CENTRE, arbor.i_clamp(*times, soma.gain * p["drive"] * units.nA))
        decor.place(CENTRE, arbor.synapse("expsyn", {"tau": p["tau"]}), "input")
        decor.place(CENTRE, arbor.threshold_detector(SPIKE_THRESHOLD * units.mV), "spike")
        return arbor.cable_cell(tree, decor, arbor.label_dict(), arbor.cv_policy_single())

    def connections_on(self, index: int) -> list[Any]:
        weight, delay = PARAMETERS["weight"], PARAMETERS["delay"] * units.ms
        return [
            arbor.connection((source, "spike"), "input", weight, delay)
            for source in self._somas[index].sources
        ]


def main(count: int, duration: float) -> None:
    recipe, context = _Recipe(count, duration), arbor.context(threads=1)
    # One group of all cells lets Arbor vectorise across them, which is its fastest setting here.
    hints = {arbor.cell_kind.cable: arbor.partition_hint(cpu_group_size=count)}
    groups = arbor.partition_load_balance(recipe, context, hints)
    simulation = arbor.simulation(recipe, context, groups)
    simulation.record(arbor.spike_recording.all)
    times = []
    for _ in range(5):
        simulation.reset()
        start = time.process_time()
        simulation.run(duration * units.ms, DT * units.ms)
        times.append(time.process_time() - start)
    print(json.dumps({"seconds": min(times), "spikes": len(simulation.spikes())}))


if __name__ == "__main__":
    main(int(sys.argv[1]), float(sys.argv[2]))
