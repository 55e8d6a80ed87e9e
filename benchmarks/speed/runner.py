"""Starts the processes that are measured, one at a time."""

import json
import os
import resource
import shlex
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from speed import model_files

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = "org.dualcable.benchmarks.speed"

ONE_THREAD = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "NPROC": "1",
    "XLA_FLAGS": "--xla_cpu_multi_thread_eigen=false intra_op_parallelism_threads=1",
    "JAX_PLATFORMS": "cpu",
    "NEURON_MODULE_OPTIONS": "-nogui",
}


class BenchmarkError(Exception):
    """A process failed, or two simulators do not agree."""


@dataclass(frozen=True)
class Process:
    seconds: float
    cpu_seconds: float
    output: str | None
    """None if it was cut off."""


@dataclass(frozen=True)
class Warm:
    seconds: float
    bytes_allocated: float


@dataclass(frozen=True)
class Runner:
    reference: Path
    folder: Path
    java: list[str]
    """The command with the launcher's flags and the class path. JMH's forks inherit both."""
    smoke: bool
    long_fits: bool

    def model(self, name: str, duration: float | None = None, *, smoke: float) -> Path:
        """A reference model as it is or with another duration; `smoke` is that of a smoke run."""
        source = self.reference / name / "model.toml"
        wanted = smoke if self.smoke else duration
        return source if wanted is None else model_files.shortened(source, wanted, self.folder)

    def tree(self, branches: int, parameters: int, duration: float) -> Path:
        wanted = max(1, duration // 50) if self.smoke else duration
        return model_files.tree(branches, parameters, wanted, self.folder)

    def sweeps(self, count: int, duration: float) -> Path:
        tree = self.tree(model_files.SPEED_TREE_BRANCHES, 16, duration)
        return model_files.swept(tree, count)

    def ours(self, task: str, *arguments: object) -> Any:
        return self.answer([*self.java, f"{PACKAGE}.Worker", task, *arguments])

    def peer(self, name: str, task: str, *arguments: object) -> Any:
        return self.answer(self.peer_command(name, task, *arguments))

    def peer_command(self, name: str, task: str, *arguments: object) -> list[object]:
        return [sys.executable, "-m", f"speed.with_{name.lower()}", task, *arguments]

    def run_command(self, model: Path, *options: object, threads: int = 1) -> list[object]:
        out = self.folder / f"run-{threads}"
        return [ROOT / "dualcable", "run", model, "--out", out, "--threads", threads, *options]

    def traces(self, threads: int) -> list[bytes]:
        """What the last run_command with so many threads wrote."""
        out = self.folder / f"run-{threads}"
        sweeps = json.loads((out / "summary.json").read_text())["sweeps"]
        return [(out / sweep["traces_file"]).read_bytes() for sweep in sweeps]

    def jmh(self, benchmark: str, *, forks: int = 1, **parameters: object) -> Warm:
        """The time of one call in the best iteration, as peers get their best run."""
        results = self.folder / "jmh.json"
        rounds = "-wi 1 -w 50ms -i 1 -r 50ms" if self.smoke else "-wi 8 -w 500ms -i 4 -r 500ms"
        command: list[object] = [*self.java, "org.openjdk.jmh.Main", f"{benchmark}$"]
        command += f"{rounds} -foe true -bm avgt -tu s -prof gc -rf json".split()
        command += ["-f", 1 if self.smoke else forks]
        for name, value in parameters.items():
            command += ["-p", f"{name}={value}"]
        self.process([*command, "-rff", results])
        (result,) = json.loads(results.read_text())
        allocated = result["secondaryMetrics"]["gc.alloc.rate.norm"]["score"]
        return Warm(min(map(min, result["primaryMetric"]["rawData"])), allocated)

    def fastest(self, command: list[object], repeats: int) -> Process:
        runs = [self.process(command) for _ in range(1 if self.smoke else repeats)]
        return min(runs, key=lambda run: run.seconds)

    def process(
        self,
        command: list[object],
        cap: float | None = None,
        folder: Path | None = None,
        **environment: str,
    ) -> Process:
        words = [str(word) for word in command]
        cpu, start = _children_cpu_seconds(), time.perf_counter()
        try:
            done = subprocess.run(
                words,
                cwd=folder or self.folder,
                env=os.environ | ONE_THREAD | environment,
                timeout=cap,
                capture_output=True,
                text=True,
                check=False,
            )
        except subprocess.TimeoutExpired:
            done = None
        if done and done.returncode:
            raise BenchmarkError(f"{shlex.join(words)} failed:\n{done.stdout}{done.stderr}")
        seconds = time.perf_counter() - start
        return Process(seconds, _children_cpu_seconds() - cpu, done.stdout if done else None)

    def compile_olive_mechanisms(self) -> None:
        """NEURON loads them from the working folder, and they are only rebuilt when they change."""
        self.tool("nrnivmodl", Path(__file__).parent / "olive", folder=self.folder)

    def tool(self, name: str, *arguments: object, folder: Path) -> None:
        """Runs a peer's tool. Those beside this interpreter come first."""
        path = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
        self.process([shutil.which(name, path=path) or name, *arguments], None, folder, PATH=path)

    def answer(self, command: list[object]) -> Any:
        return json.loads((self.process(command).output or "").splitlines()[-1])


def _children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
