"""What an evaluator's free parameters do to its cell, segment by segment."""

import builtins
import copy
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from dualcable._bluepyopt.formula import Formula, Functions
from dualcable._neuron import inputs, values
from dualcable._neuron.parameters import Term
from dualcable._neuron.snapshot import Snapshot
from dualcable._neuron.tree import Tree
from dualcable._neuron.values import Variable

Rows: TypeAlias = dict[tuple[Variable, int | str], list[Any]]
"""Numbers and formulas, for each segment of a section or for a point process."""

TEMPERATURE = Variable("", "celsius")
# The model file's expressions have these already.
RESERVED = ("distance", "index", "pi", "t")


class NotCarried(Exception):
    """With the reason, as the end of a sentence."""


def model_names(names: list[str]) -> dict[str, str]:
    """BluePyOpt's own, unless an expression could not hold one."""
    found: dict[str, str] = {}
    for name in names:
        own = name
        if not re.fullmatch(r"(?!run\.)[^\W\d]\w*(\.[^\W\d]\w*)*", name) or name in RESERVED:
            own = "p_" + re.sub(r"\W", "_", name)
            while own in names or own in found.values():
                own += "_"
        found[name] = own
    return found


@dataclass
class Effects:
    formulas: dict[tuple[Variable, int | str], list[Term]] = field(default_factory=dict)
    lost: dict[str, str] = field(default_factory=dict)
    """Why a free parameter keeps its value, by its name."""


def effects(evaluator: Any, tree: Tree, taken: Snapshot, names: Mapping[str, str]) -> Effects:
    """Of a cell that is instantiated. `names` has the model's name for each free parameter."""
    lost: dict[str, str] = {}
    while True:
        free = {name: own for name, own in names.items() if name not in lost}
        reader = _Reader(evaluator, tree, taken, free)
        rows, failed = reader.read()
        if not failed:
            break
        # One that is lost in one place must not move in another.
        lost |= failed
    formulas = {
        key: [each.text if isinstance(each, Formula) else float(each) for each in row]
        for key, row in rows.items()
        if _names(row)
    }
    used = frozenset().union(*map(_names, rows.values()))
    lost |= {name: "it sets nothing in the cell" for name in free.keys() - used}
    return Effects(formulas, lost)


def _names(row: Any) -> frozenset[str]:
    return frozenset().union(*(each.names for each in row if isinstance(each, Formula)))


class _Reader:
    """Sets the parameters once more, in their order, with formulas in the place of numbers."""

    def __init__(
        self, evaluator: Any, tree: Tree, taken: Snapshot, free: Mapping[str, str]
    ) -> None:
        from bluepyopt import ephys

        self._ephys = ephys
        self._sim, self._cell = evaluator.sim, evaluator.cell_model
        self._tree, self._taken = tree, taken
        self._known = {str(each): each for each in taken.settings}
        self._values = {name: each.value for name, each in self._cell.params.items()}
        self._values |= {
            name: Formula(own, self._values[name], frozenset({name})) for name, own in free.items()
        }

    def read(self) -> tuple[Rows, dict[str, str]]:
        rows: Rows = {}
        failed: dict[str, str] = {}
        with ExitStack() as undo:
            for name, each in self._cell.params.items():
                is_meta = isinstance(each, self._ephys.parameters.MetaParameter)
                if is_meta and isinstance(each.obj, self._ephys.parameterscalers.ParameterScaler):
                    undo.callback(setattr, each.obj, each.attr_name, each.value)
                    setattr(each.obj, each.attr_name, self._values[name])
            for name, parameter in self._cell.params.items():
                for each in getattr(parameter, "sub_parameters", [parameter]):
                    given = {"value": self._values[name]}
                    given |= {n: self._values[n] for n in getattr(each, "param_dependencies", ())}
                    scaler = getattr(each, "value_scaler", None)
                    involved = _names([*given.values(), *getattr(scaler, "__dict__", {}).values()])
                    try:
                        rows |= self._rows(each, given, is_free=bool(involved))
                    except (NotCarried, TypeError, AttributeError, ValueError) as error:
                        known = isinstance(error, NotCarried)
                        why = str(error) if known else f"its rule is no formula of it ({error})"
                        failed |= dict.fromkeys(involved, why)
        for key, row in rows.items():
            ours = [each.value if isinstance(each, Formula) else each for each in row]
            if _names(row) and not np.allclose(ours, self._in_neuron(key), rtol=1e-9, atol=0):
                failed |= dict.fromkeys(_names(row), f"something else has a say in {key[0]}")
        return rows, failed

    def _in_neuron(self, key: tuple[Variable, int | str]) -> list[float]:
        variable, at = key
        if variable == TEMPERATURE:
            return [self._taken.run["temperature"]]
        if isinstance(at, str):
            return [self._taken.points[at].values[variable.name]]
        return self._taken.settings[variable][at]

    def _rows(self, parameter: Any, given: dict[str, Any], *, is_free: bool) -> Rows:
        """One that is not free only needs to say where it overrules others."""
        kinds = self._ephys.parameters
        if isinstance(parameter, kinds.MetaParameter):
            if not isinstance(parameter.obj, self._ephys.parameterscalers.ParameterScaler):
                raise NotCarried(f"it sets {parameter.attr_name} of {type(parameter.obj).__name__}")
            return {}
        if isinstance(parameter, kinds.NrnGlobalParameter):
            return self._everywhere(parameter.param_name, given["value"])
        if isinstance(parameter, kinds.NrnPointProcessParameter):
            points = [each.hname() for each in self._located(parameter)]
            variables = [
                (Variable(inputs.kind_of(inputs.named(p)), parameter.param_name), p) for p in points
            ]
            return {
                self._in_point(variable, point): [given["value"]] for variable, point in variables
            }
        if not isinstance(parameter, kinds.NrnSectionParameter | kinds.NrnRangeParameter):
            raise NotCarried(f"it is a {type(parameter).__name__}, with code of its own")
        variable, rows = self._variable(parameter.param_name), {}
        for section in self._located(parameter):
            index = self._tree.index[section]
            if index not in self._taken.settings[variable]:
                raise NotCarried(f"{self._tree.names[index]} has no {variable}")
            by_segment = isinstance(parameter, kinds.NrnRangeParameter)
            rows[variable, index] = [
                self._scaled(parameter.value_scaler, given, each if by_segment else section)
                if is_free
                else 0.0
                for each in self._tree.segments(index)
            ]
        return dict(rows.items())

    def _located(self, parameter: Any) -> Iterator[Any]:
        for location in parameter.locations:
            found = location.instantiate(sim=self._sim, icell=self._cell.icell)
            yield from [found] if hasattr(found, "wholetree") and hasattr(found, "nseg") else found

    def _variable(self, name: str) -> Variable:
        if name not in self._known:
            raise NotCarried(f"{name} cannot be a parameter of the model")
        return self._known[name]

    def _in_point(self, variable: Variable, point: str) -> tuple[Variable, str]:
        if point not in self._taken.points or variable.name not in self._taken.points[point].values:
            raise NotCarried(f"{point}.{variable.name} cannot be a parameter of the model")
        return variable, point

    def _everywhere(self, name: str, value: Any) -> Rows:
        if name == "celsius":
            return {(TEMPERATURE, 0): [value]}
        rows: Rows = {
            (Variable(point.kind, each), point.name): [value]
            for point in self._taken.points.values()
            for each in point.values
            if str(Variable(point.kind, each)) == name
        }
        if rows:
            return rows
        variable = values.V if name == "v_init" else self._variable(name)
        return {
            (variable, i): [value] * len(row) for i, row in self._taken.settings[variable].items()
        }

    def _scaled(self, scaler: Any, given: dict[str, Any], where: Any) -> Any:
        if not hasattr(scaler, "distribution"):
            return scaler.scale(given, where, sim=self._sim)
        # BluePyOpt writes numbers into the rule's text, and evaluates that.
        ruler = copy.copy(scaler)
        ruler.distribution, ruler.dist_param_names = "{distance}", None
        fields = scaler.scale_dict({}, ruler.scale({}, where, sim=self._sim))
        given = given | {name: getattr(scaler, name) for name in scaler.dist_param_names or ()}
        fields |= {name: f"given[{name!r}]" for name in given}
        text = re.sub(r"\{([^{}]+)\}", lambda found: str(fields[found[1]]), scaler.distribution)
        scope = {name: getattr(Functions(builtins), name) for name in ("min", "max", "pow")}
        scope |= {"math": Functions(math), "np": Functions(np), "numpy": Functions(np)}
        return eval(text, scope | {"given": given})
