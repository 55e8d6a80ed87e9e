"""Runs the suite over seeds, and prints a table. It goes on from the fits that it finds."""

import argparse
import json
import math
import os
import shlex
import statistics
import subprocess
import sys
from dataclasses import asdict, dataclass
from pathlib import Path

from fits.problems import Problem, suite

_ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Trial:
    figure: float
    simulations: int
    cpu_seconds: float
    """Of the whole process, with Java's start and its compilers."""


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="benchmarks/run fits", description=__doc__)
    parser.add_argument("problems", nargs="*", help="all by default")
    parser.add_argument("--quick", action="store_true", help="the cheap problems, on 3 seeds")
    parser.add_argument("--seeds", help="a range, such as 1-10, which is the default")
    parser.add_argument("--threads", default="1")
    parser.add_argument("--command", help="another build's command line, to compare with")
    parser.add_argument("--label", default="this", help="the folder for that build's results")
    parser.add_argument("--bluepyopt", type=Path, help="a checkout, for l5pc and thalamus")
    return parser.parse_args()


def _fit(command: list[str], problem: Problem, inputs: Path, out: Path, seed: int) -> Trial:
    saved = out / "trial.json"
    if saved.exists():
        return Trial(**json.loads(saved.read_text()))
    inputs.mkdir(parents=True, exist_ok=True)
    out.mkdir(parents=True, exist_ok=True)
    arguments = [
        *command,
        *map(str, problem.arguments(inputs, seed)),
        f"--seed={seed}",
        f"--out={out}",
    ]
    with (out / "log.txt").open("w") as log:
        _, status, usage = os.wait4(subprocess.Popen(arguments, stdout=log, stderr=log).pid, 0)
    seconds = usage.ru_utime + usage.ru_stime
    if status != 0:
        print(f"{problem.name}, seed {seed}, failed: see {out / 'log.txt'}", file=sys.stderr)
        return Trial(math.inf, 0, seconds)
    result = json.loads((out / "result.json").read_text())
    trial = Trial(problem.figure(result, out), result["simulations"], seconds)
    saved.write_text(json.dumps(asdict(trial)))
    return trial


def _row(problem: Problem, trials: list[Trial]) -> str:
    successes = sum(trial.figure < problem.limit for trial in trials)
    seconds = sum(trial.cpu_seconds for trial in trials)
    cells = [
        problem.name,
        f"{problem.measure} < {problem.limit:g}",
        f"{successes} of {len(trials)}",
        ", ".join(f"{trial.figure:.4g}" for trial in trials),
        f"{statistics.median(trial.simulations for trial in trials):.0f}",
        f"{seconds / successes:.0f}" if successes else f"over {seconds:.0f}",
    ]
    return "| " + " | ".join(cells) + " |"


def main() -> None:
    given = _arguments()
    own = shlex.split(os.environ.get("BENCHMARK_COMMAND", shlex.quote(str(_ROOT / "dualcable"))))
    out = Path(os.environ["BENCHMARK_OUT"]) / "fits"
    problems = suite(
        Path(os.environ["BENCHMARK_REFERENCE"]).parent,
        given.bluepyopt,
        lambda *more: subprocess.run([*own, *map(str, more)], check=True, capture_output=True),
    )
    if unknown := set(given.problems) - {problem.name for problem in problems}:
        known = ", ".join(problem.name for problem in problems)
        sys.exit(f"error: no problem is called {min(unknown)}; there are {known}")
    ends = [int(end) for end in (given.seeds or ("1-3" if given.quick else "1-10")).split("-")]
    command = [
        *(shlex.split(given.command) if given.command else own),
        "fit",
        f"--threads={given.threads}",
    ]
    print("| problem | succeeds if | seeds | each seed | median simulations | CPU s to success |")
    print("|---" * 6 + "|")
    for problem in problems:
        if problem.name in given.problems or not (
            given.problems or (given.quick and not problem.is_quick)
        ):
            names = {seed: f"{problem.name}-{seed}" for seed in range(ends[0], ends[-1] + 1)}
            trials = [
                _fit(command, problem, out / "inputs" / name, out / given.label / name, seed)
                for seed, name in names.items()
            ]
            print(_row(problem, trials), flush=True)


main()
