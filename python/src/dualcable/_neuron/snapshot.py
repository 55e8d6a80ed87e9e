"""All that is taken from NEURON, as plain data."""

import sys
from collections.abc import Mapping
from contextlib import ExitStack, redirect_stderr, suppress
from dataclasses import dataclass, field
from io import StringIO
from typing import Any

from dualcable._neuron import comparison, inputs, session, tables, values
from dualcable._neuron.mechanisms import Mechanism
from dualcable._neuron.session import Hoc, hoc
from dualcable._neuron.tree import Tree
from dualcable._neuron.values import Profiles, Variable

# The bits of ion_style: concentrations start at the global values, and the potential is
# computed at the start, and in each step.
STARTS_GLOBAL, NERNST_AT_START, NERNST_ALWAYS = 4, 32, 64
# Stands for a capacitance of 0, which a model cannot have. In uF/cm2.
LEAST_CM = 1e-12
# To one of NEURON's own, where it is compared with adaptive steps.
FINE_STEPS = 25


@dataclass
class Snapshot:
    run: dict[str, Any]
    """The keys of [run]."""
    origin: float = 0
    """NEURON's t where its init() ends, which is the model's time 0."""
    sections: list[dict[str, Any]] = field(default_factory=list)
    inserted: dict[str, list[int]] = field(default_factory=dict)
    settings: Profiles = field(default_factory=dict)
    starts: Profiles = field(default_factory=dict)
    """The states that a custom init leaves at other values than INITIAL gives."""
    styles: dict[str, dict[int, int]] = field(default_factory=dict)
    """Each ion's style in each section."""
    links: dict[str, dict[str, str]] = field(default_factory=dict)
    """The targets of each mechanism's or point process's POINTERs."""
    tables: dict[str, dict[str, Any]] = field(default_factory=dict)
    points: dict[str, inputs.Point] = field(default_factory=dict)
    omitted: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    trial: comparison.Trial | None = None


def take(
    tree: Tree, probed: Hoc, mechanisms: Mapping[str, Mechanism], use_init: bool, check: float
) -> Snapshot:
    """Initialises and runs NEURON, so it is for `session.in_a_copy`."""
    h = hoc()
    snapshot = Snapshot({})
    if h.CVode().active():
        snapshot.notes.append(
            'NEURON uses CVODE. The model has fixed steps unless run={"integrator": "adaptive"}'
        )
    dt = session.own_dt()
    v_init = session.variable("v_init", -65)

    def initialise() -> None:
        h.init() if use_init else h.finitialize(v_init)
        # An init() may have turned CVODE on, or settled the cell on other steps.
        if h.CVode().active():
            h.CVode().active(0)
        h.dt = dt

    with session.fixed_steps(dt), ExitStack() as undo:
        _turn_tables_off(mechanisms, snapshot, undo)
        before = values.settings(tree, {})
        initialise()
        snapshot.origin = round(h.t, 9)
        snapshot.run = {"duration": max(dt, session.variable("tstop", 100) - snapshot.origin)}
        snapshot.run["dt"] = dt
        snapshot.run["temperature"] = h.celsius
        if h.secondorder:
            snapshot.run["integrator"] = "crank_nicolson"
        _read_cell(tree, mechanisms, before, snapshot)
        drive = inputs.Drive(tree, snapshot.points)
        if use_init:
            left = values.states(tree, mechanisms)
            h.finitialize()
            again = values.states(tree, mechanisms)
            snapshot.starts = {each: left[each] for each in values.differing(left, again)}
        drive.record(snapshot.run["duration"], initialise)
        _name_the_rest(tree, drive, snapshot)
        _name_the_origin(mechanisms, snapshot)
        substeps = FINE_STEPS if _adapt_to_events(tree, mechanisms, snapshot) else 1
        if check:
            snapshot.trial = comparison.run_neuron(tree, probed, check, initialise, drive, substeps)
    return snapshot


def _name_the_origin(mechanisms: Mapping[str, Mechanism], snapshot: Snapshot) -> None:
    if snapshot.origin:
        snapshot.notes.append(
            f"init() ends at t = {snapshot.origin:g} ms, which is time 0 in the model. Its stimuli"
            " and spike trains are moved with that"
        )
        snapshot.omitted += [
            f"{name} reads t, which is NEURON's t - {snapshot.origin:g} ms in the model"
            for name, mechanism in mechanisms.items()
            if mechanism.reads_time
        ]


def _adapt_to_events(tree: Tree, mechanisms: Mapping[str, Mechanism], snapshot: Snapshot) -> bool:
    """Fixed steps take net_send and WATCH only in a cell of one compartment."""
    kinds = sorted({p.kind for p in snapshot.points.values() if mechanisms[p.kind].has_events})
    at_end = any(point.place.endswith(("(0)", "(1)")) for point in snapshot.points.values())
    if not kinds or (sum(each.nseg for each in tree.sections) == 1 and not at_end):
        return False
    snapshot.run |= {"integrator": "adaptive", "sample_interval": snapshot.run.pop("dt")}
    snapshot.notes.append(
        f"The model has adaptive steps, for the net_send or WATCH of {', '.join(kinds)}. The check"
        f" gives NEURON steps that are {FINE_STEPS} times shorter than its own"
    )
    return True


def _turn_tables_off(
    mechanisms: Mapping[str, Mechanism], snapshot: Snapshot, undo: ExitStack
) -> None:
    tabled = [name for name in mechanisms if session.variable(f"usetable_{name}", 0)]
    for name in tabled:
        undo.enter_context(session.changed(f"usetable_{name}", 0))
    if tabled:
        snapshot.notes.append(
            f"NEURON interpolates the rates of {', '.join(tabled)} in tables. The model computes"
            " them exactly, as NEURON does with usetable = 0"
        )


def _read_cell(
    tree: Tree, mechanisms: Mapping[str, Mechanism], before: Profiles, snapshot: Snapshot
) -> None:
    h = hoc()
    snapshot.sections = [tree.shape(index) for index in range(len(tree.sections))]
    snapshot.inserted = values.inserted(tree)
    snapshot.settings = values.settings(tree, mechanisms)
    for row in snapshot.settings[values.CM].values():
        row[:] = [each or LEAST_CM for each in row]
    snapshot.points = inputs.read(tree, mechanisms)
    for name, indices in snapshot.inserted.items():
        if name.endswith("_ion"):
            styles = {index: int(h.ion_style(name, sec=tree.sections[index])) for index in indices}
            snapshot.styles[name.removesuffix("_ion")] = styles
            _restore_concentrations(name, styles, before, snapshot, mechanisms)
        elif name in mechanisms:
            _read_hidden(name, name, tree.sections[indices[0]](0.5), mechanisms, snapshot)
    for point in inputs.point_processes(tree):
        if point.hname() in snapshot.points:
            _read_hidden(point.hname(), inputs.kind_of(point), point, mechanisms, snapshot)


def _restore_concentrations(
    ion: str,
    styles: dict[int, int],
    before: Profiles,
    snapshot: Snapshot,
    mechanisms: Mapping[str, Mechanism],
) -> None:
    """A model gives the concentration that INITIAL finds, not the one that it leaves."""
    for side in "io":
        variable = Variable(ion, ion.removesuffix("_ion") + side)
        writers = [name for name in mechanisms if variable.name in mechanisms[name].written]
        rows = snapshot.settings[variable]
        for index in {index for name in writers for index in snapshot.inserted.get(name, ())}:
            if styles[index] & STARTS_GLOBAL:
                rows[index] = [getattr(hoc(), f"{variable.name}0_{ion}")] * len(rows[index])
            else:
                rows[index] = before[variable][index]


def _read_hidden(
    key: str, kind: str, owner: Hoc, mechanisms: Mapping[str, Mechanism], snapshot: Snapshot
) -> None:
    """Tables and POINTERs, which NEURON does not show but which can be tried out."""
    is_point = key != kind
    for table, arguments in mechanisms[kind].tables.items():
        if table not in snapshot.tables.setdefault(kind, {}):
            function = getattr(owner, table) if is_point else getattr(hoc(), f"{table}_{kind}")
            if arguments == 1:
                snapshot.tables[kind][table] = tables.points(function)
            else:
                snapshot.tables[kind][table] = function(*[0] * arguments)
                snapshot.omitted.append(
                    f"{table} of {kind} has {arguments} arguments: only its value at 0 is kept"
                )
    segment = owner.get_segment() if is_point else owner
    for pointer in mechanisms[kind].pointers:
        with suppress(AttributeError, RuntimeError), redirect_stderr(StringIO()):
            target = _target(owner, Variable(kind, pointer), is_point, segment, mechanisms)
            if target is not None:
                snapshot.links.setdefault(key, {})[pointer] = target


def _target(
    owner: Hoc, pointer: Variable, is_point: bool, segment: Hoc, mechanisms: Mapping[str, Mechanism]
) -> str | None:
    """The state in the segment that changes when something is written through the pointer."""
    mark, old = 1.2345678e-77, values.read(owner, pointer, is_point=is_point)
    values.write(owner, pointer, mark, is_point=is_point)
    try:
        for name in (each.name() for each in segment if each.name() in mechanisms):
            for state in mechanisms[name].states:
                if (
                    values.read(segment, values.state_variable(name, mechanisms[name], state))
                    == mark
                ):
                    return f"{mechanisms[name].name}.{state}"
        return None
    finally:
        values.write(owner, pointer, old or 0, is_point=is_point)


def _name_the_rest(tree: Tree, drive: inputs.Drive, snapshot: Snapshot) -> None:
    points = snapshot.points.values()
    faults = {
        "the area of spines at 3-D points": tree.has_spines(),
        "a LinearMechanism": len(hoc().List("LinearMechanism")) > 0,
        "the reactions and diffusion of rxd": bool(
            getattr(sys.modules.get("neuron.rxd.species"), "_all_species", None)
        ),
        "what CVode.event calls during a run": drive.has_hoc_events,
        "what Vector.play drives, other than a clamp's amplitude": drive.has_plays
        and all(point.waveform is None for point in points),
    }
    snapshot.omitted += [f"{what} is not carried" for what, present in faults.items() if present]
    if drive.has_plays and any(point.waveform for point in points):
        snapshot.notes.append("Of what Vector.play drives, only clamps' amplitudes are carried")
    replayed = [c.name for point in points for c in point.connections if c.is_replayed]
    if replayed:
        snapshot.notes.append(
            f"{len(replayed)} NetCons, such as {replayed[0]}, have sources that are random or"
            " outside the cell. Their spikes are those of one run of NEURON"
        )
    turned = [name for index, name in enumerate(tree.names) if tree.is_reversed(index)]
    if turned:
        snapshot.notes.append(
            f"NEURON joins {', '.join(turned)} by the 1 end, so x there is 1 - x in the model"
        )
