"""The exported circuit, and what a run needs whichever simulator takes it.

Units are ms, mV, nA, uS and nF.
"""

from __future__ import annotations

import csv
import hashlib
import json
import math
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent

# Times closer than this fraction of a step to a step's edge count as on it.
TIE = 1e-6

CAVEAT = (
    "the sensitivities are the exact derivative of fixed steps. On a train of spikes that can be"
    " far from the derivative of the model; compare with dualcable run on adaptive steps"
)

# The index of a cell, and that of a node in it.
Address = tuple[int, int]


class Node(NamedTuple):
    place: str
    parent: int
    capacitance: float
    conductance: float


class Cell(NamedTuple):
    """A tree of nodes. With a series, one node whose voltage at each step is given."""

    name: str
    voltage: float
    nodes: list[Node]
    series: list[float]


class Mechanism(NamedTuple):
    """It reads its peer's voltage as v_peer, and further voltages as signals."""

    name: str
    at: Address
    peer: Address
    values: dict[str, float]
    signals: list[Address]


class Column(NamedTuple):
    """The output has the value of the model's step n after the host's step n + lag."""

    name: str
    mechanism: int
    output: str
    lag: int


def as_text(name: str) -> str:
    """What a spreadsheet would run as a formula gets an apostrophe before it."""
    return "'" + name if name.startswith(tuple("=+-@\t\r")) else name


class Circuit:
    def __init__(self) -> None:
        data = json.loads((HERE / "circuit.json").read_text(encoding="utf-8"))
        if data["format"] != 1:
            sys.exit(f"circuit.json has format {data['format']}, and this script reads 1")
        self.dt: float = data["dt"]
        self.settling_steps: int = data["settling_steps"]
        self.duration: float = data["duration"]
        self.sample_interval: float = data["sample_interval"]
        self.files: list[str] = data["files"]
        self.columns = [Column(**column) for column in data["columns"]]
        self.cells = [
            Cell(c["name"], c["voltage"], [Node(*n) for n in c["nodes"]], c["series"])
            for c in data["cells"]
        ]
        self.mechanisms = [
            Mechanism(
                m["name"],
                tuple(m["at"]),
                tuple(m["peer"]),
                m["values"],
                [tuple(signal) for signal in m["signals"]],
            )
            for m in data["mechanisms"]
        ]
        # The model's steps that the samples need, in order.
        self.steps = sorted(
            {
                step - back
                for _, step, earlier in self.samples()
                for back in range(2 if earlier else 1)
            }
        )

    def samples(self) -> Iterator[tuple[float, int, float]]:
        """Each sample's time, the first step from then on, and the weight of the step before."""
        last = math.ceil(self.duration / self.sample_interval - TIE)
        for index in range(last + 1):
            time = self.duration if index == last else index * self.sample_interval
            step = math.ceil(time / self.dt - TIE)
            earlier = step - time / self.dt
            yield time, self.settling_steps + step, earlier if earlier > TIE else 0.0

    def compile(self, command: Sequence[str], version: str) -> Path:
        """The folder where a simulator's tool has built mod/. It is kept for the next run."""
        sources = [(name, (HERE / name).read_bytes()) for name in self.files]
        digest = hashlib.sha256(repr((sys.prefix, version, command, sources)).encode())
        kept = HERE / "build" / digest.hexdigest()[:16]
        if not (kept / "done").exists():
            # The tools cannot cope with every path that this folder may have.
            with tempfile.TemporaryDirectory() as folder:
                self._build(Path(folder), command)
                shutil.copytree(folder, kept, dirs_exist_ok=True)
            (kept / "done").touch()
        return kept

    def _build(self, folder: Path, command: Sequence[str]) -> None:
        (folder / "mod").mkdir()
        for name in self.files:
            shutil.copyfile(HERE / name, folder / "mod" / name)
        # The tools beside this interpreter come first, whether or not its environment is active.
        beside = [sysconfig.get_path("scripts"), str(Path(sys.executable).parent)]
        path = os.pathsep.join([*beside, *os.get_exec_path()])
        tool = shutil.which(command[0], path=path)
        if tool is None:
            sys.exit(f"{command[0]} was not found; it comes with the simulator")
        print(f"compiling {len(self.files)} mechanisms", file=sys.stderr)
        built = subprocess.run(
            [tool, *command[1:]],
            cwd=folder,
            env={"MAKEFLAGS": f"-j{min(4, os.cpu_count() or 1)}", **os.environ, "PATH": path},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            check=False,
        )
        if built.returncode != 0:
            sys.exit(f"{built.stdout}\n{command[0]} failed")

    def write_traces(self, recorded: Sequence[Sequence[float]]) -> None:
        """Writes traces.csv, whole or not at all, from each column's values at self.steps."""
        partial = HERE / f".traces.{os.getpid()}.csv"
        try:
            with partial.open("w", newline="", encoding="utf-8") as file:
                writer = csv.writer(file, lineterminator="\n")
                writer.writerow(["t", *(as_text(column.name) for column in self.columns)])
                writer.writerows(self._rows(recorded))
            partial.replace(HERE / "traces.csv")
        finally:
            partial.unlink(missing_ok=True)
        if any(column.name.startswith("d(") for column in self.columns):
            print(f"note: {CAVEAT}", file=sys.stderr)
        print(HERE / "traces.csv")

    def _rows(self, recorded: Sequence[Sequence[float]]) -> Iterable[list[str]]:
        positions = {step: position for position, step in enumerate(self.steps)}
        for time, step, earlier in self.samples():
            at = positions[step]
            row = [f"{time:.12g}"]
            for column, values in zip(self.columns, recorded, strict=True):
                value = values[at]
                if earlier:
                    value += earlier * (values[at - 1] - value)
                if not math.isfinite(value):
                    sys.exit(f"the run diverged: {column.name} is {value} at {time:g} ms")
                row.append(f"{value:.12g}")
            yield row
