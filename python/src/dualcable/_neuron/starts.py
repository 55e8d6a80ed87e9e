"""What a custom init() and FInitializeHandlers do to the start of a run."""

from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any, TypeAlias

import numpy as np

from dualcable._neuron import inputs, plays, session, values
from dualcable._neuron.bench import Bench
from dualcable._neuron.mechanisms import Mechanism
from dualcable._neuron.session import Hoc, hoc
from dualcable._neuron.values import V, Variable

States: TypeAlias = dict[tuple[Variable, int | str], list[float]]
"""A state's value in each segment of a section, by its index, or in a point process."""
Balances: TypeAlias = dict[int, tuple[Variable, tuple[str, ...]]]
"""By section, a parameter and the currents that cancel through it."""

# More currents than this in one segment have too many subsets to try.
MOST_CURRENTS = 14


@dataclass(frozen=True)
class Settling:
    """Equal steps that init() takes after its last finitialize."""

    start: float
    steps: int
    dt: float
    voltages: dict[int, list[float]]
    """Before them."""


@dataclass(frozen=True)
class Starts:
    """What the run finds."""

    states: States = field(default_factory=dict)
    voltages: dict[int, list[float]] = field(default_factory=dict)
    moved: frozenset[tuple[Variable, int | str]] = frozenset()
    """The states that finitialize would give other values at those voltages."""
    has_stepped: bool = False
    settling: Settling | None = None


def is_plain(bench: Bench) -> bool:
    """Whether finitialize runs nothing but the INITIAL blocks."""
    return not bench.uses_init and not has_handlers()


def has_handlers() -> bool:
    return bool(hoc().List("FInitializeHandler").count())


def survey(bench: Bench) -> Starts:
    """Initialises NEURON, so it is for `session.in_a_copy`."""
    with bench.prepared(), ExitStack() as undo:
        trace = _Trace(bench, undo)
        bench.initialise()
        left, voltages = states(bench), _voltages(bench)
        has_stepped, settling = bool(trace.steps), trace.settling()
        hoc().finitialize()
        again = states(bench)
        # By their text, so that NaN equals itself.
        moved = frozenset(key for key in left if repr(left[key]) != repr(again.get(key)))
        # The model delivers the spikes that arrive at t = 0 itself.
        left |= {key: row for key, row in trace.points.items() if key not in moved}
    return Starts(left, voltages, moved, has_stepped, settling)


def states(bench: Bench) -> States:
    found: States = {}
    for variable, rows in values.states(bench.tree, bench.mechanisms).items():
        found |= {(variable, index): row for index, row in rows.items()}
    return found | _point_states(bench)


def _point_states(bench: Bench) -> States:
    found: States = {}
    for point in inputs.point_processes(bench.tree):
        kind = inputs.kind_of(point)
        for state in bench.mechanisms[kind].states if kind in bench.mechanisms else ():
            value = values.read(point, Variable(kind, state), is_point=True)
            if value is not None:
                found[Variable(kind, state), point.hname()] = [value]
    return found


def _voltages(bench: Bench) -> dict[int, list[float]]:
    return values.profiles(bench.tree, {V: bench.tree.index.values()})[V]


def true_states(name: str) -> list[Variable]:
    if name.endswith("_ion"):
        return [Variable(name, name.removesuffix("_ion") + side) for side in "io"]
    return values.range_variables(name, 3)


class _Trace:
    """What has happened since the last finitialize ran its INITIAL blocks."""

    def __init__(self, bench: Bench, undo: ExitStack) -> None:
        self._bench = bench
        self.points: States = {}
        self.steps: list[tuple[float, float]] = []
        self._voltages: dict[int, list[float]] = {}
        self._context = hoc().ParallelContext()
        # Handlers run in the order in which they were made, so this follows the user's.
        self._handler = hoc().FInitializeHandler(1, self._initialised)
        undo.callback(delattr, self, "_handler")
        undo.enter_context(session.watching(step=self._step))

    def _initialised(self) -> None:
        self.points, self.steps = _point_states(self._bench), []
        self._voltages = _voltages(self._bench)

    def _step(self, dt: float) -> None:
        self.steps.append((self._context.t(0), dt))

    def settling(self) -> Settling | None:
        if not self.steps:
            return None
        ends, lengths = np.array(self.steps).T
        dt = float(lengths[0])
        if np.ptp(lengths) or not np.allclose(np.diff(ends), dt, rtol=1e-3):
            return None
        return Settling(float(ends[0]) - dt, len(ends), dt, self._voltages)


def adjusted(bench: Bench, played: Iterable[plays.Spot]) -> tuple[set[plays.Spot], Balances]:
    """The parameters that the initialisation sets, and those of them that balance some currents.

    It starts from another voltage, so that they show even if it has run before. For a copy.
    """
    h, tree = hoc(), bench.tree
    before = plays.parameters(tree, bench.mechanisms)
    with bench.prepared(), ExitStack() as undo:
        if h.name_declared("v_init"):
            undo.enter_context(session.changed("v_init", h.v_init + 1))
        bench.initialise()
        changed = plays.changed(before, plays.parameters(tree, bench.mechanisms))
        changed = (changed | plays.derived(tree, bench.mechanisms, bench.initialise)) - set(played)
        bench.initialise()
        h.fcurrent()
        by_section: dict[int, set[Variable]] = {}
        for variable, index, _ in changed:
            if isinstance(index, int) and variable.mechanism in bench.mechanisms:
                by_section.setdefault(index, set()).add(variable)
        balances: Balances = {}
        for index, (variable, *others) in by_section.items():
            known = {currents for _, currents in balances.values()}
            currents = _cancelling(tree.sections[index], variable, bench.mechanisms, known)
            if currents and not others:
                balances[index] = variable, currents
    return changed, balances


def _cancelling(
    section: Hoc,
    variable: Variable,
    mechanisms: Mapping[str, Mechanism],
    known: Iterable[tuple[str, ...]],
) -> tuple[str, ...]:
    """The most currents, with one of the variable's mechanism, that sum to 0 in each segment."""
    currents: dict[str, Any] = {}
    for name in (each.name() for each in section(0.5)):
        ion = name.removesuffix("_ion")
        if name in mechanisms and mechanisms[name].own_currents:
            parts = [Variable(name, each) for each in mechanisms[name].own_currents]
            rows = [[values.read(part, each) or 0.0 for part in section] for each in parts]
            currents[mechanisms[name].name] = np.sum(rows, axis=0)
        elif ion != name and any(ion in each.ions for each in mechanisms.values()):
            currents[f"i{ion}"] = np.array([getattr(part, f"i{ion}") for part in section])
    own = mechanisms[variable.mechanism]
    needed = {own.name} if own.own_currents else {f"i{ion}" for ion in own.ions}
    if len(currents) > MOST_CURRENTS:
        return ()
    subsets = (each for n in range(len(currents), 0, -1) for each in combinations(currents, n))
    for subset in (*(each for each in known if set(each) == currents.keys()), *subsets):
        terms = np.array([currents[name] for name in subset])
        if needed & set(subset) and (abs(terms.sum(0)) <= 1e-9 * abs(terms).max(0)).all():
            return subset
    return ()
