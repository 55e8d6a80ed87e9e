"""Finds where POINTERs point. NEURON does not say, so marks are written through them."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, redirect_stderr, suppress
from io import StringIO
from typing import NamedTuple

from dualcable._neuron import values
from dualcable._neuron.inputs import kind_of, points_in
from dualcable._neuron.mechanisms import Mechanism
from dualcable._neuron.session import Hoc, hoc
from dualcable._neuron.values import V, Variable

# No model has a multiple of this.
MARK = 1.2345678e-77


class Address(NamedTuple):
    """A variable of a segment or a point process, in a form that can leave a copy of NEURON."""

    section: int
    """Its position in h.allsec()."""
    x: float
    variable: Variable
    point: str = ""
    """NEURON's name of the point process, if it belongs to one."""


def trace(mechanisms: Mapping[str, Mechanism]) -> dict[Address, Address | None]:
    """The target of each POINTER of these mechanisms; None if it is in no section, or not set."""
    sections = list(hoc().allsec())
    owners = dict(_pointers(sections, mechanisms))
    marks: dict[Address, float | None] = {}
    with ExitStack() as undo, redirect_stderr(StringIO()):
        for number, (pointer, owner) in enumerate(owners.items(), 1):
            is_point = bool(pointer.point)
            with suppress(AttributeError, RuntimeError, ValueError):
                if (old := values.read(owner, pointer.variable, is_point=is_point)) is not None:
                    values.write(owner, pointer.variable, number * MARK, is_point=is_point)
                    undo.callback(values.write, owner, pointer.variable, old, is_point=is_point)
                    marks[pointer] = None
        # Those with one target all read the last mark that it got.
        for pointer in marks:
            marks[pointer] = values.read(
                owners[pointer], pointer.variable, is_point=bool(pointer.point)
            )
        wanted: set[float | None] = set(marks.values())
        targets: dict[float | None, Address] = {}
        for address, value in _variables(sections) if wanted else ():
            if value in wanted and address not in owners:
                targets.setdefault(value, address)
                if len(targets) == len(wanted):
                    break
    return {pointer: targets.get(marks.get(pointer)) for pointer in owners}


def _pointers(
    sections: list[Hoc], mechanisms: Mapping[str, Mechanism]
) -> Iterator[tuple[Address, Hoc]]:
    for position, section in enumerate(sections):
        for name in (each.name() for each in section(0.5) if each.name() in mechanisms):
            for segment in section:
                for pointer in mechanisms[name].pointers:
                    yield Address(position, segment.x, Variable(name, pointer)), segment
        for point in points_in(section):
            kind, x = kind_of(point), point.get_segment().x
            for pointer in mechanisms[kind].pointers if kind in mechanisms else ():
                yield Address(position, x, Variable(kind, pointer), point.hname()), point


def _variables(sections: list[Hoc]) -> Iterator[tuple[Address, float | None]]:
    """Voltages first, since most POINTERs read those."""
    for position, section in enumerate(sections):
        yield from ((Address(position, each.x, V), each.v) for each in section)
    for position, section in enumerate(sections):
        yield from ((Address(position, x, V), section(x).v) for x in (1, 0))
    shown: dict[str, list[Variable]] = {}
    for position, section in enumerate(sections):
        owners = [(part, part.x, each.name(), "") for part in section for each in part]
        owners += [(p, p.get_segment().x, kind_of(p), p.hname()) for p in points_in(section)]
        for owner, x, kind, point in owners:
            if kind not in shown:
                shown[kind] = values.range_variables(kind)
            for variable in shown[kind]:
                with suppress(AttributeError, RuntimeError, ValueError):
                    value = values.read(owner, variable, is_point=bool(point))
                    yield Address(position, x, variable, point), value
