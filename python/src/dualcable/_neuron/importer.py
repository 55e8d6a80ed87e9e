"""From a live section to a model."""

import math
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from dualcable._engine import Array, names
from dualcable._errors import DivergenceError, InputError, warn
from dualcable._model import Model
from dualcable._neuron import (
    custom_init,
    inputs,
    links,
    mechanisms,
    own_run,
    plays,
    regions,
    session,
    snapshot,
    values,
)
from dualcable._neuron.bench import Bench
from dualcable._neuron.circuit import around
from dualcable._neuron.comparison import NeuronComparison, compare
from dualcable._neuron.document import Writer
from dualcable._neuron.following import Follower
from dualcable._neuron.model import NeuronModel, NeuronOrigin, longest_run
from dualcable._neuron.parameters import Factor, Parameter, Shift, Value, resolve
from dualcable._neuron.session import Hoc
from dualcable._neuron.snapshot import Lengths, Snapshot, listed
from dualcable._neuron.write_back import LiveCell

# Doubts about a model that someone typed, which are none about one that NEURON runs.
AS_IN_NEURON = (
    "is not used, as in NEURON",
    "takes the place of the mechanism",
    "is read as um",
    "but the gates start at",
)
CHECK_SECONDS = 60.0
# Of the run with the test step, in ms.
STEP_RUN = 50.0
# So that the check sees the model's faults, and not those of adaptive steps. In mV.
CHECK_TOLERANCE = 1e-5


def from_neuron(
    section: Hoc,
    parameters: Mapping[str, Value | Factor | Shift] | None = None,
    *,
    circuit: bool = True,
    init: bool | None = None,
    check: float | None = None,
    check_seconds: float = CHECK_SECONDS,
    **keys: Any,
) -> NeuronModel:
    """A model of the live NEURON cell that holds a section, with a probe "v" at its middle.

    Every cell that NetCons or POINTERs join to it comes too, unless `circuit` is False; what they
    do in one run of NEURON is then replayed. The model has NEURON's present tstop, dt, v_init and
    celsius. `parameters` names what to differentiate and fit. With `init`, it starts as hoc's
    init() does, as by default if that is a custom one.

    It is compared with NEURON over its whole run, or as far as NEURON gets in `check_seconds`.
    `check` gives another length in ms, and 0 none. What it cannot carry, and any disagreement, are
    warnings.

    Other keywords are keys of the model file, such as `sweep`, `fit` or `run`. A table adds to
    the imported one, and a list takes its place.
    """
    h = session.hoc()
    if not hasattr(section, "wholetree"):
        raise InputError(
            f"expected a NEURON section, such as h.soma or cell.soma[0], not {section!r}"
        )
    if init and not h.name_declared("init"):
        raise InputError("init=True needs a hoc procedure init(), and there is none")
    if check is not None and not 0 <= check < math.inf:
        raise InputError(f"check is a time in ms from 0 on, not {check}")
    if not check_seconds > 0:
        raise InputError(f"check_seconds must be positive, not {check_seconds}")
    for key in keys.keys() & {"cell", "mod_files", "format"}:
        raise InputError(f"{key} comes from NEURON; to change it, save the model and edit the file")
    work = Import(section, circuit=circuit, init=init, dt=_run_number(keys, "dt"))
    lengths = Lengths(_run_number(keys, "duration"), check, check_seconds)
    while True:
        taken = work.take(lengths)
        chosen = resolve(parameters or {}, work.tree, regions.members(work.writer.regions), taken)
        taken = work.with_start(taken, chosen)
        source = work.writer.source(work.writer.keys(taken, chosen, keys))
        # Sweeps, recordings and units have their say in how long the model runs.
        duration = longest_run(built := Model(source))
        needs_more = check is None or taken.horizon < duration
        if duration <= (lengths.run or taken.run["duration"]) + 1e-6 or not needs_more:
            break
        lengths = replace(lengths, run=duration)
    comparison = work.compare(taken, lengths, duration)
    omitted = (*taken.left_out, *taken.caveats)
    cell = LiveCell(work.tree, taken, chosen)
    origin = NeuronOrigin(
        tuple(taken.left_out), omitted, tuple(taken.notes), taken.horizon, cell, comparison
    )
    warn(doubts(built))
    warn(omitted)
    warn(work.rough_derivatives(built) if chosen else [], RuntimeWarning)
    warn([comparison] if comparison is not None and not comparison.agrees else [])
    return NeuronModel(source, origin)


def doubts(model: Model) -> list[str]:
    return [w for w in names(model._file.warnings()) if not any(each in w for each in AS_IN_NEURON)]


def _run_number(keys: Mapping[str, Any], key: str) -> float | None:
    run = keys.get("run")
    given = run.get(key) if isinstance(run, Mapping) else None
    return float(given) if isinstance(given, Real) and 0 < float(given) < math.inf else None


class Import:
    """What can be known of a circuit before NEURON runs it."""

    def __init__(self, section: Hoc, *, circuit: bool, init: bool | None, dt: float | None) -> None:
        self._circuit = around(section, whole=circuit)
        self._is_whole = circuit
        self.tree = tree = self._circuit.tree
        kinds = [name for name in values.inserted(tree) if not name.endswith("_ion")]
        kinds += [inputs.kind_of(each) for each in inputs.point_processes(tree)]
        with tempfile.TemporaryDirectory() as folder:
            loaded, self._refused = mechanisms.load(dict.fromkeys(kinds), Path(folder))
            texts = {each.name: each.read_text("utf-8") for each in sorted(Path(folder).iterdir())}
        lists = tree.lists()
        named = {cell: regions.Regions(tree, own, lists[cell]) for cell, own in tree.cells.items()}
        self.writer = Writer(tree, loaded, named, texts)
        self.start = custom_init.choose(tree, loaded, init)
        self.bench = Bench(tree, loaded, dt or session.own_dt(), self.start.uses_init)
        self.played, self._unplayable = session.in_a_copy(lambda: plays.find(self.bench))
        self._links = links.resolve(self._circuit, loaded, self.played)

    def take(self, lengths: Lengths) -> Snapshot:
        sampled = [*self.played, *self._links.replayed]
        taken = session.in_a_copy(
            lambda: snapshot.take(self.bench, sampled, self._unplayable, lengths)
        )
        taken.links = self._links
        texts = mechanisms.nmodl_texts() if self._refused else {}
        for name, cause in reversed(self._refused.items()):
            is_idle = mechanisms.only_observes(texts.get(name, ""))
            (taken.caveats if is_idle else taken.left_out).insert(0, f"{name} is left out: {cause}")
        taken.left_out += self.start.left_out
        taken.caveats += self.start.caveats
        taken.notes += self.start.notes
        self._name_the_wiring(taken)
        return taken

    def _name_the_wiring(self, taken: Snapshot) -> None:
        if others := list(self.tree.cells)[1:]:
            taken.notes.append(
                f"The model has {len(others)} more cells of the circuit: {listed(others)}"
            )
        if self._links.cut:
            taken.caveats.append(
                f"the POINTER {listed(sorted(self._links.cut))} cannot be a link. It reads what it"
                " did in one run of NEURON, which does not follow a parameter"
            )
        if self._circuit.has_feedback and self._is_whole:
            taken.caveats.append(
                "artificial cells carry the circuit's spikes back to it. Theirs are those of one"
                " run of NEURON, so that feedback is missing from derivatives and fits"
            )
        elif self._circuit.has_feedback:
            taken.notes.append("The cell's feedback through others is missing from its derivatives")
        shared = [
            point.name
            for point in taken.points.values()
            if self.bench.mechanisms[point.kind].has_file and len(point.connections) > 1
        ]
        if shared:
            taken.caveats.append(
                f"{len(shared)} synapses, such as {shared[0]}, have several NetCons. Each NetCon"
                " gets a synapse of its own, which is the same only if their effects add up"
            )

    def rough_derivatives(self, model: Model) -> list[str]:
        switching = [name for name, each in self.bench.mechanisms.items() if each.switches]
        if not switching or model._file.settings().isAdaptive():
            return []
        return [
            f"the steps of {listed(switching)} test a condition and switch. On fixed steps the"
            ' derivatives only estimate the shift of those switches; run={"integrator": "adaptive"}'
            " finds it"
        ]

    def with_start(self, taken: Snapshot, parameters: Sequence[Parameter]) -> Snapshot:
        follower = Follower(self.bench, parameters, self._at_time_zero)
        return follower.with_start(taken, self.start, self.played)

    def _at_time_zero(self, taken: Snapshot, probes: Sequence[str]) -> list[float]:
        numbered = {f"probe{i}": probe for i, probe in enumerate(probes)}
        traces = self._run(self.writer.keys(taken, [], {"probes": numbered}), self.bench.dt)
        return [float(traces[name][0]) for name in numbered]

    def compare(
        self, taken: Snapshot, lengths: Lengths, duration: float
    ) -> NeuronComparison | None:
        if taken.trial is None:
            return None
        trials = [taken.trial]
        # A recording of NEURON's own run holds for no other, unless nothing in it hears the cells.
        repeats = taken.horizon == math.inf or (
            session.can_copy() and not self._circuit.has_feedback and not self._links.cut
        )
        if repeats:
            length = min(lengths.check or STEP_RUN, taken.horizon)
            seconds = math.inf if lengths.check else lengths.check_seconds
            trials.append(
                session.in_a_copy(lambda: own_run.under_a_step(self.bench, length, seconds))
            )
        plain = self.writer.keys(taken, [], {})
        try:
            runs = [(trial, self._voltages(plain, trial)) for trial in trials]
        except DivergenceError as error:
            taken.caveats.append(f"the model could not be compared with NEURON: {error}")
            return None
        places = [probe.removesuffix(".v") for probe in self.writer.probes().values()]
        found = compare(runs, places, duration, len(taken.left_out))
        is_unexplained = found.parting and not taken.left_out and session.can_copy()
        if is_unexplained and session.in_a_copy(
            lambda: own_run.advance_acts(self.bench, trials[0])
        ):
            taken.left_out.append("what the custom advance() does is not carried")
        return replace(found, left_out=len(taken.left_out))

    def _voltages(self, keys: dict[str, Any], trial: own_run.Trial) -> Array:
        if trial.step is not None:
            step = {"kind": "step", "at": keys["detector"][0]["at"], **trial.step}
            keys = keys | {"stimulus": [*keys.get("stimulus", []), step]}
        traces = self._run(keys, trial.duration)
        return np.column_stack([traces[name] for name in self.writer.probes()])

    def _run(self, keys: dict[str, Any], duration: float) -> dict[str, Array]:
        run = keys["run"] | {"duration": duration}
        run |= {"sliding_grid": False} if "dt" in run else {"tolerance": CHECK_TOLERANCE}
        model = Model(self.writer.source(keys | {"run": run}))
        return model.run(sensitivities=False, threads=1).traces
