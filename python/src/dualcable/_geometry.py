"""A cell as straight pieces in a plane, for drawing."""

from collections import Counter
from dataclasses import dataclass
from math import cos, radians, sin

import numpy as np

from dualcable._engine import Array, Java

# The angle between sister sections that have no points of their own.
FAN = radians(35)


@dataclass(frozen=True, eq=False)
class Outline:
    """One unbranched cable: x, y and the diameter at each point, in um."""

    region: str
    points: Array


def outlines(model: Java, cell: Java) -> list[Outline]:
    """Reconstructions keep their x and y. Other sections fan out from their parents."""
    placed: dict[str, Outline] = {}
    if cell.morphology().isPresent():
        for branch in cell.morphology().get().branches():
            placed[str(branch.name())] = Outline(str(branch.region()), _points(branch))
    waiting = list(cell.sections())
    sisters = Counter(_joint(section) for section in waiting)
    ranks: Counter[tuple[str | None, float]] = Counter()
    while waiting:
        # The solver names a parent that is missing; here its child is drawn as a root.
        ready = [each for each in waiting if _joint(each)[0] in (None, *placed)] or waiting[:1]
        for section in ready:
            joint = _joint(section)
            turn = (ranks[joint] - (sisters[joint] - 1) / 2) * FAN
            ranks[joint] += 1
            if section.points().isEmpty():
                points = _laid_out(model, section, placed.get(joint[0] or ""), turn)
            else:
                points = _points(section)
            placed[str(section.name())] = Outline(str(section.region()), points)
        waiting = [each for each in waiting if str(each.name()) not in placed]
    return list(placed.values())


def _joint(section: Java) -> tuple[str | None, float]:
    parent = section.parent().orElse(None)
    return None if parent is None else str(parent), float(section.parentX())


def _points(cable: Java) -> Array:
    return np.array([(p.x(), p.y(), p.diameter()) for p in cable.points()], dtype=np.float64)


def _laid_out(model: Java, section: Java, parent: Outline | None, turn: float) -> Array:
    def number(quantity: Java) -> float:
        return float(quantity.value(lambda name: model.value(name)))

    start, angle = np.zeros(2), 0.0
    if parent is not None:
        x = float(section.parentX())
        first, last = parent.points[0, :2], parent.points[-1, :2]
        start = first + x * (last - first)
        # Onward from the far end, backward from the near one, and sideways from between them.
        angle = (
            float(np.arctan2(*(last - first)[::-1])) + radians({1.0: 0, 0.0: 180}.get(x, 90)) + turn
        )
    diameters = [number(each) for each in section.diameters()]
    if len(diameters) < 2:
        end = section.endDiameter().orElse(section.diameter())
        diameters = [number(section.diameter()), number(end)]
    along = np.linspace(0, number(section.length()), len(diameters))
    return np.column_stack([start + np.outer(along, [cos(angle), sin(angle)]), diameters])
