"""All that is taken from NEURON, as plain data."""

import math
import re
import sys
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, redirect_stderr, suppress
from dataclasses import dataclass, field
from io import StringIO
from typing import Any

from dualcable._neuron import inputs, own_run, plays, session, tables, values
from dualcable._neuron.bench import FINE_STEPS, Bench
from dualcable._neuron.links import Links
from dualcable._neuron.mechanisms import Mechanism
from dualcable._neuron.plays import Spot, Waveform
from dualcable._neuron.session import hoc
from dualcable._neuron.starts import Balances, States
from dualcable._neuron.values import Profiles, Variable

# The bits of ion_style: concentrations start at the global values, and the potential is
# computed at the start, and in each step.
STARTS_GLOBAL, NERNST_AT_START, NERNST_ALWAYS = 4, 32, 64
# Stands for a capacitance of 0, which a model cannot have. In uF/cm2.
LEAST_CM = 1e-12
# An amplifier with no longer lags than this is as good as a resistance. In ms.
QUICK_AMPLIFIER = 0.01
MOST_NAMED = 6
# As NEURON lists it. An event with no statement only ends a step.
CALLING_EVENT = r"HocEvent \S"


@dataclass(frozen=True)
class Lengths:
    """In ms; None for as long as NEURON's own run."""

    run: float | None
    check: float | None
    check_seconds: float


@dataclass
class Snapshot:
    run: dict[str, Any]
    """The keys of [run]."""
    coarse_settle: dict[str, float] = field(default_factory=dict)
    origin: float = 0
    """NEURON's t where its init() ends, which is the model's time 0."""
    horizon: float = math.inf
    """The model's time at which recorded inputs end."""
    sections: list[dict[str, Any]] = field(default_factory=list)
    inserted: dict[str, list[int]] = field(default_factory=dict)
    settings: Profiles = field(default_factory=dict)
    formulas: dict[tuple[Variable, int | str], list[float | str]] = field(default_factory=dict)
    """What stands for a variable in each segment of a section, or in a point process or NetCon."""
    starts: States = field(default_factory=dict)
    balances: Balances = field(default_factory=dict)
    styles: dict[str, dict[int, int]] = field(default_factory=dict)
    """Each ion's style in each section."""
    links: Links = field(default_factory=Links)
    tables: dict[str, dict[str, Any]] = field(default_factory=dict)
    points: dict[str, inputs.Point] = field(default_factory=dict)
    waveforms: dict[Spot, Waveform] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)
    """What could act on the cells, and is not in the model."""
    caveats: list[str] = field(default_factory=list)
    """What is right at the imported values, and may not be at others."""
    notes: list[str] = field(default_factory=list)
    trial: own_run.Trial | None = None


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:MOST_NAMED]) + (" and more" if names[MOST_NAMED:] else "")


def take(
    bench: Bench, sampled: Sequence[Spot], unplayable: Sequence[str], lengths: Lengths
) -> Snapshot:
    """Initialises NEURON once and runs it, so it is for `session.in_a_copy`."""
    h, tree = hoc(), bench.tree
    snapshot = Snapshot({})
    _name_the_numerics(bench, snapshot)
    with bench.prepared(), ExitStack() as undo:
        before = values.settings(tree, {})
        drive = inputs.Drive(tree, bench.mechanisms, undo)
        bench.initialise()
        snapshot.origin = round(h.t, 9)
        duration = max(bench.dt, session.variable("tstop", 100) - snapshot.origin)
        snapshot.run = {"duration": duration, "dt": bench.dt, "temperature": h.celsius}
        _read_cell(bench, before, snapshot)
        drive.connect(snapshot.points)
        _name_the_rest(bench, snapshot)
        _choose_steps(bench, snapshot)
        if unplayable:
            snapshot.left_out.append(f"what is played into {listed(unplayable)} is not carried")
        _run(bench, sampled, unplayable, lengths, snapshot)
        drive.finish(snapshot.points, snapshot.origin)
    return snapshot


def _run(
    bench: Bench,
    sampled: Sequence[Spot],
    known: Sequence[str],
    lengths: Lengths,
    snapshot: Snapshot,
) -> None:
    duration = lengths.run or snapshot.run["duration"]
    check = duration if lengths.check is None else lengths.check
    connections = [each for point in snapshot.points.values() for each in point.connections]
    replayed = [each.name for each in connections if each.is_replayed]
    records = bool(sampled or replayed)
    if not check and not records:
        return
    still = plays.parameters(bench.tree, bench.mechanisms)
    seconds = lengths.check_seconds if lengths.check is None and not records else math.inf
    length = max(check, duration) if records else check
    trial, snapshot.waveforms = own_run.run(bench, length, seconds, sampled)
    snapshot.trial = trial.until(check) if check else None
    moved = plays.changed(still, plays.parameters(bench.tree, bench.mechanisms)) - set(sampled)
    # What is played and cannot be carried has been named already.
    moved = {spot for spot in moved if str(spot) not in known}
    if moved:
        names = listed(sorted({str(each) for each in moved}))
        snapshot.left_out.append(f"what changes {names} during NEURON's run is not carried")
    varying = [spot for spot, each in snapshot.waveforms.items() if len(set(each["values"])) > 1]
    if varying or replayed:
        snapshot.horizon = trial.duration
    if varying:
        snapshot.notes.append(
            f"The model plays {listed(list(dict.fromkeys(map(str, varying))))} as in one run of"
            f" NEURON, of {trial.duration:g} ms"
        )
    if replayed:
        snapshot.notes.append(
            f"{len(replayed)} NetCons, such as {replayed[0]}, have sources that are random or not"
            f" in the model. Their spikes are those of one run of NEURON, of {trial.duration:g} ms"
        )


def _name_the_numerics(bench: Bench, snapshot: Snapshot) -> None:
    if hoc().CVode().active():
        snapshot.notes.append(
            'NEURON uses CVODE. The model has fixed steps unless run={"integrator": "adaptive"}'
        )
    if tabled := bench.tabled():
        snapshot.notes.append(
            f"NEURON interpolates the rates of {', '.join(tabled)} in tables. The model computes"
            " them exactly, as NEURON does with usetable = 0"
        )


def _choose_steps(bench: Bench, snapshot: Snapshot) -> None:
    if kinds := bench.needing_adaptive_steps():
        snapshot.run |= {"integrator": "adaptive", "sample_interval": snapshot.run.pop("dt")}
        snapshot.notes.append(
            f"The model has adaptive steps, for the net_send or WATCH of {', '.join(kinds)}. The"
            f" check gives NEURON steps that are {FINE_STEPS} times shorter than its own"
        )
        return
    if hoc().secondorder and bench.has_voltage_clamp():
        snapshot.notes.append(
            "Second-order steps ring under a voltage clamp. So the model takes backward Euler, as"
            " NEURON does in the check"
        )
    elif hoc().secondorder:
        snapshot.run["integrator"] = "crank_nicolson"
    snapshot.run["sliding_grid"] = True


def _read_cell(bench: Bench, before: Profiles, snapshot: Snapshot) -> None:
    h, tree, mechanisms = hoc(), bench.tree, bench.mechanisms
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
            _read_tables(name, None, mechanisms, snapshot)
    for point in snapshot.points.values():
        if point.kind not in snapshot.tables:
            _read_tables(point.kind, point.name, mechanisms, snapshot)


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


def _read_tables(
    kind: str, point: str | None, mechanisms: Mapping[str, Mechanism], snapshot: Snapshot
) -> None:
    """NEURON does not show a FUNCTION_TABLE's points, but it can be tried out."""
    for table, arguments in mechanisms[kind].tables.items():
        if table not in snapshot.tables.setdefault(kind, {}):
            function = (
                getattr(hoc(), f"{table}_{kind}")
                if point is None
                else getattr(inputs.named(point), table)
            )
            if arguments == 1:
                snapshot.tables[kind][table] = tables.points(function)
            else:
                snapshot.tables[kind][table] = function(*[0] * arguments)
                snapshot.left_out.append(
                    f"{table} of {kind} has {arguments} arguments: only its value at 0 is kept"
                )


def _has_first(current: str) -> bool:
    """Whether there is a stimulus of one of hoc's old kinds, of which it shows only the current."""
    with suppress(AttributeError, RuntimeError), redirect_stderr(StringIO()):
        getattr(hoc(), current)(0)
        return True
    return False


def _name_the_rest(bench: Bench, snapshot: Snapshot) -> None:
    h, tree = hoc(), bench.tree
    clamps = [point.values for point in snapshot.points.values() if point.kind == "VClamp"]
    clamps = [each for each in clamps if each["dur[0]"] + each["dur[1]"] + each["dur[2]"] > 0]
    faults = {
        "the area of spines at 3-D points": tree.has_spines(),
        "a LinearMechanism": len(h.List("LinearMechanism")) > 0,
        "what a PatternStim sends": len(h.List("PatternStim")) > 0,
        "what fstim or fsyn injects": _has_first("fstimi") or _has_first("fsyni"),
        "the reactions and diffusion of rxd": bool(
            getattr(sys.modules.get("neuron.rxd.species"), "_all_species", None)
        ),
        "what CVode.event calls during a run": bool(
            re.search(CALLING_EVENT, session.event_queue())
        ),
        "the slow or compensated amplifier of a VClamp": any(
            each["fac"] or max(each["tau1"], each["tau2"]) > QUICK_AMPLIFIER for each in clamps
        ),
    }
    snapshot.left_out += [f"{what} is not carried" for what, present in faults.items() if present]
    if clamps:
        snapshot.notes.append("A VClamp becomes the series resistance to which its gain amounts")
    turned = [name for index, name in enumerate(tree.names) if tree.is_reversed(index)]
    if turned:
        snapshot.notes.append(
            f"NEURON joins {', '.join(turned)} by the 1 end, so x there is 1 - x in the model"
        )
    if snapshot.origin:
        snapshot.notes.append(
            f"init() ends at t = {snapshot.origin:g} ms, which is time 0 in the model. Its stimuli"
            " and spike trains are moved with that, and its mod files see NEURON's t"
        )
