"""Finds out whether hoc's init() does more than finitialize(v_init)."""

from collections.abc import Mapping
from dataclasses import dataclass

from dualcable._neuron import inputs, session, values
from dualcable._neuron.mechanisms import Mechanism
from dualcable._neuron.session import hoc
from dualcable._neuron.tree import Tree

MOST_NAMED = 6


@dataclass(frozen=True)
class Start:
    """How a model starts, and what its user must know of that."""

    uses_init: bool
    omitted: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def choose(tree: Tree, mechanisms: Mapping[str, Mechanism], wanted: bool | None) -> Start:
    """With no wish, a custom init() is used."""
    if wanted or not hoc().name_declared("init"):
        return Start(bool(wanted))
    if not session.can_copy():
        note = "The model starts as finitialize(v_init) does, whatever init() does"
        return Start(False, notes=(note,))
    changes = session.in_a_copy(lambda: _changes(tree, mechanisms))
    plain = f"starts as finitialize({session.variable('v_init', -65):g}) does"
    if changes is None:
        return Start(False, (f"the custom init() fails, and is not carried. The model {plain}",))
    if not changes:
        return Start(False)
    sets = ", ".join(changes[:MOST_NAMED]) + (" and more" if changes[MOST_NAMED:] else "")
    if wanted is None:
        fault = (
            f"the custom init() sets {sets}. The model starts from the numbers that it leaves,"
            f" which do not follow a parameter. With init=False (--no-init), it {plain}"
        )
        return Start(True, (fault,))
    return Start(False, (f"the custom init() is not carried. It sets {sets}. The model {plain}",))


def _changes(tree: Tree, mechanisms: Mapping[str, Mechanism]) -> list[str] | None:
    """From another voltage, so that they show even if it has run before. None if it fails."""
    h = hoc()

    def now() -> dict[str, str]:
        """As text, so that NaN equals itself."""
        profiles = values.settings(tree, mechanisms) | values.states(tree, mechanisms)
        found = {str(variable): repr(rows) for variable, rows in profiles.items()}
        for point in inputs.read(tree, mechanisms).values():
            found |= {f"{point.name}.{key}": repr(each) for key, each in point.values.items()}
        return found | _drives(tree) | {"celsius": repr(h.celsius)}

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
    return [name for name, left in now().items() if left != plain.get(name) == first.get(name)]


def _drives(tree: Tree) -> dict[str, str]:
    """The cell's NetCons, the parameters of their sources, and the events on their way."""
    h = hoc()
    targets = {each.hname() for each in inputs.point_processes(tree)}
    found, name = {}, h.ref("")
    for netcon in h.List("NetCon"):
        if netcon.syn() is not None and netcon.syn().hname() in targets:
            found[netcon.hname()] = repr((netcon.weight[0], netcon.delay, netcon.active()))
            if (source := netcon.pre()) is not None:
                listed = h.MechanismStandard(inputs.kind_of(source), 1)
                for i in range(int(listed.count())):
                    if listed.name(name, i) == 1:
                        found[f"{source.hname()}.{name[0]}"] = repr(getattr(source, name[0]))
    times, owners = h.Vector(), h.List()
    h.CVode().event_queue_info(2, times, owners)
    return found | {"events for synapses": repr(sorted(times))}
