"""Times the circuit on fixed steps beside Arbor, and with default settings at several sizes."""

import json
import sys
from pathlib import Path

from speed.network.circuit import DT, model_text
from speed.report import Report
from speed.runner import BenchmarkError, Runner

SIZES = (100, 1000, 10_000)


def _model(runner: Runner, name: str, count: int, duration: float, steps: str) -> Path:
    path = runner.folder / f"network-{name}.toml"
    path.write_text(model_text(count, duration, steps))
    return path


def network(runner: Runner, report: Report) -> None:
    count, duration = (60, 20) if runner.smoke else (1000, 100)
    fixed = _model(runner, "fixed", count, duration, f"dt = {DT}")
    sliding = _model(runner, "sliding", count, duration, f"dt = {DT}\nsliding_grid = true")
    arbor = runner.answer([sys.executable, "-m", "speed.network.in_arbor", count, duration])
    spikes = len(runner.ours("spikes", fixed)["spikes"])
    if abs(spikes - arbor["spikes"]) > 0.02 * spikes:
        raise BenchmarkError(f"Arbor fires {arbor['spikes']} spikes, and we fire {spikes}")
    plain = runner.jmh("ModelBenchmark.trace", model=fixed, sensitivities="false").seconds
    full = runner.jmh("ModelBenchmark.trace", model=sliding).seconds
    report.heading(f"{count} somas with 10 inputs each, {duration} ms at dt {DT}, warm")
    report.columns("simulator", "spikes", "seconds")
    report.row("dualcable", spikes, plain)
    report.row("dualcable, 8 sensitivities on the sliding grid", spikes, full)
    report.row("Arbor", arbor["spikes"], arbor["seconds"])
    report.at_most("network: of Arbor's time", 0.67, plain / arbor["seconds"])
    report.at_most("network, 8 sensitivities: of Arbor's time", 4, full / arbor["seconds"])
    _scaling(runner, report, duration)


def _scaling(runner: Runner, report: Report, duration: float) -> None:
    report.heading("That network with default settings: the seconds of `run`, less reading")
    report.columns("cells", "no sensitivities", "8, with their error", "their dt")
    seconds = []
    for count in (50, 60) if runner.smoke else SIZES:
        model = _model(runner, "default", count, duration, "")
        times = []
        for options in (["--no-sensitivities"], []):
            runner.process(runner.run_command(model, *options))
            summary = json.loads((runner.folder / "run-1" / "summary.json").read_text())
            times.append(summary["seconds"])
        report.row(count, *times, summary["dt_ms"])
        seconds.append(times[0])
    report.at_most("default network: ten times the cells", 10, seconds[-1] / seconds[-2])
