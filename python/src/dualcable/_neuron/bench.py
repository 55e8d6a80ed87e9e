"""NEURON, set to take the same steps as the model."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from dualcable._neuron import inputs, session
from dualcable._neuron.mechanisms import Mechanism
from dualcable._neuron.session import hoc
from dualcable._neuron.tree import Tree

# To one of NEURON's own, where it is compared with adaptive steps.
FINE_STEPS = 25


@dataclass(frozen=True)
class Bench:
    tree: Tree
    mechanisms: Mapping[str, Mechanism]
    dt: float
    uses_init: bool
    uses_advance: bool = True

    def tabled(self) -> list[str]:
        """The mechanisms whose rates NEURON interpolates."""
        return [name for name in self.mechanisms if session.variable(f"usetable_{name}", 0)]

    @contextmanager
    def prepared(self) -> Iterator[None]:
        """With fixed steps and without tables, for a while."""
        with session.fixed_steps(self.dt), ExitStack() as undo:
            undo.enter_context(session.changed("secondorder", hoc().secondorder))
            for name in self.tabled():
                undo.enter_context(session.changed(f"usetable_{name}", 0))
            yield

    def initialise(self) -> None:
        h = hoc()
        h.init() if self.uses_init else h.finitialize(session.variable("v_init", -65))
        # An init() may have turned CVODE on, or settled the cell on other steps.
        if h.CVode().active():
            h.CVode().active(0)
        h.dt = self.dt

    def has_voltage_clamp(self) -> bool:
        for point in inputs.point_processes(self.tree):
            kind = inputs.kind_of(point)
            if kind == "SEClamp" and point.dur1 + point.dur2 + point.dur3 > 0:
                return True
            if kind == "VClamp" and sum(point.dur) > 0:
                return True
        return False

    def needing_adaptive_steps(self) -> list[str]:
        """Fixed steps take net_send and WATCH only in a compartment that is on its own."""
        tree, found = self.tree, set()
        linked = len(tree.cells) > 1 and any(each.pointers for each in self.mechanisms.values())
        for own in tree.cells.values():
            points = [each for i in own for each in inputs.points_in(tree.sections[i])]
            at_end = any(each.get_segment().x in (0, 1) for each in points)
            if linked or at_end or sum(tree.sections[i].nseg for i in own) > 1:
                found |= {inputs.kind_of(each) for each in points} & self.mechanisms.keys()
        return sorted(kind for kind in found if self.mechanisms[kind].has_events)
