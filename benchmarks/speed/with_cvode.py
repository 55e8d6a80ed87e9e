"""A hoc file's cell in NEURON's CVODE and, imported, in our package. Its mod files are compiled.

The arguments are the file, and the seconds to time each for.
"""

import json
import math
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from neuron import h

import dualcable
from speed.model import SPIKE_THRESHOLD
from speed.worker import best_within

SPIKE_ERROR = 0.1
"""Equal accuracy: no spike is further than this from its own converged time, in ms."""
TOLERANCES = [10 ** (-half / 2) for half in range(16, 0, -1)]


def _loosest(spikes: Callable[[float], Any]) -> float:
    """It counts only if all tighter ones pass too, so that none wins by luck."""
    passed, converged = TOLERANCES[0], spikes(TOLERANCES[0])
    for tolerance in TOLERANCES[1:]:
        found = spikes(tolerance)
        error = np.abs(found - converged).max() if len(found) == len(converged) else math.inf
        if error > SPIKE_ERROR:
            break
        passed = tolerance
    return passed


def main(script: str, seconds: float) -> None:
    h.load_file("stdrun.hoc")
    h.load_file(script)
    soma = h.cas()
    model = dualcable.from_neuron(soma, run={"integrator": "adaptive", "sample_interval": 0.1})
    (cell,) = model.run(sensitivities=False).spikes
    times, trace = h.Vector(), h.Vector().record(soma(0.5)._ref_v)
    detector = h.NetCon(soma(0.5)._ref_v, None, sec=soma)
    detector.threshold = SPIKE_THRESHOLD
    detector.record(times)
    h.cvode_active(1)
    h.cvode.condition_order(2)

    def theirs(tolerance: float) -> Any:
        h.cvode.atol(tolerance)
        h.stdinit()
        h.cvode.solve(h.tstop)
        return np.array(times)

    def ours(tolerance: float) -> Any:
        run = model.run(values=model.parameters, sensitivities=False, tolerance=tolerance)
        return run.spikes[cell]

    answer: dict[str, object] = {}
    for name, spikes in (("cvode", theirs), ("ours", ours)):
        tolerance = _loosest(spikes)
        answer[name] = [tolerance, best_within(partial(spikes, tolerance), seconds)]
    print(json.dumps(answer | {"spikes": len(times), "steps": len(trace)}))


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))
