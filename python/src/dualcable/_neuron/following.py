"""Gives a model the start that NEURON's has, so that it follows the parameters where it can."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeAlias

from dualcable._errors import Error
from dualcable._neuron import custom_init, session, starts, values
from dualcable._neuron.bench import Bench
from dualcable._neuron.inputs import Point
from dualcable._neuron.parameters import Parameter
from dualcable._neuron.plays import Spot
from dualcable._neuron.snapshot import Snapshot, listed
from dualcable._neuron.starts import Settling, Starts
from dualcable._neuron.tree import FIRST_CELL, identifier
from dualcable._neuron.values import V, Variable
from dualcable._neuron.write_back import LiveCell

Key: TypeAlias = tuple[Variable, int | str]
AtTimeZero: TypeAlias = Callable[[Snapshot, Sequence[str]], Sequence[float]]
"""What some probes read in the model of a snapshot."""

# How near the model's own settling must end to NEURON's: in mV, and as a share of each state.
TOLERANCE_MV = 0.02
TOLERANCE_SHARE = 0.01
# A state that starts further than this share from NEURON's was set by something else than INITIAL.
ROUNDING = 1e-6
# A probe needs a point process to have its own name, and so its own kernel.
MOST_PROBED = 20


class Follower:
    def __init__(self, bench: Bench, parameters: Sequence[Parameter], read: AtTimeZero) -> None:
        self._bench = bench
        self._parameters = parameters
        self._read = read

    def with_start(
        self, taken: Snapshot, start: custom_init.Start, played: Sequence[Spot]
    ) -> Snapshot:
        bench = self._bench
        if starts.is_plain(bench):
            return taken
        found = session.in_a_copy(lambda: starts.survey(bench))
        adjusted, balances = session.in_a_copy(lambda: starts.adjusted(bench, played))
        balances = {
            index: balance
            for index, balance in balances.items()
            if not any(each.covers(balance[0], index) for each in self._parameters)
        }
        settled = self._settled(replace(taken, balances=balances), found)
        result = settled or self._with_states(replace(taken, balances=balances), found)
        balanced = {(variable, index) for index, (variable, _) in result.balances.items()}
        solved = {str(variable) for variable, _ in balanced}
        fixed = {str(spot) for spot in adjusted if (spot.variable, spot.owner) not in balanced}
        given = sorted({str(variable) for variable, _ in result.starts})
        follows = settled is not None or self._is_independent(result, found)
        explained = (solved - fixed) | ({custom_init.EVENTS} if settled else set())
        frozen = [name for name in start.settings if name not in explained]
        if frozen or (start.states and not follows):
            result.caveats.append(custom_init.frozen([*frozen, *(() if settled else start.states)]))
        elif not bench.uses_init and (fixed or not follows):
            result.caveats.append(
                f"an FInitializeHandler sets {listed(sorted(fixed) + given or ['v'])}. The model"
                " starts from the numbers that it leaves, which do not follow a parameter"
            )
        elif given:
            result.notes.append(f"The model starts {listed(given)} as NEURON's run does")
        if settled:
            result.notes.append("The model settles as init() does, at any values of its parameters")
        if solved:
            result.notes.append(
                f"The model solves for {listed(sorted(solved))} at its start, so that the same"
                " currents cancel as in NEURON"
            )
        return result

    def _settled(self, taken: Snapshot, found: Starts) -> Snapshot | None:
        """An init() may do anything while it settles, so the outcome decides."""
        if found.settling is None:
            return None
        tree = self._bench.tree
        probed = [tree.index[each.sec] for each in tree.probed.values()]
        expected = self._probes(
            taken,
            found,
            [key for key in found.states if key[1] == tree.index[tree.probed[FIRST_CELL].sec]],
        )
        voltages = {
            f"{tree.place(segment)}.v": v
            for index in probed
            for segment, v in zip(tree.segments(index), found.voltages[index], strict=True)
        }
        # What was balanced at the end of the settling would be balanced too early.
        for balances in [taken.balances, {}] if taken.balances else [{}]:
            candidate = _settling(replace(taken, balances=balances), found.settling, self._bench.dt)
            try:
                ours = iter(self._read(candidate, [*voltages, *expected]))
            except Error:
                continue
            if all(abs(next(ours) - v) <= TOLERANCE_MV for v in voltages.values()) and all(
                math.isclose(next(ours), x, rel_tol=TOLERANCE_SHARE, abs_tol=1e-9)
                for _, x in expected.values()
            ):
                return candidate
        return None

    def _with_states(self, taken: Snapshot, found: Starts) -> Snapshot:
        """With NEURON's value for each state that the model would start elsewhere.

        NEURON cannot be stopped between its INITIAL blocks and the handlers, so the model says what
        the first give. A concentration that is given reaches those, so it is asked twice.
        """
        given = {key: row for key, row in found.states.items() if key in found.moved}
        has_handlers = starts.has_handlers()
        if not has_handlers and not any(
            variable.mechanism.endswith("_ion") for variable, _ in given
        ):
            return replace(taken, starts=given)
        painted = [key for key in found.states if isinstance(key[1], int)]
        # Most states of point processes start at 0.
        placed = [
            key
            for key, row in found.states.items()
            if has_handlers and isinstance(key[1], str) and any(row)
        ]
        if len({at for _, at in placed}) > MOST_PROBED:
            given |= {
                key: found.states[key] for key, _ in self._probes(taken, found, placed).values()
            }
        for _ in range(2):
            rest = [key for key in painted + placed if key not in given]
            expected = self._probes(taken, found, rest)
            named = taken.links.named | {
                at for (_, at), _ in expected.values() if isinstance(at, str)
            }
            trial = replace(taken, starts=given, links=replace(taken.links, named=named))
            ours = self._read(trial, list(expected)) if expected else []
            more = {
                key: found.states[key]
                for (key, x), own in zip(expected.values(), ours, strict=True)
                if not math.isclose(own, x, rel_tol=ROUNDING, abs_tol=1e-12)
            }
            given |= more
            if not any(variable.mechanism.endswith("_ion") for variable, _ in more):
                break
        return replace(taken, starts=given)

    def _probes(
        self, taken: Snapshot, found: Starts, keys: Iterable[Key]
    ) -> dict[str, tuple[Key, float]]:
        """For those that are STATEs in NEURON, each with its value there."""
        tree, mechanisms = self._bench.tree, self._bench.mechanisms
        spelled = {
            (values.state_variable(kind, own, state), index): f"{own.name}.{state}"
            for kind, own in mechanisms.items()
            for state in own.states
            for index in taken.inserted.get(kind, ())
        }
        keys = list(keys)
        true = {
            each for kind in {key[0].mechanism for key in keys} for each in starts.true_states(kind)
        }
        probes: dict[str, tuple[Key, float]] = {}
        for key in keys:
            variable, at = key
            if variable in true and isinstance(at, int):
                for segment, x in zip(tree.segments(at), found.states[key], strict=True):
                    probes[f"{tree.place(segment)}.{spelled[variable, at]}"] = key, x
            elif variable in true and _can_be_probed(taken.points[str(at)]):
                place = taken.points[str(at)].place
                probes[f"{place}.{identifier(str(at))}.{variable.name}"] = key, found.states[key][0]
        return probes

    def _is_independent(self, taken: Snapshot, found: Starts) -> bool:
        """Whether the numbers that the model is given stay when all parameters move by 1%."""
        if found.has_stepped or not self._parameters:
            return not found.has_stepped
        if not session.can_copy():
            return not taken.starts

        def moved() -> Starts:
            given = {each.name: 1.01 * each.start() or 0.01 for each in self._parameters}
            LiveCell(self._bench.tree, taken, self._parameters).apply(given)
            return starts.survey(self._bench)

        other = session.in_a_copy(moved)
        return other.voltages == found.voltages and all(
            repr(other.states[key]) == repr(row) for key, row in taken.starts.items()
        )


def _can_be_probed(point: Point) -> bool:
    return len(point.connections) <= 1 and not point.place.endswith(("(0)", "(1)"))


def _settling(snapshot: Snapshot, settling: Settling, dt: float) -> Snapshot:
    start, length = settling.start - snapshot.origin, settling.steps * settling.dt
    snapshot = replace(snapshot, settings=snapshot.settings | {V: settling.voltages})
    if math.isclose(settling.dt, dt) and abs(start + length) < dt / 2:
        return replace(snapshot, run=snapshot.run | {"settle": round(length, 9)})
    steps = {"start": round(start, 6), "steps": settling.steps, "dt": settling.dt}
    return replace(snapshot, coarse_settle=steps)
