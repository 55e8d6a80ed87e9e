"""Finds the variables that something plays into, and makes waveforms of their samples."""

import io
import re
from collections.abc import Callable, Mapping
from contextlib import ExitStack, redirect_stderr, suppress
from typing import NamedTuple, TypeAlias

import numpy as np

from dualcable._engine import Array
from dualcable._neuron import inputs, values
from dualcable._neuron.bench import Bench
from dualcable._neuron.mechanisms import ELECTRODES, Mechanism
from dualcable._neuron.session import Hoc, event_queue, hoc
from dualcable._neuron.tree import Tree
from dualcable._neuron.values import V, Variable

Waveform: TypeAlias = dict[str, list[float]]
"""Its times, in the model's time, and its values."""

# No model has this, and few break on it.
MARK = 1.2345678e-3


class Spot(NamedTuple):
    """One variable of one segment or point process of the tree."""

    variable: Variable
    owner: int | str
    """A section's index, or a point process's name."""
    segment: int = 0
    """In the model's order."""

    def __str__(self) -> str:
        is_point = isinstance(self.owner, str)
        return f"{self.owner}.{self.variable.name}" if is_point else str(self.variable)

    def in_neuron(self, tree: Tree) -> Hoc:
        if isinstance(self.owner, str):
            return inputs.named(self.owner)
        return tree.segments(self.owner)[self.segment]


def spots(profiles: values.Profiles) -> dict[Spot, float]:
    return {
        Spot(variable, index, k): value
        for variable, rows in profiles.items()
        for index, row in rows.items()
        for k, value in enumerate(row)
    }


def parameters(tree: Tree, mechanisms: Mapping[str, Mechanism]) -> dict[Spot, float]:
    """The present value of all that only something outside the mechanisms can change."""
    found = spots(values.settings(tree, mechanisms))
    for point in inputs.read(tree, mechanisms).values():
        found |= {Spot(Variable(point.kind, n), point.name): x for n, x in point.values.items()}
    found[Spot(Variable("", "celsius"), 0)] = hoc().celsius
    return {spot: value for spot, value in found.items() if _is_still(spot.variable, mechanisms)}


def _is_still(variable: Variable, mechanisms: Mapping[str, Mechanism]) -> bool:
    if variable.mechanism in mechanisms:
        return variable.name not in mechanisms[variable.mechanism].variables
    return variable != V and not variable.mechanism.endswith("_ion")


def changed(before: Mapping[Spot, float], after: Mapping[Spot, float]) -> set[Spot]:
    """By their text, so that NaN equals itself."""
    return {spot for spot, value in after.items() if repr(value) != repr(before.get(spot))}


def derived(
    tree: Tree, mechanisms: Mapping[str, Mechanism], initialise: Callable[[], None]
) -> set[Spot]:
    """The painted parameters that an initialisation, which has just run, computes from others.

    All are nudged, and it runs again. Those are the ones with neither their old nor that value.
    """
    old = parameters(tree, mechanisms)
    nudged = {
        spot: value * (1 + 1e-6)
        for spot, value in old.items()
        if isinstance(spot.owner, int)
        and spot.variable.mechanism in mechanisms
        and spot.variable.name not in mechanisms[spot.variable.mechanism].constants
    }
    segments = [tree.segments(index) for index in range(len(tree.sections))]

    def write(given: Mapping[Spot, float]) -> None:
        for spot in nudged:
            values.write(segments[int(spot.owner)][spot.segment], spot.variable, given[spot])

    write(nudged)
    with suppress(RuntimeError):
        initialise()
    new = parameters(tree, mechanisms)
    write(old)
    return changed(old, new) & changed(nudged, new) & nudged.keys()


def find(bench: Bench) -> tuple[list[Spot], list[str]]:
    """What Vector.play and Random.play drive: that which a model can follow, and the rest.

    It initialises and disturbs NEURON, so it is for `session.in_a_copy`.
    """
    h, tree, mechanisms = hoc(), bench.tree, bench.mechanisms
    with bench.prepared(), ExitStack() as undo, redirect_stderr(io.StringIO()):
        bench.initialise()
        queue = event_queue()
        playing = set(re.findall(r"VecPlay\w+ (Vector\[\d+])", queue))
        if not playing and not h.List("Random").count():
            return [], []
        start = parameters(tree, mechanisms)
        for vector in map(inputs.named, playing):
            undo.callback(vector.copy, vector.c())
            vector.fill(MARK)
        with suppress(RuntimeError):
            h.fadvance()
            # By then each Vector has played.
            h.t = max([h.t, *map(float, re.findall(r"PlayRecordEvent (\S+)", queue))]) + h.dt
            h.fadvance()
        moved = changed(start, parameters(tree, mechanisms))
        ions = {v: rows for v, rows in values.settings(tree, {}).items() if v.mechanism}
        moved |= {spot for spot, value in spots(ions).items() if value == MARK}
        states = spots(
            values.states(tree, mechanisms) | values.profiles(tree, {V: tree.index.values()})
        )
        lost = {spot for spot, value in states.items() if value == MARK}
        lost |= {spot for spot in moved if not _can_follow(spot.variable, mechanisms)}
        weights = [each.hname() for each in inputs.netcons() if each.weight[0] == MARK]
    return sorted(moved - lost, key=repr), sorted({*map(str, lost), *weights})


def _can_follow(variable: Variable, mechanisms: Mapping[str, Mechanism]) -> bool:
    kind, name = variable
    if kind in ELECTRODES:
        return name.startswith("amp")
    return bool(kind) and (kind not in mechanisms or name not in mechanisms[kind].constants)


def waveform(levels: Array, dt: float, lead: float = 0) -> Waveform:
    """From the value in each step, which holds at its middle less `lead` ms."""
    edges = np.flatnonzero(np.diff(levels)) + 1
    end = len(levels) * dt
    if not lead and np.diff(edges).min(initial=2) > 1:
        times = np.concatenate([[0], dt * edges.repeat(2), [end]])
        steps = levels[np.concatenate([[0], edges])].repeat(2)
        return {"times": np.round(times, 9).tolist(), "values": steps.tolist()}
    times = np.concatenate([[-lead], (np.arange(len(levels)) + 0.5) * dt - lead, [end]])
    levels = np.concatenate([levels[:1], levels, levels[-1:]])
    bends = np.abs(np.diff(np.diff(levels) / np.diff(times))) * dt > 1e-9 * np.abs(levels).max()
    kept = np.concatenate([[True], bends, [True]])
    return {"times": np.round(times[kept], 9).tolist(), "values": levels[kept].tolist()}


def between(played: Waveform, start: float, end: float) -> Waveform | None:
    """Its part within an interval, if it has one."""
    times, levels = np.array(played["times"]), np.array(played["values"])
    start, end = max(start, float(times[0])), min(end, float(times[-1]))
    if start >= end:
        return None
    inner = (times > start) & (times < end)
    first, last = np.interp([start, np.nextafter(end, -np.inf)], times, levels).tolist()
    return {
        "times": [start, *times[inner].tolist(), end],
        "values": [first, *levels[inner].tolist(), last],
    }
