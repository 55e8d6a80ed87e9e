"""Finds out whether hoc's init() does more than finitialize(v_init)."""

from collections.abc import Mapping
from dataclasses import dataclass

from dualcable._neuron import inputs, plays, session, values
from dualcable._neuron.mechanisms import Mechanism
from dualcable._neuron.session import hoc
from dualcable._neuron.snapshot import listed
from dualcable._neuron.tree import Tree

EVENTS = "events for synapses"


@dataclass(frozen=True)
class Start:
    """How a model starts, and what its user must know of that."""

    uses_init: bool
    states: tuple[str, ...] = ()
    """What init() sets, if the user is to hear of it: voltages, ions and states,"""
    settings: tuple[str, ...] = ()
    """and the rest."""
    left_out: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def choose(tree: Tree, mechanisms: Mapping[str, Mechanism], wanted: bool | None) -> Start:
    """With no wish, a custom init() is used."""
    if wanted or not hoc().name_declared("init"):
        return Start(bool(wanted))
    if not session.can_copy():
        note = "The model starts as finitialize(v_init) does, whatever init() does"
        return Start(False, notes=(note,))
    changes = session.in_a_copy(lambda: _changes(tree, mechanisms))
    if changes is None:
        fault = f"the custom init() fails, and is not carried. The model {_plain()}"
        return Start(False, left_out=(fault,)) if wanted is None else Start(False, caveats=(fault,))
    if not any(changes):
        return Start(False)
    if wanted is None:
        return Start(True, *changes)
    sets = listed(changes[1] + changes[0])
    return Start(
        False, caveats=(f"the custom init() is not carried. It sets {sets}. The model {_plain()}",)
    )


def frozen(names: list[str]) -> str:
    return (
        f"the custom init() sets {listed(names)}. The model starts from the numbers that it leaves,"
        f" which do not follow a parameter. With init=False (--no-init), it {_plain()}"
    )


def _plain() -> str:
    return f"starts as finitialize({session.variable('v_init', -65):g}) does"


def _changes(
    tree: Tree, mechanisms: Mapping[str, Mechanism]
) -> tuple[tuple[str, ...], tuple[str, ...]] | None:
    """From another voltage, so that they show even if it has run before. None if it fails."""
    h = hoc()

    def now() -> dict[tuple[bool, str], str]:
        """By whether it is a setting, and its name. As text, so that NaN equals itself."""
        found: dict[tuple[bool, str], list[object]] = {}
        moving = values.settings(tree, {}) | values.states(tree, mechanisms)
        for variable in moving.keys() - {values.CM, values.RA}:
            found[False, str(variable)] = [moving[variable]]
        for spot, value in plays.parameters(tree, mechanisms).items():
            found.setdefault((True, str(spot)), []).append(value)
        found |= {(True, name): [value] for name, value in _drives(tree).items()}
        return {key: repr(value) for key, value in sorted(found.items())}

    v_init = session.variable("v_init", -65) + 1
    h(f"v_init = {v_init!r}")
    with session.fixed_steps(session.own_dt()):
        h.finitialize(v_init)
        first = now()
        h.finitialize(v_init)
        plain = now()
        try:
            h.init()
        except RuntimeError:
            return None
        changed = [key for key, left in now().items() if left != plain.get(key) == first.get(key)]
        clock = ("t",) if h.t else ()
        # One that has run before, from a voltage of its own, has just changed nothing.
        derived = plays.derived(tree, mechanisms, h.init)
        derived -= (
            plays.derived(tree, mechanisms, lambda: h.finitialize(v_init)) if derived else set()
        )
    changed += sorted({(True, str(spot)) for spot in derived} - set(changed))
    return (
        tuple(name for is_setting, name in changed if not is_setting) + clock,
        tuple(name for is_setting, name in changed if is_setting),
    )


def _drives(tree: Tree) -> dict[str, object]:
    """The cells' NetCons, the parameters of their sources, and the events on their way."""
    targets = {each.hname() for each in inputs.point_processes(tree)}
    found: dict[str, object] = {}
    for netcon in hoc().List("NetCon"):
        if netcon.syn() is not None and netcon.syn().hname() in targets:
            found[netcon.hname()] = netcon.weight[0], netcon.delay, netcon.active()
            if (source := netcon.pre()) is not None:
                for each in values.range_variables(inputs.kind_of(source), 1):
                    value = values.read(source, each, is_point=True)
                    found[f"{source.hname()}.{each.name}"] = value
    return found | {EVENTS: sorted(time for times in inputs.queued().values() for time in times)}
