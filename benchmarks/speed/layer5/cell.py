"""The layer 5 model file, as the peers are built from it."""

import json
import math
import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from speed.geometry import Section
from speed.layer5.channels import CATALOGUE_NAMES
from speed.model import SPIKE_THRESHOLD


def with_catalogue_channels(source: Path) -> str:
    """The reference file's text, with no mod files and a morphology that is found from anywhere."""
    text = re.sub(r"(?m)^mod_files = .*", "", source.read_text())
    for published, ours in CATALOGUE_NAMES.items():
        text = text.replace(f'"{published}"', f'"{ours}"').replace(f" g{published}bar =", " gbar =")
    return re.sub(
        r'morphology = "([^"]+)"',
        lambda m: f"morphology = {json.dumps(str((source.parent / m[1]).resolve()))}",
        text,
    )


@dataclass(frozen=True)
class Membrane:
    """What is painted on a compartment."""

    cm: float
    mechanisms: dict[str, dict[str, float]]


class Cell:
    """From the model file, and the branches that dualcable read from its morphology."""

    def __init__(self, model: Path, branches: Path) -> None:
        file = tomllib.loads(model.read_text())
        (self._cell,) = file["cell"]
        self._stimuli = file["stimulus"]
        self._values = file["parameters"] | file["constants"]
        self.sweeps: list[dict[str, float]] = [s["set"] for s in file.get("sweep", [{"set": {}}])]
        self.ra: float = self._cell["ra"]
        self.reversal: dict[str, float] = self._cell["reversal"]
        self.duration: float = file["run"]["duration"]
        self.celsius: float = file["run"]["temperature"]
        self.sections: dict[str, Section] = {}
        self.attached_at: dict[str, float] = {}
        for branch in json.loads(branches.read_text())["branches"]:
            points = [(x, y, z, d) for x, y, z, d in branch["points"]]
            section = Section(branch["name"], branch["region"], branch["parent"], points)
            section.compartments = int(
                self._value(self._cell["compartments"], length=section.length)
            )
            self._add(section, branch["x"])
        self.soma = next(iter(self.sections.values()))
        for stub in self._cell["sections"]:
            ends = [(0.0, 0.0, 0.0, stub["diameter"]), (stub["length"], 0.0, 0.0, stub["diameter"])]
            parent = self.soma.name if stub["parent"] == "soma(1)" else stub["parent"]
            self._add(Section(stub["name"], stub["region"], parent, ends, stub["compartments"]), 1)

    def membranes(self, section: Section) -> list[Membrane]:
        size = section.length / section.compartments
        start = self._start(section)
        return [
            self._membrane(section, abs(start + (i + 0.5) * size))
            for i in range(section.compartments)
        ]

    def steps(self, sweep: dict[str, float]) -> list[tuple[float, ...]]:
        """The start, duration and amplitude of each current into the soma."""
        keys = ("start", "duration", "amplitude")
        return [tuple(self._value(s.get(key, 0), **sweep) for key in keys) for s in self._stimuli]

    def _add(self, section: Section, x: float) -> None:
        self.sections[section.name] = section
        self.attached_at[section.name] = x

    def _start(self, section: Section) -> float:
        """The path length from the soma's middle, which is negative for the soma's own start."""
        if section.parent is None:
            return -section.length / 2
        parent = self.sections[section.parent]
        return abs(self._start(parent) + self.attached_at[section.name] * parent.length)

    def _membrane(self, section: Section, distance: float) -> Membrane:
        cm, mechanisms = 1.0, {}
        for paint in self._cell["paint"]:
            regions = [paint["region"]] if isinstance(paint["region"], str) else paint["region"]
            if {"all", section.region} & set(regions):
                cm = paint.get("cm", cm)
                if "mechanism" in paint:
                    mechanisms[paint["mechanism"]] = {
                        key: self._value(quantity, distance=distance)
                        for key, quantity in paint.items()
                        if key not in ("region", "mechanism")
                    }
        return Membrane(cm, mechanisms)

    def _value(self, quantity: Any, **more: float) -> float:
        """The file's expressions are Python's too."""
        names = {"__builtins__": {}, "exp": math.exp, "floor": math.floor}
        return float(eval(str(quantity), names, self._values | more))


def spike_times(times: Sequence[float], voltages: Sequence[float]) -> list[float]:
    return [
        t0 + (t1 - t0) * (SPIKE_THRESHOLD - v0) / (v1 - v0)
        for (t0, v0), (t1, v1) in pairwise(zip(times, voltages, strict=True))
        if v0 < SPIKE_THRESHOLD <= v1
    ]
