"""Gives parameters' values to NEURON: to the live cell, or as a script."""

import math
from collections.abc import Mapping, Sequence

from dualcable._errors import InputError
from dualcable._neuron import values
from dualcable._neuron.inputs import named
from dualcable._neuron.parameters import OPERATORS, Parameter, acting
from dualcable._neuron.session import Hoc, hoc
from dualcable._neuron.snapshot import Snapshot
from dualcable._neuron.tree import FIRST_CELL, Tree, short_name
from dualcable._neuron.values import DIAM, RA, Variable

SCRIPT = '''"""Fitted values. Call apply(section) once, with any section of a freshly built cell."""

from neuron import h


def apply(section):
    tree = list(section.wholetree())
    assert len(tree) == {count}, "this is not the cell that was fitted"
    named = {{sec.name().rsplit(".", 1)[-1]: sec for sec in tree}}
'''
OTHER_CELLS = """    everywhere = list(h.allsec())
    assert len(everywhere) == {count}, "this is not the circuit that was fitted"
"""


class LiveCell:
    """The cell in NEURON, with the values that it had when it was imported."""

    def __init__(self, tree: Tree, snapshot: Snapshot, parameters: Sequence[Parameter]) -> None:
        self._tree = tree
        self._snapshot = snapshot
        self._parameters = parameters
        self._objects = {name: named(name) for each in parameters for name in each.objects}
        scaled = {i for each in parameters if each.variable == DIAM for i in each.sections}
        self._diameters = {index: _diameters(tree.sections[index]) for index in scaled}
        self._script = _Script(tree, parameters)

    def apply(self, given: Mapping[str, float]) -> None:
        """Factors and shifts act on the imported values, so calls do not compound them."""
        try:
            for each in self._parameters:
                for index in each.sections:
                    self._set_section(each.variable, index, given)
                for name in each.objects:
                    self._set_object(each.variable, name, given)
        except (ReferenceError, AttributeError, ValueError) as error:
            raise InputError(
                f"the cell in NEURON has changed since it was imported: {error}"
            ) from None

    def script(self, given: Mapping[str, float]) -> str:
        return self._script.text(given)

    def _value(
        self, variable: Variable, where: int | str, base: float, given: Mapping[str, float]
    ) -> float:
        own, factors, shifts = (
            [given[name] for name in names] for names in acting(self._parameters, variable, where)
        )
        return math.prod([*factors, *(own or [base])]) + sum(shifts)

    def _set_section(self, variable: Variable, index: int, given: Mapping[str, float]) -> None:
        section = self._tree.sections[index]
        if variable != DIAM:
            bases = self._snapshot.settings[variable][index]
            for segment, base in zip(self._tree.segments(index), bases, strict=True):
                values.write(segment, variable, self._value(variable, index, base, given))
            return
        diameters = [self._value(DIAM, index, base, given) for base in self._diameters[index]]
        if section.n3d():
            for i, diameter in zip(range(section.n3d()), diameters, strict=True):
                section.pt3dchange(i, diameter)
        else:
            for segment, diameter in zip(section, diameters, strict=True):
                segment.diam = diameter

    def _set_object(self, variable: Variable, name: str, given: Mapping[str, float]) -> None:
        points = self._snapshot.points
        if name in points:
            value = self._value(variable, name, points[name].values[variable.name], given)
            values.write(self._objects[name], variable, value, is_point=True)
            return
        imported = next(c for p in points.values() for c in p.connections if c.name == name)
        value = self._value(variable, name, imported.values[variable.name], given)
        if variable.name == "delay":
            self._objects[name].delay = value
        else:
            self._objects[name].weight[int(variable.name[len("weight[") : -1] or 0)] = value


class _Script:
    """Values come first, then the factors that may multiply them, and then shifts."""

    def __init__(self, tree: Tree, parameters: Sequence[Parameter]) -> None:
        self._head = SCRIPT.format(count=len(tree.cells[FIRST_CELL]))
        if len(tree.cells) > 1:
            self._head += OTHER_CELLS.format(count=len(list(hoc().allsec())))
        self._lines: dict[str, list[str]] = {}
        for each in sorted(parameters, key=lambda each: OPERATORS.index(each.operator)):
            self._lines.setdefault(each.name, []).extend(_statements(tree, each))

    def text(self, given: Mapping[str, float]) -> str:
        lines = []
        for name, statements in self._lines.items():
            lines += [
                "",
                f"# {name}",
                *(s.replace("VALUE_", repr(given[name])) for s in statements),
            ]
        return self._head + "".join(f"    {line}".rstrip() + "\n" for line in lines)


def _statements(tree: Tree, parameter: Parameter) -> list[str]:
    variable, change = parameter.variable, f"{parameter.operator} VALUE_"
    if parameter.objects:
        first = named(parameter.objects[0])
        is_netcon = variable.mechanism == "NetCon"
        found = None if is_netcon else values.holder(first, variable, is_point=True)
        if found is not None and found[0] is hoc():
            return [f"h.{variable} {change}"]
        renamed = {"weight": "weight[0]"} if is_netcon else {"del": "delay"}
        name = renamed.get(variable.name, variable.name)
        listed = ", ".join(f"h.{each}" for each in parameter.objects)
        return [f"for each in [{listed}]:", f"    each.{name} {change}"]
    found = values.holder(tree.sections[min(parameter.sections)](0.5), variable)
    if found is not None and found[0] is hoc():
        return [f"h.{variable} {change}"]
    loop = f"for sec in {_sections(tree, parameter.sections)}:"
    if variable == RA:
        return [loop, f"    sec.Ra {change}"]
    if variable == DIAM:
        return [
            loop,
            "    for i in range(sec.n3d()):",
            "        sec.pt3dchange(i, sec.diam3d(i) * VALUE_)",
            "    for seg in [] if sec.n3d() else sec:",
            f"        seg.diam {change}",
        ]
    return [loop, "    for seg in sec:", f"        seg.{variable} {change}"]


def _sections(tree: Tree, chosen: frozenset[int]) -> str:
    """A Python expression for them."""
    first = tree.cells[FIRST_CELL]
    if not chosen <= set(first):
        positions = [i for i, each in enumerate(hoc().allsec()) if tree.index.get(each) in chosen]
        return f"[everywhere[i] for i in {positions}]"
    if len(chosen) == len(first):
        return "tree"
    if any(short_name(tree.sections[i]) != tree.names[i] for i in first):
        return f"[tree[i] for i in {sorted(chosen)}]"
    arrays = {tree.names[index].partition("[")[0] for index in chosen}
    whole = {i for i in first if tree.names[i].partition("[")[0] in arrays}
    if whole == chosen:
        return f'[named[n] for n in named if n.partition("[")[0] in {sorted(arrays)}]'
    return f"[named[n] for n in {[tree.names[index] for index in sorted(chosen)]}]"


def _diameters(section: Hoc) -> list[float]:
    return [section.diam3d(i) for i in range(section.n3d())] or [each.diam for each in section]
