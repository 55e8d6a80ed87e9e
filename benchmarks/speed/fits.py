"""The time that each optimiser takes to the same error on the reference fits."""

from pathlib import Path
from typing import Any

from speed.report import Report
from speed.runner import Runner

GOALS = {"fit-spiking": 0.6, "fit-olive": 0.2}
"""RMS errors in mV. The spiking target holds 0.5 mV of noise."""

OWN_TARGET, NEURON_TARGET = 10, 100
OUR_CAP, OWN_CAP, NEURON_CAP, JAXLEY_CAP = 60.0, 30.0, 45.0, 15.0
"""In seconds."""


def fit(runner: Runner, report: Report) -> None:
    runner.compile_olive_mechanisms()
    for name, goal in GOALS.items():
        report.heading(f"{name}: time to an RMS error of {goal} mV")
        _race(runner, report, name, runner.model(name, smoke=30), goal)


def _race(runner: Runner, report: Report, name: str, model: Path, goal: float) -> None:
    expected = runner.ours("trace", model)["trace"]
    report.agree_with_neuron(expected, runner.peer("NEURON", "both_traces", model))
    adam = runner.peer("Jaxley", "fit", model, goal, 1 if runner.smoke else JAXLEY_CAP)
    report.agree("Jaxley's trace", expected, adam["trace"])
    report.columns("method", "seconds", "evaluations", "best RMS error, mV", "")

    def show(method: str, answer: Any) -> bool:
        capped = not answer["rms"] <= goal
        outcome = "not reached" if capped else "reached"
        report.row(method, answer["seconds"], answer["evaluations"], answer["rms"], outcome)
        return capped

    def cap(target: float, usual: float) -> float:
        """Just past what decides the target, unless that takes too long."""
        deciding: float = 1.1 * target * ours["seconds"]
        return 1 if runner.smoke else deciding if runner.long_fits else min(deciding, usual)

    ours = runner.ours("fit", model, "auto", goal, 3 if runner.smoke else OUR_CAP)
    failed = show("dualcable's default", ours)
    own = runner.ours("fit", model, "cma-es", goal, cap(OWN_TARGET, OWN_CAP))
    races = [("CMA-ES on our engine", OWN_TARGET, own, show("CMA-ES on our engine", own))]
    neuron = runner.peer("NEURON", "fit", model, goal, cap(NEURON_TARGET, NEURON_CAP))
    races.append(("CMA-ES on NEURON", NEURON_TARGET, neuron, show("CMA-ES on NEURON", neuron)))
    show(f"Adam on Jaxley, after {adam['compile']:.0f} s of compiling", adam)
    for method, target, answer, capped in races:
        work = f"{name}: as fast as {method}"
        if failed:
            report.target(work, f"at least {target} times", "we did not reach the error", False)
        else:
            report.at_least(work, target, answer["seconds"] / ours["seconds"], capped=capped)
