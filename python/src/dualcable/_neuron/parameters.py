"""What the user wants to differentiate or fit, and where in the cell that is."""

import re
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from difflib import get_close_matches
from itertools import product
from typing import Any, Literal, TypeAlias

from dualcable._errors import InputError
from dualcable._neuron import inputs, values
from dualcable._neuron.mechanisms import ELECTRODES
from dualcable._neuron.session import Hoc, hoc
from dualcable._neuron.snapshot import NERNST_ALWAYS, NERNST_AT_START, Snapshot
from dualcable._neuron.tree import Tree
from dualcable._neuron.values import DIAM, V, Variable

Term: TypeAlias = float | str
"""A number, or an expression of parameters."""
Members: TypeAlias = Mapping[str, frozenset[int]]
"""The sections that each name covers."""


@dataclass(frozen=True)
class Choice:
    variable: str | Sequence[str]
    where: Any = "all"
    _: KW_ONLY
    min: float | None = None
    max: float | None = None
    start: float | Literal["any"] | None = None


class Value(Choice):
    """A parameter that is a variable's value, such as `Value("gnabar_hh", "soma", min=0.01)`.

    `variable` is as NEURON spells it, or a list of such. `where` is a region's name, a section, a
    point process or a NetCon, or several. In a circuit, "soma" is the first cell's, "Basket_0.soma"
    is that one's, and "*.soma" is every cell's.

    It starts at NEURON's value, which must be one unless `start` is given. With `start="any"` it
    has bounds alone, and a fit chooses its start.
    """


class Factor(Choice):
    """A parameter that multiplies a variable's present values, and starts at 1. See `Value`."""


class Shift(Choice):
    """A parameter that is added to a variable's present values, and starts at 0. See `Value`."""


Operator: TypeAlias = Literal["=", "*=", "+="]
OPERATORS: tuple[Operator, ...] = ("=", "*=", "+=")
"""What a Value, a Factor and a Shift do, in the order in which they apply."""


@dataclass(frozen=True)
class Parameter:
    """One variable of a choice, once it is found in the cell."""

    name: str
    variable: Variable
    operator: Operator
    entry: float | dict[str, float]
    """Its line in [parameters]."""
    sections: frozenset[int] = frozenset()
    objects: tuple[str, ...] = ()
    """Point processes or NetCons, by NEURON's names."""

    def start(self) -> float:
        return (
            self.entry.get("value", self.entry.get("min", 0))
            if isinstance(self.entry, dict)
            else self.entry
        )

    def covers(self, variable: Variable, where: int | str) -> bool:
        return variable == self.variable and (where in self.sections or where in self.objects)


def acting(
    parameters: Iterable[Parameter], variable: Variable, where: int | str
) -> list[list[str]]:
    """The names of the values, the factors and the shifts of a variable in a section or object."""
    covering = [each for each in parameters if each.covers(variable, where)]
    return [[each.name for each in covering if each.operator == kind] for kind in OPERATORS]


def term(parameters: Iterable[Parameter], variable: Variable, where: int | str, now: float) -> Term:
    """What a variable is in a section or an object, whose value in NEURON is `now`."""
    own, factors, shifts = acting(parameters, variable, where)
    if not own and now == 0:
        return " + ".join(shifts) or now
    if not own and not factors:
        return " + ".join([repr(now), *shifts]) if shifts else now
    return " + ".join([" * ".join(factors + (own or [repr(now)] * (now != 1))), *shifts])


def resolve(
    chosen: Mapping[str, Choice], tree: Tree, regions: Members, snapshot: Snapshot
) -> list[Parameter]:
    found: list[Parameter] = []
    for name, choice in chosen.items():
        try:
            own = _resolve(name, choice, tree, regions, snapshot)
            for parameter, other in product(own, found):
                places: list[int | str] = [*other.sections, *other.objects]
                both_set = parameter.operator == other.operator == "="
                if both_set and any(parameter.covers(other.variable, each) for each in places):
                    raise InputError(f"{other.name} already gives {other.variable} its value there")
        except InputError as error:
            raise InputError(f"parameter {name}: {error}") from None
        found += own
    return found


def _resolve(
    name: str, choice: Any, tree: Tree, regions: Members, snapshot: Snapshot
) -> list[Parameter]:
    if not isinstance(choice, Value | Factor | Shift):
        raise InputError(f"expected a dualcable.Value, Factor or Shift, not {choice!r}")
    if not re.fullmatch(r"[^\W\d]\w*", name):
        raise InputError("a name has letters, digits and _, and starts with no digit")
    operator: Operator = (
        "*=" if isinstance(choice, Factor) else "+=" if isinstance(choice, Shift) else "="
    )
    spelt = [choice.variable] if isinstance(choice.variable, str) else list(choice.variable)
    located, objects = _locate(choice.where, tree, regions, snapshot)
    places: dict[Variable, frozenset[int]] = {}
    present: set[float] = set()
    for each in spelt:
        sections = located
        if objects:
            variable, objects, own = _in_objects(each, objects, snapshot)
        elif each == "diam" and operator == "*=":
            variable, own = DIAM, {1.0}
        else:
            variable, sections = _in_sections(each, located, tree, snapshot)
            own = {x for index in sections for x in snapshot.settings[variable][index]}
        if operator == "*=" and own == {0}:
            raise InputError(f"{variable} is 0 there, so a factor would do nothing; use Value")
        places[variable] = sections
        present |= own
    if not places:
        raise InputError("it names no variable")
    if operator == "=" and choice.start is None and len(present) > 1:
        raise InputError(
            f"{' or '.join(spelt)} varies there, from {min(present):g} to {max(present):g}. Use"
            " Factor to scale that profile, or give start= to make it uniform"
        )
    entry = _entry(choice, {"=": min(present), "*=": 1.0, "+=": 0.0}[operator])
    return [Parameter(name, each, operator, entry, at, objects) for each, at in places.items()]


def _entry(choice: Choice, present: float) -> float | dict[str, float]:
    bounds = {key: x for key, x in (("min", choice.min), ("max", choice.max)) if x is not None}
    if choice.start == "any":
        if len(bounds) < 2:
            raise InputError('start="any" needs both min and max')
        return bounds
    start = present if choice.start is None else choice.start
    return {"value": start, **bounds} if bounds else start


def _locate(
    where: Any, tree: Tree, regions: Members, snapshot: Snapshot
) -> tuple[frozenset[int], tuple[str, ...]]:
    netcons = (each.name for point in snapshot.points.values() for each in point.connections)
    known = dict.fromkeys([*snapshot.points, *netcons])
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
        elif isinstance(each, str) and each in regions:
            sections |= regions[each]
        elif label in known:
            objects.append(label)
        elif kindred := [name for name in known if name.partition("[")[0] == label]:
            objects += kindred
        else:
            hint = _hint(label, [*regions, *known])
            raise InputError(f"{label} is not in the model of this cell{hint}")
    if bool(sections) == bool(objects):
        raise InputError("it needs either sections, or point processes or NetCons")
    return frozenset(sections), tuple(dict.fromkeys(objects))


def _in_objects(
    name: str, objects: tuple[str, ...], snapshot: Snapshot
) -> tuple[Variable, tuple[str, ...], set[float]]:
    held = {point.name: point.values for point in snapshot.points.values()}
    for point in snapshot.points.values():
        held |= {c.name: c.values for c in point.connections}
    kinds = {each.partition("[")[0] for each in objects}
    if len(kinds) > 1:
        raise InputError(f"its objects must be of one kind, not {sorted(kinds)}")
    name = "del" if name == "delay" and kinds == {"IClamp"} else name
    variable = Variable(kind := kinds.pop(), "weight" if name == "weight[0]" else name)
    for each in objects:
        if variable.name not in held[each]:
            raise InputError(f"{each} has no {name}; it has {', '.join(held[each])}")
    if kind in ELECTRODES and any(spot.owner in objects for spot in snapshot.waveforms):
        raise InputError("a clamp that a Vector plays into cannot have parameters")
    _require_not_played(variable, objects, snapshot)
    if kind != "NetCon" and _is_global(inputs.named(objects[0]), variable, is_point=True):
        objects = tuple(each.name for each in snapshot.points.values() if each.kind == kind)
    return variable, objects, {held[each][variable.name] for each in objects}


def _require_not_played(
    variable: Variable, owners: Container[int | str], snapshot: Snapshot
) -> None:
    if any(spot.variable == variable and spot.owner in owners for spot in snapshot.waveforms):
        raise InputError(f"a Vector or a Random plays into {variable} there")


def _is_global(owner: Hoc, variable: Variable, *, is_point: bool = False) -> bool:
    holder = values.holder(owner, variable, is_point=is_point)
    return holder is not None and holder[0] is hoc()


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
    _require_not_played(variable, inside, snapshot)
    if not _is_global(tree.sections[min(inside)](0.5), variable):
        return variable, inside
    if not everywhere.intersection(tree.cells[tree.cell_of[min(inside)]]) <= inside:
        raise InputError(f"{name} is GLOBAL, so it has one value for the whole cell")
    return variable, everywhere


def _hint(given: str, known: Iterable[str]) -> str:
    near = get_close_matches(given, list(known), 3)
    return f"; did you mean {' or '.join(near)}?" if near else ""
