"""Finds each simulator's cheapest setting of equal accuracy, and times it."""

import csv
import json
import math
import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from speed.layer5 import channels
from speed.layer5.cell import with_catalogue_channels
from speed.report import Report
from speed.runner import BenchmarkError, Runner

SPIKE_ERROR = 1.5
"""Equal accuracy: no spike is further than this from its converged time, in ms."""

TOLERANCES = [1e-4, 3e-4, 1e-3, 3e-3, 1e-2, 3e-2, 0.1, 0.3, 1]
"""Ours and CVODE's. A setting counts only if all finer ones pass too, so that none wins by luck."""

CRANK_NICOLSON_STEPS = [0.1, 0.05, 0.025, 0.0125, 0.00625]
CUSTOMARY_STEP = 0.025
SWEEP_AMPLITUDES = [round(0.54 + 0.005 * i, 3) for i in range(10)]
SMOKE_DURATION = 730


@dataclass(frozen=True)
class Trial:
    setting: float
    steps: int
    error: float
    """Of the worst spike, in ms; infinite if the count is wrong."""
    seconds: float


class _Bench:
    def __init__(self, runner: Runner) -> None:
        self.runner = runner
        self.folder = runner.folder / "layer5"
        source = runner.reference / "l5pc"
        self._text = with_catalogue_channels(source / "model.toml")
        with (source / "expected_spikes.csv").open(newline="") as file:
            self._expected = [float(row["t"]) for row in csv.DictReader(file)]
        if runner.smoke:
            self._text = re.sub(r"(?m)^duration = 3000", f"duration = {SMOKE_DURATION}", self._text)
            self._expected = [t for t in self._expected if t < SMOKE_DURATION]
        self._compile_mechanisms()
        self.default = self.model("default")
        self._branches = self.folder / "branches.json"
        self._branches.write_text(json.dumps(runner.ours("branches", self.default)))

    def model(self, name: str, run_keys: str = "", sweeps: Sequence[float] = ()) -> Path:
        """[run] is the file's last table. `run_keys` replace its integrator."""
        text = re.sub(r"(?m)^integrator = .*", run_keys, self._text) if run_keys else self._text
        text += "".join(f"\n[[sweep]]\nset.amplitude = {amplitude}" for amplitude in sweeps)
        path = self.folder / f"{name}.toml"
        path.write_text(text)
        return path

    def adaptive(self, tolerance: float) -> Path:
        return self.model(f"{tolerance:g}", f'integrator = "adaptive"\ntolerance = {tolerance}')

    def ours(self, model: Path, setting: float) -> Trial:
        return self._trial(setting, self.runner.ours("spikes", model))

    def neuron_command(
        self, model: Path, method: str, setting: float, repeats: int
    ) -> list[object]:
        inputs = [model, self._branches, self.folder / "neuron"]
        return [sys.executable, "-m", "speed.layer5.in_neuron", *inputs, method, setting, repeats]

    def neuron(self, method: str, setting: float, repeats: int = 1) -> Trial:
        command = self.neuron_command(self.default, method, setting, repeats)
        return self._trial(setting, self.runner.answer(command))

    def arbor(self, dt: float) -> Trial:
        inputs = [self.default, self._branches, self.folder / "arbor" / "hay-catalogue.so"]
        command: list[object] = [sys.executable, "-m", "speed.layer5.in_arbor", *inputs, dt]
        return self._trial(dt, self.runner.answer(command))

    def _trial(self, setting: float, answer: Any) -> Trial:
        error = math.inf
        if len(answer["spikes"]) == len(self._expected):
            error = max(abs(a - b) for a, b in zip(answer["spikes"], self._expected, strict=True))
        return Trial(setting, answer["steps"], error, answer["seconds"])

    def _compile_mechanisms(self) -> None:
        neuron, arbor = self.folder / "neuron", self.folder / "arbor"
        channels.write_mod_files(neuron / "mod", declare_ions=True)
        self.runner.tool("nrnivmodl", "mod", folder=neuron)
        channels.write_mod_files(arbor / "mod", declare_ions=False)
        built = arbor / "hay-catalogue.so"
        newest = max(path.stat().st_mtime for path in (arbor / "mod").iterdir())
        if not built.exists() or built.stat().st_mtime < newest:
            self.runner.tool("arbor-build-catalogue", "hay", "mod", folder=arbor)


def layer5(runner: Runner, report: Report) -> None:
    bench = _Bench(runner)
    ladder = TOLERANCES[2:3] if runner.smoke else TOLERANCES
    ours = _loosest("dualcable", ladder, lambda each: bench.ours(bench.adaptive(each), each))
    atol = _loosest("CVODE", ladder, lambda each: bench.neuron("cvode", each)).setting
    cvode = bench.neuron("cvode", atol, repeats=1 if runner.smoke else 3)

    report.heading(f"The layer 5 cell, warm. Equal accuracy is {SPIKE_ERROR} ms in every spike")
    report.columns("simulator", "steps", "worst spike, ms", "seconds")

    def row(name: str, trial: Trial, seconds: float | None = None) -> None:
        error = "wrong count" if math.isinf(trial.error) else trial.error
        report.row(name, f"{trial.steps:,}", error, seconds or trial.seconds)

    def warm(name: str, model: Path, trial: Trial) -> tuple[float, float]:
        plain = runner.jmh("ModelBenchmark.trace", model=model, sensitivities="false").seconds
        row(name, trial, plain)
        full = runner.jmh("ModelBenchmark.trace", model=model).seconds
        row(f"{name}, 20 sensitivities", trial, full)
        return plain, full

    plain, full = warm(f"dualcable, tolerance {ours.setting:g}", bench.adaptive(ours.setting), ours)
    by_default = warm("dualcable, tolerance 0.001", bench.default, bench.ours(bench.default, 0))
    row(f"NEURON, CVODE, atol {atol:g}", cvode)
    best = _fixed_steps(bench, cvode, row)
    report.at_most("layer 5, warm: of NEURON's best time", 0.125, plain / best)
    report.at_most("layer 5, 20 sensitivities: against NEURON's best with none", 0.5, full / best)
    _whole_processes(bench, report, atol, by_default)


def _loosest(name: str, ladder: list[float], attempt: Callable[[float], Trial]) -> Trial:
    passed = None
    for setting in ladder:
        trial = attempt(setting)
        print(f"{name} at {setting:g}: worst spike {trial.error:.3g} ms", file=sys.stderr)
        if trial.error > SPIKE_ERROR:
            break
        passed = trial
    if passed is None:
        raise BenchmarkError(f"{name} is not within {SPIKE_ERROR} ms at tolerance {ladder[0]:g}")
    return passed


def _fixed_steps(bench: _Bench, cvode: Trial, row: Callable[[str, Trial], None]) -> float:
    """Shows the fixed-step methods, and returns NEURON's best time at equal accuracy."""
    smoke = bench.runner.smoke
    best = cvode.seconds
    for dt in CRANK_NICOLSON_STEPS[:1] if smoke else CRANK_NICOLSON_STEPS:
        trial = bench.neuron("crank_nicolson", dt)
        row(f"NEURON, Crank-Nicolson, dt {dt:g}", trial)
        if trial.error <= SPIKE_ERROR:
            best = min(best, trial.seconds)
            break
        if dt <= CUSTOMARY_STEP and trial.seconds > best:
            break  # Finer steps are slower still.
    dt = CRANK_NICOLSON_STEPS[0] if smoke else CUSTOMARY_STEP
    row(f"NEURON, backward Euler, dt {dt:g}", bench.neuron("backward_euler", dt))
    row(f"Arbor, dt {dt:g}", bench.arbor(dt))
    fixed = bench.ours(bench.model("fixed", f"dt = {dt}"), dt)
    row(f"dualcable, backward Euler, dt {dt:g}, cold", fixed)
    return best


def _whole_processes(bench: _Bench, report: Report, atol: float, warm: tuple[float, float]) -> None:
    runner = bench.runner
    report.heading("The layer 5 cell, whole process, with our default settings")
    report.columns("simulator", "sweeps", "seconds", "CPU seconds")
    amplitudes = SWEEP_AMPLITUDES[:2] if runner.smoke else SWEEP_AMPLITUDES
    seconds = []
    for model, sweeps, repeats in (
        (bench.default, 1, 3),
        (bench.model("sweeps", sweeps=amplitudes), len(amplitudes), 1),
    ):
        for name, command in {
            "dualcable": runner.run_command(model, "--no-sensitivities"),
            "dualcable, 20 sensitivities": runner.run_command(model),
            "NEURON, CVODE": bench.neuron_command(model, "cvode", atol, 1),
        }.items():
            run = runner.fastest(command, repeats)
            report.row(name, sweeps, run.seconds, run.cpu_seconds)
            seconds.append(run.seconds)
    one_plain, _, _, plain, full, neuron = seconds
    # The warm figure is of one run, which a given tolerance asks for.
    one_full = runner.fastest(runner.run_command(bench.adaptive(1e-3)), 3).seconds
    report.at_most("layer 5, ten sweeps: of CVODE's time", 0.33, plain / neuron)
    report.at_most(
        "layer 5, ten sweeps, 20 sensitivities with their error: of CVODE's time for none",
        0.8,
        full / neuron,
    )
    report.at_most("layer 5: start-up and compilation", 1, one_plain - warm[0], "s")
    report.at_most(
        "layer 5, 20 sensitivities: start-up and compilation", 1.5, one_full - warm[1], "s"
    )
