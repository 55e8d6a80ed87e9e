"""The sensitivities of a train's spike times by each method, against those of the model."""

import csv
import json
import math
from pathlib import Path

from speed.report import Report
from speed.runner import Runner

Columns = dict[str, list[float]]
START, DRIVE = "d(t)/d(start)", "d(t)/d(drive)"

OURS = {
    "dualcable, dt 0.05": ["dt=0.05"],
    "dualcable, dt 0.025": ["dt=0.025"],
    "dualcable, dt 0.005": ["dt=0.005"],
    "dualcable, dt 0.025, sliding grid": ["dt=0.025", "sliding_grid=true"],
    "dualcable, adaptive, tolerance 1e-2": ["integrator=adaptive", "tolerance=1e-2"],
    "dualcable, adaptive, default tolerance": ["integrator=adaptive"],
    "dualcable, adaptive, tolerance 1e-6": ["integrator=adaptive", "tolerance=1e-6"],
}


def train(runner: Runner, report: Report) -> None:
    report.heading("Sensitivities of the spike times of spike-train")
    source = runner.reference / "spike-train"
    truth = _read(source / "expected_spikes.csv")
    report.columns(
        "method",
        "steps",
        "spikes",
        "last spike, ms",
        "by the start",
        "by the drive, ms/nA",
        "worst column's error",
    )

    def row(name: str, steps: str, found: Columns) -> None:
        errors = [
            math.dist(found[key], wanted) / math.hypot(*wanted)
            for key, wanted in truth.items()
            if key not in ("t", START) and len(found[key]) == len(wanted)
        ]
        by_start = found[START][-1] if START in found else ""
        last = f"{found['t'][-1]:.1f}"
        error = max(errors) if errors else ""
        report.row(name, steps, len(found["t"]), last, by_start, found[DRIVE][-1], error)

    row("the model: NEURON's CVODE, central differences", "", truth)
    for dt in (0.025,) if runner.smoke else (0.05, 0.025):
        model = runner.folder / "train.toml"
        text = (source / "model.toml").read_text()
        model.write_text(
            text.replace("sample_interval = 0.1", f"dt = {dt}\nsample_interval = {dt}")
        )
        found = runner.peer("Jaxley", "spike_slopes", model)
        del found[START]  # Jaxley's stimulus is an array on the grid, with no start to vary.
        row(f"Jaxley, dt {dt}", f"{round(1800 / dt):,}", found)
    for name, keys in OURS.items():
        runner.process(runner.run_command(source / "model.toml", *(f"--set=run.{k}" for k in keys)))
        out = runner.folder / "run-1"
        (sweep,) = json.loads((out / "summary.json").read_text())["sweeps"]
        row(name, f"{sweep['steps']:,}", _read(out / "spike_sensitivities.csv"))


def _read(path: Path) -> Columns:
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))
    return {name: [float(row[name]) for row in rows] for name in rows[0] if name != "cell"}
