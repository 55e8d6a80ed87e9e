"""Names sets of sections as briefly as the cell's regions allow."""

import re
from collections.abc import Iterable, Mapping
from itertools import groupby

from dualcable._neuron.tree import Tree


class Regions:
    """Those of one cell."""

    def __init__(self, tree: Tree, cell: range, lists: Mapping[str, frozenset[int]]) -> None:
        self._tree = tree
        self._lists = lists
        self._own = {"all": frozenset(cell)}
        for index in cell:
            region = tree.regions[index]
            self._own[region] = self._own.get(region, frozenset()) | {index}
        self.members = {tree.names[i]: frozenset({i}) for i in cell}
        """The sections that each name covers."""
        self.members |= {**self._own, **lists}

    def table(self) -> dict[str, str | list[str]]:
        """The cell's `regions`."""
        return {name: self._cover(inside, self._own) for name, inside in self._lists.items()}

    def name(self, sections: Iterable[int]) -> str | list[str]:
        """A paint's `region`."""
        return self._cover(frozenset(sections), {**self._own, **self._lists})

    def _cover(
        self, wanted: frozenset[int], known: Mapping[str, frozenset[int]]
    ) -> str | list[str]:
        fitting = {name: inside for name, inside in known.items() if inside <= wanted}
        left = set(wanted)
        names: list[str] = []
        while fitting:
            best = max(fitting, key=lambda name: len(fitting[name] & left))
            if not fitting[best] & left:
                break
            names.append(best)
            left -= fitting.pop(best)
        names = sorted(names) + ranges(self._tree.names[index] for index in left)
        return names[0] if len(names) == 1 else names


def members(cells: Mapping[str, Regions]) -> dict[str, frozenset[int]]:
    """The sections of `soma` in the first cell, `Basket_0.soma` in that one and `*.soma` in all."""
    found = dict(next(iter(cells.values())).members)
    for cell, regions in cells.items():
        found.setdefault(cell, regions.members["all"])
        for name, inside in regions.members.items():
            found[f"{cell}.{name}"] = inside
            found[f"*.{name}"] = found.get(f"*.{name}", frozenset()) | inside
    return found


def ranges(names: Iterable[str]) -> list[str]:
    """With `dend[3..5]` for three neighbours."""
    parts = sorted(_split(name) for name in names)
    joined = []
    for (stem, _), run in groupby(enumerate(parts), lambda e: (e[1][0], e[1][1] - e[0])):
        numbers = [number for _, (_, number) in run]
        if numbers[0] < 0:
            joined.append(stem)
            numbers = numbers[1:]
        if numbers:
            last = f"..{numbers[-1]}" if len(numbers) > 1 else ""
            joined.append(f"{stem}[{numbers[0]}{last}]")
    return joined


def _split(name: str) -> tuple[str, int]:
    found = re.fullmatch(r"(.*)\[(0|[1-9]\d{0,6})\]", name)
    return (found[1], int(found[2])) if found else (name, -1)
