"""The sections of a cell or a circuit: their names, their lists and their shape."""

import re
import sys
from collections.abc import Container, Iterable, Iterator
from typing import Any

import numpy as np

from dualcable._engine import Array
from dualcable._neuron.session import Hoc, hoc

# Stands for the node at a section's end, which has no membrane in NEURON. In um.
END_LENGTH = 1e-3
END_DIAMETER = 0.1
# 3-D points that span less than this are one point, in um.
SHORTEST = 1e-6
# The name of the cell that was asked for.
FIRST_CELL = "cell"


def short_name(section: Hoc) -> str:
    """`dend[3]` for `Pyramidal[0].dend[3]`."""
    return str(section.name()).rsplit(".", 1)[-1]


class Tree:
    """The sections of some cells. Everything else refers to them by their index here."""

    def __init__(self, section: Hoc, others: Iterable[Hoc] = ()) -> None:
        """With one section of each cell."""
        self.sections: list[Hoc] = []
        self.names: list[str] = []
        """Each section's, within its cell."""
        self.regions: list[str] = []
        """Each section's own region: the array that it is in."""
        self.cells: dict[str, range] = {}
        self.probed: dict[str, Hoc] = {}
        """The segment of each cell that has its probe and its detector."""
        self.cell_of: list[str] = []
        self._add(FIRST_CELL, section)
        for other in others:
            self._add(_unused(_cell_name(other), {"t", "v", *self.cells}), soma_of(other))
        self.index: dict[Hoc, int] = {each: i for i, each in enumerate(self.sections)}

    def _add(self, cell: str, probed: Hoc) -> None:
        sections = list(probed.wholetree())
        names = _unique_names(sections)
        plain = {*names, "all"}
        arrays = [re.sub(r"\[.*", "", name) for name in names]
        self.cells[cell] = range(len(self.sections), len(self.sections) + len(sections))
        self.probed[cell] = probed(0.5)
        self.sections += sections
        self.names += names
        self.regions += [
            n if array in plain else array for n, array in zip(names, arrays, strict=True)
        ]
        self.cell_of += [cell] * len(sections)

    def is_reversed(self, index: int) -> bool:
        """Whether NEURON joins it by its 1 end. A model's sections start at their parent."""
        return bool(self.sections[index].orientation() == 1)

    def segments(self, index: int) -> list[Hoc]:
        """In the model's order."""
        return list(self.sections[index])[:: -1 if self.is_reversed(index) else 1]

    def place(self, segment: Hoc) -> str:
        cell = f"{self.cell_of[self.index[segment.sec]]}." if len(self.cells) > 1 else ""
        return cell + self._place_in_cell(segment)

    def _place_in_cell(self, segment: Hoc) -> str:
        index, x = self.index[segment.sec], float(segment.x)
        if self.is_reversed(index):
            count = segment.sec.nseg
            x = 1 - (x if x in (0, 1) else (int(x * count) + 0.5) / count)
        return f"{self.names[index]}({int(x) if x in (0, 1) else x!r})"

    def lists(self) -> dict[str, dict[str, frozenset[int]]]:
        """By cell, the section lists of its object, of hoc's top level and of the main script."""
        script = vars(sys.modules["__main__"])
        shared = self._section_lists([*_members(hoc()), *script.items()])
        found: dict[str, dict[str, frozenset[int]]] = {}
        for cell, own in self.cells.items():
            taken = {"all", *(self.names[i] for i in own), *(self.regions[i] for i in own)}
            found[cell] = {}
            for name, listed in (
                self._section_lists(_members(self.sections[own[0]].cell())) + shared
            ):
                if (inside := listed.intersection(own)) and name not in taken:
                    found[cell].setdefault(name, inside)
        return found

    def _section_lists(
        self, members: Iterable[tuple[str, Any]]
    ) -> list[tuple[str, frozenset[int]]]:
        return [
            (name, frozenset(self.index[each] for each in value if each in self.index))
            for name, value in members
            if isinstance(value, type(hoc())) and _is_section_list(value)
        ]

    def shape(self, index: int) -> dict[str, Any]:
        """A section as the model file has it."""
        section = self.sections[index]
        entry: dict[str, Any] = {"name": self.names[index]}
        if self.regions[index] != self.names[index]:
            entry["region"] = self.regions[index]
        if section.parentseg() is not None:
            entry["parent"] = self._place_in_cell(section.parentseg()).removesuffix("(1)")
        entry["compartments"] = section.nseg
        if section.n3d() > 1 and section.L > SHORTEST:
            points = _points(section)
            # NEURON keeps a length that was set, although it then rounds the stretched points.
            traced = np.linalg.norm(np.diff(points[:, :3], axis=0), axis=1).sum()
            if abs(traced - section.L) > 1e-12 * section.L:
                entry["length"] = section.L
            return entry | {"points": ", ".join(map(_spelled, points))}
        if section.n3d() > 1:
            # Points in one place have no resistance, and no membrane but the rings between them.
            area = sum(segment.area() for segment in section)
            diameter = max(END_DIAMETER, area / (np.pi * END_LENGTH))
            return entry | {"length": END_LENGTH, "diameter": diameter}
        diameters = [segment.diam for segment in self.segments(index)]
        return entry | {
            "length": section.L,
            "diameter": diameters[0] if len(set(diameters)) == 1 else diameters,
        }

    def has_spines(self) -> bool:
        """Whether any 3-D point adds the area of a spine."""
        return hoc().getSpineArea() > 0 and any(
            each.spine3d(i) for each in self.sections for i in range(each.n3d())
        )


def _points(section: Hoc) -> Array:
    columns = (section.x3d, section.y3d, section.z3d, section.diam3d)
    return np.array([[column(i) for column in columns] for i in range(section.n3d())])


def _spelled(point: Array) -> str:
    """NEURON holds points in single precision, and so does the model file."""
    return " ".join(str(each).removesuffix(".0") for each in point.astype(np.float32))


def _unique_names(sections: Iterable[Hoc]) -> list[str]:
    names: dict[str, None] = {}
    for section in sections:
        wanted = re.sub(r"[^\w\[\]-]", "_", short_name(section))
        if wanted.startswith("__nrnsec_") or wanted in ("", "all"):
            wanted = "section"
        names[_unused(wanted, names)] = None
    return list(names)


def _unused(wanted: str, taken: Container[str]) -> str:
    name, twin = wanted, 1
    while name in taken:
        twin += 1
        name = f"{wanted}_{twin}"
    return name


def identifier(name: str) -> str:
    """`Pyramidal_0` for `Pyramidal[0]`."""
    return re.sub(r"\W+", "_", name).strip("_")


def _cell_name(section: Hoc) -> str:
    """That of its object, or else of its soma."""
    soma = soma_of(section)
    name = str(soma.name()).rsplit(".", 1)[0]
    if name.startswith(("<", "__nrnsec_")):
        name = FIRST_CELL if soma.cell() is None else type(soma.cell()).__name__
    return identifier(name) or FIRST_CELL


def soma_of(section: Hoc) -> Hoc:
    tree = list(section.wholetree())
    return next((each for each in tree if short_name(each) in ("soma", "soma[0]")), tree[0])


def _members(owner: Any) -> Iterator[tuple[str, Any]]:
    """The attributes that may be section lists. Reading a hoc object's calls nothing."""
    h = hoc()
    if owner is not h and hasattr(owner, "__dict__") and not isinstance(owner, type(h)):
        for name, value in vars(owner).items():
            if isinstance(value, list | tuple) and all(hasattr(x, "wholetree") for x in value):
                value = h.SectionList(value)
            yield name, value
    elif owner is not None:
        for name in dir(owner):
            if not name.startswith("_") and (owner is not h or h.name_declared(name) == 2):
                try:
                    yield name, getattr(owner, name)
                except (TypeError, AttributeError):
                    continue  # A section that was deleted, or never created.


def _is_section_list(value: Hoc) -> bool:
    return str(value.hname()).startswith("SectionList[")
