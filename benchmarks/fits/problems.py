"""The suite: what each problem fits, and when a fit has succeeded."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fits import generated, layer5

Result = dict[str, Any]
Arguments = list[str | Path]

_CELLS = {
    "adapting": ("171116sh_0018.abf", 37.0),
    "widening": ("18711001.abf", 38.0),
    "fast": ("LantyerEtAl2018_180817_ME_9_CC.nwb", 3.8),
    "stopping": ("PYR2.abf", 20.0),
}
"""Each with a limit on the loss, a fifth above the least that was known when it was set."""


@dataclass(frozen=True)
class Problem:
    name: str
    arguments: Callable[[Path, int], Arguments]
    """Those of `fit`, given a folder to write in and a seed."""
    measure: str
    figure: Callable[[Result, Path], float]
    """From result.json and its folder."""
    limit: float
    """A fit has succeeded if its figure is below this."""
    is_quick: bool = False


def suite(shared: Path, bluepyopt: Path | None, dualcable: generated.Command) -> list[Problem]:
    reference = shared / "reference"
    stalls = shared / "faults" / "fitting" / "auto-stalls"
    truth = json.loads((reference / "fit-spiking" / "truth.json").read_text())

    def given(*arguments: str | Path) -> Callable[[Path, int], Arguments]:
        return lambda folder, seed: list(arguments)

    def written(
        text: Callable[[Path, int, generated.Command], str],
    ) -> Callable[[Path, int], Arguments]:
        def write(folder: Path, seed: int) -> Arguments:
            model = folder / "model.toml"
            if not model.exists():
                model.write_text(text(folder, seed, dualcable))
            return [model]

        return write

    def worst_value(result: Result, folder: Path) -> float:
        values = result["parameters"]
        return 100 * max(abs(float(values[n]["value"] / truth[n]) - 1) for n in values)

    rms, scores, loss = _key("rms_error"), _key("sum_abs_z"), _key("loss")
    herg = given(reference / "herg" / "fit.toml", "--mechanisms", reference / "herg" / "Herg.java")
    ideal = given(stalls / "fit.toml", "--mechanisms", stalls / "HergIdeal.java")
    problems = [
        Problem(
            "fit-spiking",
            given(reference / "fit-spiking" / "model.toml"),
            "worst value, %",
            worst_value,
            3,
            True,
        ),
        Problem(
            "fit-olive", given(reference / "fit-olive" / "model.toml"), "RMS, mV", rms, 0.2, True
        ),
        Problem("herg", herg, "RMS, nA", rms, 0.03175, True),
        Problem("herg-synthetic", ideal, "RMS, nA", rms, 0.0252),
        Problem("cortical-traces", written(generated.cortical_traces), "RMS, mV", rms, 0.55, True),
        Problem(
            "cortical-features", written(generated.cortical_features), "sum of z", scores, 2, True
        ),
        Problem("adex-traces", written(generated.adex_traces), "RMS, mV", rms, 1.5),
        Problem(
            "layer5-reduced", written(lambda *_: layer5.reduced(reference)), "sum of z", scores, 25
        ),
        Problem("layer5", written(lambda *_: layer5.whole(reference)), "sum of z", scores, 30),
    ]
    for name, (file, limit) in _CELLS.items():
        problems.append(
            Problem(
                f"cell-{name}",
                given(shared / "data" / "recordings" / file),
                "loss",
                loss,
                limit,
            )
        )
    if bluepyopt is not None:
        for name, example, limit in [
            ("l5pc", "l5pc", 30),
            ("thalamus", "thalamocortical-cell", 32.2),
        ]:
            arguments = _in_example(reference / name / "fit.toml", bluepyopt / "examples" / example)
            problems.append(Problem(name, arguments, "sum of z in NEURON", _in_neuron, limit))
    return problems


def _key(name: str) -> Callable[[Result, Path], float]:
    return lambda result, folder: float(result[name])


def _in_example(model: Path, example: Path) -> Callable[[Path, int], Arguments]:
    """The model file goes in a copy of the example's folder, which all seeds share."""

    def arguments(folder: Path, seed: int) -> Arguments:
        copy = folder.parent / example.name
        if not (copy / model.name).exists():
            shutil.copytree(example, copy, dirs_exist_ok=True)
            compiler = Path(sys.executable).with_name("nrnivmodl")
            subprocess.run([compiler, "mechanisms"], cwd=copy, check=True, capture_output=True)
            (copy / model.name).write_text(
                model.read_text().replace("../../data", str(model.parents[2] / "data"))
            )
        return [copy / model.name]

    return arguments


def _in_neuron(result: Result, folder: Path) -> float:
    script = Path(__file__).with_name("in_bluepyopt.py")
    judged = subprocess.run(
        [sys.executable, script, folder / "result.json"],
        cwd=Path(result["model"]).parent,
        env=os.environ | {"NEURON_MODULE_OPTIONS": "-nogui"},
        check=True,
        capture_output=True,
        text=True,
    )
    return float(judged.stdout.split()[-1])
