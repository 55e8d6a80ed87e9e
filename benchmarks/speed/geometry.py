"""The shape of a cell, in the terms that the other simulators are built from. Sizes are in um."""

import math
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

Point = tuple[float, float, float, float]
"""x, y, z and the diameter."""

SWC_REGIONS = {1: "soma", 2: "axon", 3: "dend", 4: "apic"}


@dataclass
class Section:
    """An unbranched run of cones. It starts at its parent's far end, or else at the origin."""

    name: str
    region: str
    parent: str | None
    points: list[Point] = field(default_factory=list)
    compartments: int = 1

    @property
    def length(self) -> float:
        return sum(math.dist(a[:3], b[:3]) for a, b in pairwise(self.points))

    def area_and_load(self, start: float, end: float) -> tuple[float, float]:
        """Between two arc lengths: the membrane area, and the integral of dx / cross-section."""
        area = load = arc = 0.0
        for a, b in pairwise(self.points):
            length = math.dist(a[:3], b[:3])
            left, right = max(start - arc, 0), min(end - arc, length)
            arc += length
            if right > left:
                r0, r1 = ((a[3] + (b[3] - a[3]) * x / length) / 2 for x in (left, right))
                area += math.pi * (r0 + r1) * math.hypot(right - left, r1 - r0)
                load += (right - left) / (math.pi * r0 * r1)
        return area, load


def read_frusta(path: Path, longest_compartment: float) -> list[Section]:
    """Reads an SWC file whose parents come first, joining each sample to its parent by a cone."""
    lines = (line.partition("#")[0].split() for line in path.read_text().splitlines())
    rows = {row[0]: row for row in lines if row}
    children = Counter(row[6] for row in rows.values())
    holders: dict[str, Section] = {}
    sections: list[Section] = []
    for sample, row in rows.items():
        if (parent := rows.get(row[6])) is None:
            continue
        section = holders.get(parent[0])
        if section is None or children[parent[0]] > 1 or parent[1] != row[1]:
            above = section.name if section else None
            section = Section(f"s{sample}", SWC_REGIONS[int(row[1])], above, [_point(parent)])
            sections.append(section)
        section.points.append(_point(row))
        holders[sample] = section
    for section in sections:
        section.compartments = math.ceil(section.length / longest_compartment) | 1
    return sections


def _point(row: list[str]) -> Point:
    return float(row[2]), float(row[3]), float(row[4]), 2 * float(row[5])
