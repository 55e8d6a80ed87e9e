"""The hERG patch in Myokit and in our package. The arguments are its folder and a time."""

import json
import sys
import tomllib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import myokit  # type: ignore[import-untyped]
import numpy as np

import dualcable
from speed.worker import best_within

INTERVAL = 0.1
ERROR = 1e-4
"""Equal accuracy: the current's RMS error over its RMS. The benchmark's noise is 2%."""
TOLERANCES = [10 ** (-half / 2) for half in range(2, 20)]

EQUATIONS = """
[[model]]
herg.a = {a}
herg.r = {r}

[engine]
t = 0 bind time
pace = 0 bind pace

[herg]
use engine.t, engine.pace
{constants}
v = if(pace > 1000, {formula}, pace)
dot(a) = p1 * exp(p2 * v) * (1 - a) - p3 * exp(-p4 * v) * a
dot(r) = p7 * exp(-p8 * v) * (1 - r) - p5 * exp(p6 * v) * r
i = g * a * r * (v - ek)
"""
FOLLOWS_THE_FORMULA = 2000


def _myokit(file: dict[str, Any], times: Any) -> Callable[[float], Any]:
    p, holding = file["parameters"] | file["constants"], file["patch"]["holding"]
    k1, k2, k3, k4 = (
        p[f"p{2 * i + 1}"] * np.exp((-1) ** i * p[f"p{2 * i + 2}"] * holding) for i in range(4)
    )
    protocol, formula = myokit.Protocol(), ""
    for segment in file["sweep"][0]["command"]:
        level = segment["voltage"]
        if isinstance(level, str):
            formula, level = level, FOLLOWS_THE_FORMULA
        protocol.add_step(level, segment["duration"])
    constants = "\n".join(f"{name} = {value}" for name, value in p.items())
    text = EQUATIONS.format(
        a=k1 / (k1 + k2), r=k4 / (k3 + k4), constants=constants, formula=formula
    )
    simulation = myokit.Simulation(myokit.parse_model(text), protocol)

    def run(tolerance: float) -> Any:
        simulation.reset()
        simulation.set_tolerance(tolerance, tolerance)
        log = simulation.run(times[-1] + INTERVAL, log=["herg.i"], log_times=times)
        return np.asarray(log["herg.i"])

    return run


def main(folder: Path, seconds: float) -> None:
    path = folder / "model.toml"
    file = tomllib.loads(path.read_text())
    model = dualcable.load(
        path, {"run.sample_interval": INTERVAL}, mechanisms=[folder / "Herg.java"]
    )
    run = partial(model.run, values=model.parameters, threads=1)
    converged = run(sensitivities=False, tolerance=1e-9)
    edges = np.cumsum([segment["duration"] for segment in file["sweep"][0]["command"]])
    # On an edge the current has two values.
    clear = np.abs(converged.t[:, None] - edges).min(axis=1) > INTERVAL / 2
    wanted = converged.traces["i"][clear]

    def loosest(current: Callable[[float], Any]) -> float:
        """It counts only if all tighter ones pass too, so that none wins by luck."""
        errors = [np.linalg.norm(current(each)[clear] - wanted) for each in TOLERANCES]
        failed = [i for i, e in enumerate(errors) if e > ERROR * np.linalg.norm(wanted)]
        return float(TOLERANCES[max(failed, default=-1) + 1])

    theirs = _myokit(file, converged.t)
    atol = loosest(theirs)
    own = loosest(lambda each: run(sensitivities=False, tolerance=max(each, 1e-9)).traces["i"])
    answer = {
        "myokit": [atol, best_within(lambda: theirs(atol), seconds)],
        "plain": [own, best_within(lambda: run(sensitivities=False, tolerance=own), seconds)],
        "full": [own, best_within(lambda: run(tolerance=own), seconds)],
    }
    print(json.dumps(answer))


if __name__ == "__main__":
    main(Path(sys.argv[1]), float(sys.argv[2]))
