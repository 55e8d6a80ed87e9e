"""Problems with a known truth. Each seed draws another cell, and other noise or another start."""

import csv
import json
import math
import random
from collections.abc import Callable
from pathlib import Path

Command = Callable[..., object]
"""Runs dualcable with some arguments."""

_CORTICAL = """
[[cell]]
sections = [{ name = "soma", length = 70, diameter = 70 }]
cm = "cm"
v_init = -70
reversal = { k = -90 }
paint = [
  { region = "all", mechanism = "pas", g = "gl", e = "el" },
  { region = "all", mechanism = "cx_na", gbar = "gna", vt = "vt" },
  { region = "all", mechanism = "cx_kdr", gbar = "gk", vt = "vt" },
  { region = "all", mechanism = "cx_km", gbar = "gm", tau_max = "tau" },
  { region = "all", mechanism = "cx_h", gbar = "gh" },
]
"""
_CORTICAL_VALUES = {
    "gna": 0.056, "gk": 0.006, "vt": -56.0, "gm": 7.5e-5, "tau": 600.0,
    "gh": 1e-4, "gl": 4e-5, "el": -72.0, "cm": 1.0,
}  # fmt: skip

_ADEX = """
[[cell]]
sections = [{ name = "soma", length = 95, diameter = 95 }]
v_init = -70
[[cell.paint]]
region = "all"
mechanism = "adex"
gl = "gl"
el = "el"
vt = "vt"
a = "a"
b = "b"
tau_w = "tau"
reset = "reset"
peak = -30
"""
_ADEX_VALUES = {
    "gl": 0.012,
    "el": -70.0,
    "vt": -52.0,
    "a": 0.002,
    "b": 0.05,
    "tau": 144.0,
    "reset": -62.0,
}

_PROTOCOL = """
[constants]
amplitude = 0
[[stimulus]]
kind = "step"
at = "soma(0.5)"
start = 30
duration = 300
amplitude = "amplitude"
[probes]
v = "soma(0.5).v"
[run]
duration = 400
sample_interval = 0.1
"""
_AMPLITUDES = [-0.1, 0.45, 0.7]
_NOISE = 0.5
"""In mV."""

_BELOW = ["voltage_base", "steady_state_voltage_stimend", "sag_amplitude"]
_ABOVE = [
    "mean_frequency",
    "time_to_first_spike",
    "inv_first_ISI",
    "inv_last_ISI",
    "AP1_peak",
    "AP1_width",
    "AHP1_depth_from_peak",
]


def cortical_traces(folder: Path, seed: int, dualcable: Command) -> str:
    return _traces(_CORTICAL, _CORTICAL_VALUES, folder, seed, dualcable)


def adex_traces(folder: Path, seed: int, dualcable: Command) -> str:
    return _traces(_ADEX, _ADEX_VALUES, folder, seed, dualcable)


def cortical_features(folder: Path, seed: int, dualcable: Command) -> str:
    """The true cell's features as means, with 3% as deviations, and wide bounds with no start."""
    names = [_BELOW if amplitude < 0 else _ABOVE for amplitude in _AMPLITUDES]
    truth = _scattered(_CORTICAL_VALUES, 1.3, random.Random(seed))
    dummies = [_features(dict.fromkeys(own, 1.0)) for own in names]
    (folder / "truth.toml").write_text(_model(_CORTICAL, truth, dummies))
    dualcable("score", folder / "truth.toml", "--out", folder / "truth")
    targets = json.loads((folder / "truth" / "result.json").read_text())["targets"]
    measured = [{n: f["model"] for n, f in t["features"].items() if f["model"]} for t in targets]
    bounds = {
        name: f"{{ min = {v - 15}, max = {v + 15} }}"
        if v < 0
        else f"{{ min = {v / 10}, max = {v * 10} }}"
        for name, v in _CORTICAL_VALUES.items()
    }
    return _model(_CORTICAL, bounds, [_features(own) for own in measured])


def _traces(cell: str, usual: dict[str, float], folder: Path, seed: int, dualcable: Command) -> str:
    """Noisy traces, and a start that is up to a factor of 4, or 10 mV, from the truth."""
    draws = random.Random(seed)
    truth = _scattered(usual, 1.3, draws)
    (folder / "truth.toml").write_text(_model(cell, truth, [""] * len(_AMPLITUDES)))
    dualcable("run", folder / "truth.toml", "--no-sensitivities", "--out", folder / "truth")
    targets = []
    for i in range(len(_AMPLITUDES)):
        with (folder / "truth" / f"traces-s{i}.csv").open(newline="") as file:
            rows = [
                f"{r['t']},{float(r['v']) + draws.gauss(0, _NOISE):.3f}"
                for r in csv.DictReader(file)
            ]
        (folder / f"s{i}.csv").write_text("\n".join(["t,v", *rows, ""]))
        targets.append(f'targets = [{{ probe = "v", file = "s{i}.csv" }}]')
    return _model(cell, _scattered(truth, 4, draws), targets)


def _scattered(values: dict[str, float], factor: float, draws: random.Random) -> dict[str, float]:
    """Potentials move by 5 mV for each doubling."""
    changes = {name: draws.uniform(-1, 1) * math.log2(factor) for name in values}
    return {n: v + 5 * changes[n] if v < 0 else v * 2 ** changes[n] for n, v in values.items()}


def _features(means: dict[str, float]) -> str:
    lines = (
        f"features.{n} = {{ mean = {m}, sd = {max(0.1, 0.03 * abs(m))} }}" for n, m in means.items()
    )
    return "\n".join(["[[sweep.targets]]", 'probe = "v"', *lines])


def _model(cell: str, parameters: dict[str, float] | dict[str, str], targets: list[str]) -> str:
    sweeps = (
        f'[[sweep]]\nname = "s{i}"\nset.amplitude = {amplitude}\n{own}'
        for i, (amplitude, own) in enumerate(zip(_AMPLITUDES, targets, strict=True))
    )
    values = (f"{name} = {value}" for name, value in parameters.items())
    return "\n".join(["format = 2", "[parameters]", *values, cell, _PROTOCOL, *sweeps, ""])
