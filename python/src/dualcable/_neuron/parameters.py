"""What the user wants to differentiate or fit, and where in the cell that is."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from difflib import get_close_matches
from typing import Any, TypeAlias

from dualcable._errors import InputError
from dualcable._neuron import values
from dualcable._neuron.regions import Regions
from dualcable._neuron.session import hoc
from dualcable._neuron.snapshot import NERNST_ALWAYS, NERNST_AT_START, Snapshot
from dualcable._neuron.tree import Tree
from dualcable._neuron.values import DIAM, V, Variable

Term: TypeAlias = float | str
"""A number, or an expression of parameters."""


@dataclass(frozen=True)
class _Choice:
    variable: str
    where: Any = "all"
    _: KW_ONLY
    min: float | None = None
    max: float | None = None
    start: float | None = None


class Value(_Choice):
    """A parameter that is a variable's value, such as `Value("gnabar_hh", "soma", min=0.01)`.

    `variable` is as NEURON spells it. `where` is a region's name, a section, a point process or
    a NetCon, or several. It starts at NEURON's value, which must be one unless `start` is given.
    """


class Factor(_Choice):
    """A parameter that multiplies a variable's present values, and starts at 1. See `Value`."""


@dataclass(frozen=True)
class Parameter:
    """A choice, once it is found in the cell."""

    name: str
    variable: Variable
    is_factor: bool
    entry: float | dict[str, float]
    """Its line in [parameters]."""
    sections: frozenset[int] = frozenset()
    objects: tuple[str, ...] = ()
    """Point processes or NetCons, by NEURON's names."""

    def covers(self, variable: Variable, where: int | str) -> bool:
        return variable == self.variable and (where in self.sections or where in self.objects)


def term(parameters: Iterable[Parameter], variable: Variable, where: int | str, now: float) -> Term:
    """What a variable is in a section or an object, whose value in NEURON is `now`."""
    covering = [each for each in parameters if each.covers(variable, where)]
    factors = [each.name for each in covering if each.is_factor]
    own = [each.name for each in covering if not each.is_factor]
    if not own and (now == 0 or not factors):
        return now
    return " * ".join(factors + (own or [repr(now)] * (now != 1)))


def resolve(
    chosen: Mapping[str, Value | Factor], tree: Tree, regions: Regions, snapshot: Snapshot
) -> list[Parameter]:
    found: list[Parameter] = []
    for name, choice in chosen.items():
        try:
            parameter = _resolve(name, choice, tree, regions, snapshot)
            for other in found:
                places: list[int | str] = [*other.sections, *other.objects]
                both_set = not parameter.is_factor and not other.is_factor
                if both_set and any(parameter.covers(other.variable, each) for each in places):
                    raise InputError(f"{other.name} already gives {other.variable} its value there")
        except InputError as error:
            raise InputError(f"parameter {name}: {error}") from None
        found.append(parameter)
    return found


def _resolve(name: str, choice: Any, tree: Tree, regions: Regions, snapshot: Snapshot) -> Parameter:
    if not isinstance(choice, Value | Factor):
        raise InputError(f"expected a dualcable.Value or dualcable.Factor, not {choice!r}")
    if not re.fullmatch(r"[^\W\d]\w*", name):
        raise InputError("a name has letters, digits and _, and starts with no digit")
    is_factor = isinstance(choice, Factor)
    sections, objects = _locate(choice.where, tree, regions, snapshot)
    if objects:
        variable, present = _in_objects(choice.variable, objects, snapshot)
    elif choice.variable == "diam" and is_factor:
        variable, present = DIAM, {1.0}
    else:
        variable, sections = _in_sections(choice.variable, sections, tree, snapshot)
        present = {x for index in sections for x in snapshot.settings[variable][index]}
    if is_factor and present == {0}:
        raise InputError(f"{variable} is 0 there, so a factor would do nothing; use Value")
    if not is_factor and choice.start is None and len(present) > 1:
        raise InputError(
            f"{variable} varies there, from {min(present):g} to {max(present):g}. Use Factor to"
            " scale that profile, or give start= to make it uniform"
        )
    start = choice.start if choice.start is not None else 1.0 if is_factor else min(present)
    bounds = {key: x for key, x in (("min", choice.min), ("max", choice.max)) if x is not None}
    entry = {"value": start, **bounds} if bounds else start
    return Parameter(name, variable, is_factor, entry, sections, objects)


def _locate(
    where: Any, tree: Tree, regions: Regions, snapshot: Snapshot
) -> tuple[frozenset[int], tuple[str, ...]]:
    known = [*snapshot.points, *(c.name for p in snapshot.points.values() for c in p.connections)]
    is_object = hasattr(where, "hname") and str(where.hname()).startswith(("NetCon[", *known))
    single = isinstance(where, str) or hasattr(where, "wholetree") or is_object
    if not single and (not isinstance(where, Iterable) or hasattr(where, "get_segment")):
        raise InputError(f"{where} is not a region, section, point process or NetCon of this cell")
    sections: set[int] = set()
    objects = []
    for each in [where] if single else where:
        label = each if isinstance(each, str) else str(each)
        if hasattr(each, "wholetree") and each in tree.index:
            sections.add(tree.index[each])
        elif isinstance(each, str) and each in regions.members:
            sections |= regions.members[each]
        elif label in known:
            objects.append(label)
        else:
            hint = _hint(label, [*regions.members, *known])
            raise InputError(f"{label} is not in the model of this cell{hint}")
    if bool(sections) == bool(objects):
        raise InputError("it needs either sections, or point processes or NetCons")
    return frozenset(sections), tuple(objects)


def _in_objects(
    name: str, objects: tuple[str, ...], snapshot: Snapshot
) -> tuple[Variable, set[float]]:
    held = {point.name: point.values for point in snapshot.points.values()}
    for point in snapshot.points.values():
        held |= {each.name: {"weight": each.weight} for each in point.connections}
    kinds = {each.partition("[")[0] for each in objects}
    if len(kinds) > 1:
        raise InputError(f"its objects must be of one kind, not {sorted(kinds)}")
    name = "del" if name == "delay" and kinds == {"IClamp"} else name
    if name not in held[objects[0]]:
        raise InputError(f"{objects[0]} has no {name}; it has {', '.join(held[objects[0]])}")
    if any(snapshot.points[each].waveform for each in objects if each in snapshot.points):
        raise InputError("a clamp that a Vector plays into cannot have parameters")
    return Variable(kinds.pop(), name), {held[each][name] for each in objects}


def _in_sections(
    name: str, sections: frozenset[int], tree: Tree, snapshot: Snapshot
) -> tuple[Variable, frozenset[int]]:
    known = {
        str(each): each
        for each in snapshot.settings
        if each != V
        and (not each.mechanism.endswith("_ion") or each.name == f"e{each.mechanism[:-4]}")
    }
    if name not in known:
        hint = "; diam can only have a Factor" if name == "diam" else _hint(name, known)
        raise InputError(f"the cell has no parameter {name}{hint}")
    variable = known[name]
    everywhere = frozenset(snapshot.settings[variable])
    inside = sections & everywhere
    if not inside:
        raise InputError(f"no section there has {name}")
    styles = snapshot.styles.get(variable.mechanism.removesuffix("_ion"), {})
    if variable.mechanism.endswith("_ion") and any(
        styles[index] & (NERNST_AT_START | NERNST_ALWAYS) for index in inside
    ):
        raise InputError(f"NEURON computes {name} there from concentrations; see ion_style")
    holder = values.holder(tree.sections[min(inside)](0.5), variable)
    if holder is not None and holder[0] is hoc() and inside != everywhere:
        raise InputError(f"{name} is GLOBAL, so it has one value for the whole cell")
    return variable, inside


def _hint(given: str, known: Iterable[str]) -> str:
    near = get_close_matches(given, list(known), 3)
    return f"; did you mean {' or '.join(near)}?" if near else ""
