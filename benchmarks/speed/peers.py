"""The parts that simulate beside other simulators."""

from itertools import chain
from pathlib import Path
from typing import Any

from speed import model_files
from speed.model import Model
from speed.model_files import SPEED_TREE_BRANCHES
from speed.report import Report, figure
from speed.runner import Runner

WARM_DURATION = 50
"""In ms, for both sides of a comparison with Jaxley's derivatives."""

CROSSOVER_PARAMETERS = [16, 64, 128, 256, 512, 1024, 2048]


def process(runner: Runner, report: Report) -> None:
    report.heading("speed-tree, whole process")
    brief = runner.model("speed-tree", WARM_DURATION, smoke=WARM_DURATION)
    expected = runner.ours("trace", brief)["trace"]
    report.agree_with_neuron(expected, runner.peer("NEURON", "both_traces", brief))
    for peer in ("Arbor", "Jaxley"):
        report.agree(f"{peer}'s trace", expected, runner.peer(peer, "trace", brief)["trace"])
    model = runner.model("speed-tree", smoke=10)
    report.columns("simulator", "seconds", "CPU seconds")
    seconds = {}
    for name, command in {
        "dualcable": runner.run_command(model, "--no-sensitivities"),
        "dualcable, 16 sensitivities": runner.run_command(model),
        "NEURON": runner.peer_command("NEURON", "trace", model),
        "Arbor": runner.peer_command("Arbor", "trace", model),
    }.items():
        run = runner.fastest(command, 2)
        report.row(name, run.seconds, run.cpu_seconds)
        seconds[name] = run.seconds
    plain = seconds["dualcable"]
    cap = 1 if runner.smoke else 2 * max(seconds.values())
    jaxley = runner.process(runner.peer_command("Jaxley", "trace", model), cap)
    capped = jaxley.output is None
    report.row("Jaxley, cut off" if capped else "Jaxley", jaxley.seconds, jaxley.cpu_seconds)
    work = "speed-tree, whole process"
    report.at_least(f"{work}: as fast as NEURON", 4, seconds["NEURON"] / plain)
    report.at_least(f"{work}: as fast as Arbor", 1, seconds["Arbor"] / plain)
    report.at_least(f"{work}: as fast as Jaxley", 1, jaxley.seconds / plain, capped=capped)
    ratio = seconds["NEURON"] / seconds["dualcable, 16 sensitivities"]
    report.at_least(f"{work}, 16 sensitivities: as fast as NEURON with none", 1, ratio)


def jaxley(runner: Runner, report: Report) -> None:
    model = runner.model("speed-tree", WARM_DURATION, smoke=5)
    report.heading(f"Derivatives of speed-tree over {Model(model).duration:g} ms, warm")
    ours = runner.ours("derivatives", model, "COMPILED")
    gradients = runner.peer("Jaxley", "derivatives", model)
    jacobian = gradients.pop("jacobian")
    theirs = _scaled(model, jacobian["result"])
    report.agree("Jaxley's Jacobian", _scaled(model, ours["jacobian"]), theirs, about_mean=False)
    for mode, answer in gradients.items():
        _check_gradient(report, f"Jaxley's {mode} gradient", model, ours, answer)
    report.columns("work", "simulator", "seconds", "seconds to compile")
    trace = runner.jmh("ModelBenchmark.trace", forks=3, model=model).seconds
    report.row("Jacobian", "dualcable", trace, "")
    report.row("Jacobian", "Jaxley, forward", jacobian["seconds"], jacobian["compile"])
    gradient = runner.jmh("ModelBenchmark.gradient", forks=3, model=model).seconds
    report.row("gradient", "dualcable", gradient, "")
    for mode, answer in gradients.items():
        report.row("gradient", f"Jaxley, {mode}", answer["seconds"], answer["compile"])
    best = min(answer["seconds"] for answer in gradients.values())
    report.at_least("Jacobian, 16 parameters: as fast as Jaxley", 10, jacobian["seconds"] / trace)
    report.at_least("gradient, 16 parameters: as fast as Jaxley", 3, best / gradient)
    mode = min(("reverse", "checkpointed reverse"), key=lambda name: gradients[name]["seconds"])
    _crossover(runner, report, mode, gradients[mode]["seconds"], gradient)


def _crossover(runner: Runner, report: Report, mode: str, theirs: float, first: float) -> None:
    """Reverse mode costs about the same at any count, so it is measured again only at the last."""
    report.heading(f"The gradient by the number of parameters, against Jaxley's {mode} mode")
    duration = 5 if runner.smoke else WARM_DURATION
    ours = {CROSSOVER_PARAMETERS[0]: first}
    jaxley = {CROSSOVER_PARAMETERS[0]: theirs}
    counts = [256] if runner.smoke else CROSSOVER_PARAMETERS[1:]
    for count in counts:
        model = model_files.tree(SPEED_TREE_BRANCHES, count, duration, runner.folder)
        ours[count] = runner.jmh("ModelBenchmark.gradient", model=model).seconds
        if ours[count] > theirs or count == counts[-1]:
            answer = runner.peer("Jaxley", "gradient", model, mode)
            expected = runner.ours("derivatives", model, "COMPILED")
            _check_gradient(report, f"Jaxley's gradient by {count}", model, expected, answer)
            theirs = jaxley[count] = answer["seconds"]
            if ours[count] > theirs:
                break
    report.columns("parameters", "dualcable, seconds", "Jaxley, seconds")
    for count, seconds in ours.items():
        report.row(count, seconds, jaxley.get(count, ""))
    leads = {count: jaxley.get(count, theirs) - seconds for count, seconds in ours.items()}
    print("\n" + _overtaking(leads), flush=True)


def _overtaking(leads: dict[int, float]) -> str:
    """From the seconds by which we are ahead at each number of parameters."""
    ahead = [count for count, lead in leads.items() if lead >= 0]
    if not ahead:
        return f"Reverse mode is ahead from {min(leads)} parameters, the fewest tried."
    low = max(ahead)
    if low == max(leads):
        return f"Reverse mode does not overtake dualcable up to {low} parameters."
    high = min(count for count in leads if count > low)
    count = low + (high - low) * leads[low] / (leads[low] - leads[high])
    return f"Reverse mode overtakes dualcable at about {figure(round(count, -1))} parameters."


def _check_gradient(report: Report, what: str, model: Path, ours: Any, theirs: Any) -> None:
    expected, actual = ([[x] for x in slopes] for slopes in (ours["gradient"], theirs["result"]))
    report.agree(what, _scaled(model, expected), _scaled(model, actual), about_mean=False)


def _scaled(model: Path, rows: list[list[float]]) -> list[float]:
    """Derivatives by relative changes, so that no parameter's unit hides another's error."""
    pairs = zip(Model(model).parameters.values(), rows, strict=True)
    return list(chain.from_iterable((size * x for x in row) for size, row in pairs))


def homeostasis(runner: Runner, report: Report) -> None:
    report.heading("The homeostatic cell, warm")
    brief = model_files.one_compartment(WARM_DURATION, runner.folder)
    expected = runner.ours("trace", brief)["trace"]
    report.agree_with_neuron(expected, runner.peer("NEURON", "both_traces", brief))
    model = model_files.one_compartment(100 if runner.smoke else 20_000, runner.folder)
    steps = Model(model).duration / Model(model).dt
    report.columns("work", "ns per cell and step")
    neuron = runner.peer("NEURON", "warm", model)["seconds"] / steps
    report.row("NEURON, one plain hh compartment", 1e9 * neuron)
    one = runner.jmh("HomeostasisBenchmark.step", cells=1).seconds
    report.row("one homeostatic cell", 1e9 * one)
    many = runner.jmh("HomeostasisBenchmark.step", cells=1000).seconds / 1000
    report.row("1,000 homeostatic cells", 1e9 * many)
    report.at_least("the homeostatic cell: as fast as plain hh in NEURON", 1, neuron / one)
    report.at_most("1,000 homeostatic cells: cost per cell, against one alone", 0.25, many / one)
