"""Reads and writes the variables of a cell's segments."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeAlias

from dualcable._neuron.mechanisms import Mechanism
from dualcable._neuron.session import Hoc, hoc
from dualcable._neuron.tree import Tree


class Variable(NamedTuple):
    mechanism: str
    """NEURON's name for it, such as hh or ca_ion; empty for cm, Ra and v."""
    name: str
    """Without a suffix, and for an array with its index."""

    def __str__(self) -> str:
        """As NEURON spells it."""
        if not self.mechanism or self.mechanism.endswith("_ion"):
            return self.name
        name, bracket, index = self.name.partition("[")
        return f"{name}_{self.mechanism}{bracket}{index}"


Profiles: TypeAlias = dict[Variable, dict[int, list[float]]]
"""Each variable's value in each segment of each section that has it."""

CM, RA, V, DIAM = (Variable("", name) for name in ("cm", "Ra", "v", "diam"))


def holder(owner: Hoc, variable: Variable, *, is_point: bool = False) -> tuple[Hoc, str] | None:
    """The object and attribute of a RANGE or GLOBAL variable. NEURON shows no other kind."""
    suffixed = str(variable).partition("[")[0]
    own = variable.name.partition("[")[0] if is_point else suffixed
    if variable == RA:
        return owner.sec, own
    if hasattr(owner, own):
        return owner, own
    return (hoc(), suffixed) if hoc().name_declared(suffixed) else None


def read(owner: Hoc, variable: Variable, *, is_point: bool = False) -> float | None:
    found = holder(owner, variable, is_point=is_point)
    if found is None:
        return None
    value, index = getattr(*found), _element(variable)
    return float(value if index is None else value[index])


def write(owner: Hoc, variable: Variable, value: float, *, is_point: bool = False) -> None:
    found, index = holder(owner, variable, is_point=is_point), _element(variable)
    if found is None:
        raise AttributeError(f"NEURON no longer has {variable} at {owner}")
    if index is None:
        setattr(*found, value)
    else:
        getattr(*found)[index] = value


def _element(variable: Variable) -> int | None:
    index = variable.name.rstrip("]").partition("[")[2]
    return int(index) if index else None


def inserted(tree: Tree) -> dict[str, list[int]]:
    """The sections that have each density mechanism and ion, in the order of NEURON's types."""
    found: dict[str, list[int]] = {}
    for index, section in enumerate(tree.sections):
        for mechanism in section(0.5):
            found.setdefault(mechanism.name(), []).append(index)
    kinds = hoc().MechanismType(0)

    def position(name: str) -> float:
        kinds.select(name)
        return float(kinds.selected())

    return {name: found[name] for name in sorted(found, key=position)}


def profiles(tree: Tree, wanted: Mapping[Variable, Iterable[int]]) -> Profiles:
    """The values of variables in the given sections."""
    segments = [tree.segments(index) for index in range(len(tree.sections))]
    result: Profiles = {}
    for variable, indices in wanted.items():
        for index in indices:
            row = [read(segment, variable) for segment in segments[index]]
            if row[0] is not None:
                result.setdefault(variable, {})[index] = [x for x in row if x is not None]
    return result


def settings(tree: Tree, mechanisms: Mapping[str, Mechanism]) -> Profiles:
    """All that a model sets: cable properties, the voltage, parameters and the ions' values."""
    wanted = {each: list(range(len(tree.sections))) for each in (CM, RA, V)}
    for name, indices in inserted(tree).items():
        ion = name.removesuffix("_ion")
        if name in mechanisms:
            wanted |= {Variable(name, each): indices for each in mechanisms[name].defaults}
        elif ion != name:
            wanted |= {Variable(name, each): indices for each in (f"e{ion}", f"{ion}i", f"{ion}o")}
    return profiles(tree, wanted)


def states(tree: Tree, mechanisms: Mapping[str, Mechanism]) -> Profiles:
    """The states of density mechanisms, as far as NEURON shows them."""
    wanted: dict[Variable, list[int]] = {}
    for name, indices in inserted(tree).items():
        for state in mechanisms[name].states if name in mechanisms else ():
            wanted[state_variable(name, mechanisms[name], state)] = indices
    return profiles(tree, wanted)


def state_variable(name: str, mechanism: Mechanism, state: str) -> Variable:
    """A state that is a concentration or a reversal potential belongs to its ion."""
    if state not in mechanism.written:
        return Variable(name, state)
    is_concentration = state[:-1] in mechanism.concentrations and state[-1] in "io"
    return Variable(f"{state[:-1] if is_concentration else state[1:]}_ion", state)


def range_variables(kind: str, category: int = 0) -> list[Variable]:
    """Those that NEURON shows of a mechanism: all, or with 1 parameters and with 3 STATEs."""
    listed, name = hoc().MechanismStandard(kind, category), hoc().ref("")
    found = []
    for i in range(int(listed.count())):
        size = int(listed.name(name, i))
        bare = name[0].removesuffix(f"_{kind}")
        found += [Variable(kind, f"{bare}[{k}]" if size > 1 else bare) for k in range(size)]
    return found
