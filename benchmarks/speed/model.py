"""Reads as much of the model file format as the benchmarks' models use."""

import csv
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from speed.geometry import Section, read_frusta

SPIKE_THRESHOLD = -10
"""A spike is the soma's rise through this, in mV."""

Quantity = float | str
"""A number, or the name of a parameter or constant."""


@dataclass(frozen=True)
class Paint:
    region: str
    mechanism: str
    values: dict[str, Quantity]

    def covers(self, section: Section) -> bool:
        return self.region in ("all", section.region, section.name)


@dataclass(frozen=True)
class Step:
    place: tuple[str, float]
    start: float
    duration: float
    amplitude: Quantity


@dataclass(frozen=True)
class Sweep:
    constants: dict[str, float]
    target: list[float]


class Model:
    """One cell at 6.3 degrees C, with current steps, and the voltage at its first probe."""

    def __init__(self, path: Path) -> None:
        file = tomllib.loads(path.read_text())
        (cell,) = file["cell"]
        stated = {
            name: entry if isinstance(entry, dict) else {"value": entry}
            for name, entry in file["parameters"].items()
        }
        self.parameters = {name: float(entry["value"]) for name, entry in stated.items()}
        self.bounds = {name: (e["min"], e["max"]) for name, e in stated.items() if "min" in e}
        self.constants: dict[str, float] = file.get("constants", {})
        self.sections = _sections(cell, path.parent)
        self.cm: Quantity = cell["cm"]
        self.ra: Quantity = cell["ra"]
        self.v_init = float(cell["v_init"])
        self.reversal: dict[str, Quantity] = {"na": 50, "k": -77} | cell.get("reversal", {})
        self.paints = [Paint(p.pop("region"), p.pop("mechanism"), p) for p in cell["paint"]]
        self.steps = [
            Step(
                self._place(s["at"]),
                value(s["start"], self.parameters),
                s["duration"],
                s["amplitude"],
            )
            for s in file.get("stimulus", [])
        ]
        self.probe = self._place(next(iter(file["probes"].values())).removesuffix(".v"))
        self.duration = float(file["run"]["duration"])
        self.dt = float(file["run"]["dt"])
        self.sample_interval = float(file["run"]["sample_interval"])
        self.samples = round(self.duration / self.sample_interval) + 1
        self.sweeps = [
            Sweep(self.constants | s.get("set", {}), _target(s, path.parent)[: self.samples])
            for s in file.get("sweep", [])
        ] or [Sweep(self.constants, [])]

    def _place(self, text: str) -> tuple[str, float]:
        if text == "sample(1)":
            return self.sections[0].name, 0
        match = re.fullmatch(r"(\w+)\(([\d.]+)\)", text)
        if match is None or match[1] == "sample":
            raise ValueError(f"the benchmarks cannot place {text}")
        return match[1], float(match[2])


def value(quantity: Quantity, values: dict[str, float]) -> float:
    return values[quantity] if isinstance(quantity, str) else quantity


def compartment_at(section: Section, x: float) -> int:
    return min(int(x * section.compartments), section.compartments - 1)


def _sections(cell: dict[str, Any], folder: Path) -> list[Section]:
    if "morphology" in cell:
        return read_frusta(folder / cell["morphology"], cell["max_compartment_length"])
    return [
        Section(
            s["name"],
            s.get("region", s["name"]),
            s.get("parent"),
            [(0, 0, 0, s["diameter"]), (s["length"], 0, 0, s["diameter"])],
            s.get("compartments", 1),
        )
        for s in cell["sections"]
    ]


def _target(sweep: dict[str, Any], folder: Path) -> list[float]:
    (target,) = sweep["targets"]
    with (folder / target["file"]).open(newline="") as file:
        return [float(row[target["column"]]) for row in csv.DictReader(file)]
