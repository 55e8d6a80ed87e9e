"""Times the Python package: beside Myokit, beside CVODE on a small cell, and its start."""

import json
import os
import shutil
import sys
from pathlib import Path
from typing import Any

from speed.report import Report
from speed.runner import ROOT, Runner


def _install(runner: Runner) -> Path:
    site = runner.folder / "site"
    shutil.rmtree(site, ignore_errors=True)
    pip: list[object] = [sys.executable, "-m", "pip", "install", "--no-deps", "--target", site]
    runner.process([*pip, ROOT / "python"])
    return site


def package(runner: Runner, report: Report) -> None:
    site = _install(runner)
    _patch(runner, report, site)
    _small_cell(runner, report, site)
    _start(runner, report, site)


def _beside(runner: Runner, site: Path, peer: str, model: Path, folder: Path) -> Any:
    command: list[object] = [sys.executable, "-m", f"speed.with_{peer}", model]
    path = os.pathsep.join([str(site), os.environ["PYTHONPATH"]])
    done = runner.process([*command, 0.01 if runner.smoke else 4], None, folder, PYTHONPATH=path)
    return json.loads((done.output or "").splitlines()[-1])


def _small_cell(runner: Runner, report: Report, site: Path) -> None:
    folder = runner.folder / "small"
    folder.mkdir(exist_ok=True)
    shutil.copy(ROOT / "examples" / "slow_k.mod", folder)
    runner.tool("nrnivmodl", folder=folder)
    found = _beside(runner, site, "cvode", ROOT / "examples" / "neuron" / "cell.hoc", folder)
    report.heading("The example cell from NEURON, warm, from Python, with spikes to 0.1 ms")
    report.columns("simulator", "tolerance", "seconds")
    report.row("dualcable", *found["ours"])
    report.row("NEURON, CVODE", *found["cvode"])
    report.at_most("a small cell: of CVODE's time", 0.5, found["ours"][1] / found["cvode"][1])


def _patch(runner: Runner, report: Report, site: Path) -> None:
    found = _beside(runner, site, "myokit", runner.reference / "herg", runner.folder)
    report.heading("hERG sampled at 10 kHz, warm, from Python, with an error of 1e-4")
    report.columns("simulator", "tolerance", "seconds")
    names = {"plain": "dualcable", "full": "dualcable, 9 sensitivities", "myokit": "Myokit"}
    for key, name in names.items():
        report.row(name, *found[key])
    myokit = found["myokit"][1]
    report.at_most("hERG: of Myokit's time", 0.33, found["plain"][1] / myokit)
    report.at_most("hERG, 9 sensitivities: of Myokit's time", 1, found["full"][1] / myokit)


def _start(runner: Runner, report: Report, site: Path) -> None:
    model = runner.model("axon", smoke=3)
    launcher = runner.run_command(model)
    commands: dict[str, list[object]] = {
        "the launcher": launcher,
        "the command from pip": [sys.executable, "-m", "dualcable", *launcher[1:]],
        "the package": [
            sys.executable,
            "-c",
            f"import dualcable as d; d.load({str(model)!r}).run()",
        ],
    }
    report.heading("A cold run of `axon`, whole process")
    report.columns("started by", "seconds")
    times = []
    for name, command in commands.items():
        # The first makes the archive of classes.
        runs = [runner.process(command, PYTHONPATH=str(site)) for _ in range(5)]
        times.append(min(run.seconds for run in runs))
        report.row(name, times[-1])
    report.at_most("the command from pip: of the launcher's time", 1.1, times[1] / times[0])
    report.at_most("the package: of the launcher's time", 1.1, times[2] / times[0])
