"""Finds the cells that NetCons and POINTERs join to one."""

import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from dualcable._neuron import inputs, mechanisms, pointers, session
from dualcable._neuron.pointers import Address
from dualcable._neuron.session import Hoc, hoc
from dualcable._neuron.tree import Tree

Node: TypeAlias = int | str
"""A cell, by the position of its root in h.allsec(), or an artificial cell by its name."""


@dataclass(frozen=True)
class Circuit:
    tree: Tree
    everywhere: list[Hoc]
    """h.allsec(), to which addresses refer."""
    pointers: dict[Address, Address | None]
    """The targets of the POINTERs in the tree."""
    has_feedback: bool
    """Whether something that is not in the tree both hears it and drives it."""


def around(section: Hoc, *, whole: bool) -> Circuit:
    """The section's cell, and if `whole` all that are joined to it in either direction."""
    everywhere = list(hoc().allsec())
    position = {each: i for i, each in enumerate(everywhere)}
    roots: dict[Hoc, int] = {}
    for root in (each for each in everywhere if each.parentseg() is None):
        roots |= dict.fromkeys(root.wholetree(), position[root])
    targets = _trace_pointers(everywhere)
    edges: list[tuple[Node, Node]] = list(_netcons(roots))
    edges += [
        (roots[everywhere[target.section]], roots[everywhere[pointer.section]])
        for pointer, target in targets.items()
        if target is not None
    ]
    cells: set[Node] = {roots[section]}
    if whole:
        between = [(a, b) for a, b in edges if isinstance(a, int) and isinstance(b, int)]
        cells = _reached(cells, between + [(b, a) for a, b in between])
    others = sorted(each for each in cells - {roots[section]} if isinstance(each, int))
    tree = Tree(section, [everywhere[each] for each in others])
    listeners = _reached(cells, edges) - cells
    return Circuit(
        tree,
        everywhere,
        {own: to for own, to in targets.items() if everywhere[own.section] in tree.index},
        any(a in listeners and b in cells for a, b in edges),
    )


def _trace_pointers(everywhere: list[Hoc]) -> dict[Address, Address | None]:
    """Only in mechanisms that load. Others may keep anything behind a POINTER."""
    texts = mechanisms.nmodl_texts()
    used = {each.name() for section in everywhere for each in section(0.5)}
    used |= {inputs.kind_of(each) for section in everywhere for each in inputs.points_in(section)}
    with tempfile.TemporaryDirectory() as folder:
        kinds = sorted(kind for kind in used if "POINTER" in texts.get(kind, ""))
        loaded, _ = mechanisms.load(kinds, Path(folder))
    return session.in_a_copy(lambda: pointers.trace(loaded)) if loaded else {}


def _netcons(roots: Mapping[Hoc, int]) -> Iterator[tuple[Node, Node]]:
    def node(point: Hoc) -> Node:
        segment = inputs.segment_of(point)
        return str(point.hname()) if segment is None else roots[segment.sec]

    for netcon in inputs.netcons():
        if netcon.pre() is not None:
            yield node(netcon.pre()), node(netcon.syn())
        elif (section := inputs.watched(netcon)[0]) is not None:
            yield roots[section], node(netcon.syn())


def _reached(start: set[Node], edges: Iterable[tuple[Node, Node]]) -> set[Node]:
    following = defaultdict(list)
    for source, target in edges:
        following[source].append(target)
    found, waiting = set(start), list(start)
    while waiting:
        new = set(following[waiting.pop()]) - found
        found |= new
        waiting += new
    return found
