"""Turns POINTERs into the model's links. What cannot be one is played from NEURON's run."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from dualcable._neuron import inputs
from dualcable._neuron.circuit import Circuit
from dualcable._neuron.mechanisms import Mechanism
from dualcable._neuron.plays import Spot
from dualcable._neuron.pointers import Address
from dualcable._neuron.tree import identifier
from dualcable._neuron.values import V

Reader: TypeAlias = tuple[str, int | str]
"""A mechanism's name, and the index of its section or the name of its point process."""


class Link(NamedTuple):
    place: str
    """Empty for the reader's own compartment."""
    variable: str

    def spelled(self, at: Callable[[str], str]) -> str:
        return f"{at(self.place)}.{self.variable}" if self.place else self.variable


@dataclass
class Links:
    targets: dict[Reader, dict[str, Link]] = field(default_factory=dict)
    kept: dict[str, set[str]] = field(default_factory=dict)
    """By mechanism, the variables that are read and that would not be states."""
    named: set[str] = field(default_factory=set)
    """The point processes that are read."""
    replayed: list[Spot] = field(default_factory=list)
    cut: set[str] = field(default_factory=set)
    """The POINTERs that are replayed although their targets are in the model."""


def resolve(circuit: Circuit, mechanisms: Mapping[str, Mechanism], played: Sequence[Spot]) -> Links:
    return _Resolver(circuit, mechanisms, played).links


class _Resolver:
    def __init__(
        self, circuit: Circuit, mechanisms: Mapping[str, Mechanism], played: Sequence[Spot]
    ) -> None:
        self._circuit = circuit
        self._tree = circuit.tree
        self._mechanisms = mechanisms
        self._played = {spot.owner for spot in played}
        self._driven = {each.syn().hname() for each in inputs.netcons()}
        self._synapses = {name.partition("[")[0] for name in self._driven}
        self._read = {target.point for target in circuit.pointers.values() if target}
        self._kinds: dict[int, list[str]] = {}
        self.links = Links()
        readers: dict[Reader, list[Address]] = defaultdict(list)
        for pointer in circuit.pointers:
            readers[pointer.variable.mechanism, pointer.point or self._index(pointer)].append(
                pointer
            )
        for reader, pointers in readers.items():
            self._add(reader, pointers)

    def _add(self, reader: Reader, pointers: list[Address]) -> None:
        found = {pointer: self._link(pointer) for pointer in pointers}
        if not self._can_read_elsewhere(reader, found):
            found = {own: None if link and link.place else link for own, link in found.items()}
        for pointer, link in found.items():
            name, target = pointer.variable.name, self._circuit.pointers[pointer]
            # A paint has one link for all segments of a section.
            is_shared = all(to == link for own, to in found.items() if own.variable.name == name)
            if link is not None and target is not None and is_shared:
                self.links.targets.setdefault(reader, {})[name] = link
                self._keep(target)
                continue
            self.links.replayed.append(self._spot(pointer))
            if target is not None and self._is_inside(target):
                self.links.cut.add(f"{name} of {reader[0]}")

    def _link(self, pointer: Address) -> Link | None:
        target = self._circuit.pointers[pointer]
        if target is None or not self._is_inside(target):
            return None
        place = "" if self._place(target) == self._place(pointer) else self._place(target)
        if target.variable == V:
            return Link(place, "v")
        kind = self._holder(target)
        if kind is None or (place and not self._follows_its_voltage(target, kind)):
            return None
        owner = identifier(target.point) if target.point else self._mechanisms[kind].name
        return Link(place, f"{owner}.{target.variable.name}")

    def _holder(self, target: Address) -> str | None:
        """The mechanism whose blocks set a variable."""
        kind, name = target.variable
        if kind in self._mechanisms:
            own = self._mechanisms[kind]
            return (
                kind if name in own.states or name in own.variables - own.defaults.keys() else None
            )
        writers = (each for each in self._beside(target) if name in self._mechanisms[each].written)
        return next(writers, None) if kind.endswith("_ion") and not target.point else None

    def _keep(self, target: Address) -> None:
        kind, name = target.variable
        if kind in self._mechanisms and name not in self._mechanisms[kind].states:
            self.links.kept.setdefault(kind, set()).add(name)
        if target.point:
            self.links.named.add(target.point)

    def _follows_its_voltage(self, target: Address, kind: str) -> bool:
        """Whether nothing else drives a state, so that a link from elsewhere can read it."""
        own = self._mechanisms[kind]
        involved = [self._mechanisms[each] for each in self._beside(target)] if own.ions else []
        is_driven = (
            target.point in self._driven or (target.point or self._index(target)) in self._played
        )
        return not is_driven and not any(
            each.pointers or each.has_events or (each is not own and each.name in self._synapses)
            for each in [own, *(each for each in involved if each.ions)]
        )

    def _can_read_elsewhere(self, reader: Reader, found: Mapping[Address, Link | None]) -> bool:
        """Such a reader is computed apart from its compartment, and has one other."""
        links = [link for link in found.values() if link is not None]
        ions = self._mechanisms[reader[0]].ions
        beside = [self._mechanisms[each] for each in self._beside(next(iter(found)))]
        return (
            len(links) == len(found)
            and reader[1] not in self._played
            and reader[1] not in self._read
            and len({link.place for link in links} - {""}) <= 1
            and all(link.variable == "v" for link in links if ions or not link.place)
            and not any(ions & each.concentrations for each in beside)
        )

    def _beside(self, address: Address) -> list[str]:
        """The mechanisms of its section."""
        if address.section not in self._kinds:
            section = self._circuit.everywhere[address.section]
            kinds = {each.name() for each in section(0.5)}
            kinds |= {inputs.kind_of(each) for each in inputs.points_in(section)}
            self._kinds[address.section] = sorted(kinds & self._mechanisms.keys())
        return self._kinds[address.section]

    def _is_inside(self, address: Address) -> bool:
        return self._circuit.everywhere[address.section] in self._tree.index

    def _index(self, address: Address) -> int:
        return self._tree.index[self._circuit.everywhere[address.section]]

    def _place(self, address: Address) -> str:
        return self._tree.place(self._circuit.everywhere[address.section](address.x))

    def _spot(self, pointer: Address) -> Spot:
        if pointer.point:
            return Spot(pointer.variable, pointer.point)
        index = self._index(pointer)
        order = [each.x for each in self._tree.segments(index)]
        return Spot(pointer.variable, index, order.index(pointer.x))
