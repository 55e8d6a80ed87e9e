"""From a live section to a model."""

import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from dualcable._attachments import FOLDER, Attachments, detach
from dualcable._engine import names
from dualcable._errors import DivergenceError, InputError, warn
from dualcable._model import Model
from dualcable._neuron import custom_init, inputs, mechanisms, session, snapshot, values
from dualcable._neuron.comparison import NeuronComparison, Trial, compare
from dualcable._neuron.document import document
from dualcable._neuron.model import NeuronModel, Origin
from dualcable._neuron.parameters import Factor, Shift, Value, resolve
from dualcable._neuron.regions import Regions
from dualcable._neuron.session import Hoc
from dualcable._neuron.tree import Tree
from dualcable._neuron.write_back import LiveCell
from dualcable._source import Source
from dualcable._toml import to_toml

# Doubts about a model that someone typed, which are none about one that NEURON runs.
AS_IN_NEURON = ("is not used, as in NEURON", "takes the place of the mechanism", "is read as um")


def from_neuron(
    section: Hoc,
    parameters: Mapping[str, Value | Factor | Shift] | None = None,
    *,
    init: bool | None = None,
    check: float = 50,
    **keys: Any,
) -> NeuronModel:
    """A model of the live NEURON cell that holds a section, with a probe "v" at its middle.

    It has NEURON's present tstop, dt, v_init and celsius. `parameters` names what to differentiate
    and fit. With `init`, it starts from what hoc's init() leaves, as it does by default if that is
    a custom one. It is compared with NEURON for `check` ms, or not at all for 0. What it cannot
    carry, and any disagreement, are warnings.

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
    if not check >= 0:
        raise InputError(f"check is a time in ms from 0 on, not {check}")
    for key in keys.keys() & {"cell", "mod_files", "format"}:
        raise InputError(f"{key} comes from NEURON; to change it, save the model and edit the file")
    tree = Tree(section)
    kinds = [name for name in values.inserted(tree) if not name.endswith("_ion")]
    kinds += [inputs.kind_of(each) for each in inputs.point_processes(tree)]
    with tempfile.TemporaryDirectory() as folder:
        loaded, refused = mechanisms.load(dict.fromkeys(kinds), Path(folder))
        texts = {each.name: each.read_text("utf-8") for each in sorted(Path(folder).iterdir())}
    start = custom_init.choose(tree, loaded, init)
    taken = session.in_a_copy(
        lambda: snapshot.take(tree, section(0.5), loaded, start.uses_init, check)
    )
    taken.omitted += start.omitted
    taken.notes += start.notes
    taken.omitted[:0] = [f"{name} is left out: {cause}" for name, cause in refused.items()]
    _drop_unlinked(taken, loaded)
    regions, probed = Regions(tree, tree.lists()), tree.place(section(0.5))
    chosen = resolve(parameters or {}, tree, regions, taken)
    comparison = None
    if taken.trial is not None:
        plain = document(taken, loaded, regions, [], probed)
        comparison = _compare(plain, texts, taken.trial, probed, taken.omitted)
    merged = _merged(document(taken, loaded, regions, chosen, probed), keys)
    cell = LiveCell(tree, taken, chosen)
    origin = Origin(cell, tuple(taken.omitted), tuple(taken.notes), comparison)
    model = NeuronModel(_source(merged, texts), origin)
    warn(w for w in names(model._file.warnings()) if not any(each in w for each in AS_IN_NEURON))
    warn(taken.omitted)
    warn([comparison] if comparison is not None and not comparison.agrees else [])
    return model


def _drop_unlinked(taken: snapshot.Snapshot, loaded: dict[str, mechanisms.Mechanism]) -> None:
    """Those with a POINTER that leaves their segment, as a gap junction's does."""
    owners = {name: name for name in taken.inserted if name in loaded}
    owners |= {name: point.kind for name, point in taken.points.items()}
    dropped: dict[str, str] = {}
    for owner, kind in owners.items():
        for pointer in set(loaded[kind].pointers) - taken.links.get(owner, {}).keys():
            dropped[kind] = pointer
            taken.points.pop(owner, None)
            taken.inserted.pop(owner, None)
    taken.settings = {v: rows for v, rows in taken.settings.items() if v.mechanism not in dropped}
    taken.omitted += [
        f"{kind} is left out where its POINTER {pointer} is not to a state in its own segment"
        for kind, pointer in dropped.items()
    ]
    shared = [
        point.name
        for point in taken.points.values()
        if loaded[point.kind].has_file and len(point.connections) > 1
    ]
    if shared:
        taken.omitted.append(
            f"{len(shared)} synapses, such as {shared[0]}, have several NetCons. Each NetCon gets a"
            " synapse of its own, which is the same only if their effects add up"
        )


def _merged(imported: dict[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    keys = dict(imported)
    if "stimulus" in given:
        keys.pop("constants", None)
    for key, value in given.items():
        keys[key] = {**keys.get(key, {}), **value} if isinstance(value, Mapping) else value
    keys["cell"] = keys.pop("cell")
    return keys


def _source(keys: Mapping[str, Any], mod_files: Mapping[str, str]) -> Source:
    texts = dict(mod_files)
    head = {"format": 1, **({"mod_files": [FOLDER + name for name in texts]} if texts else {})}
    text = to_toml(head | detach(keys, texts))
    return Source(Path.cwd(), None, text, {}, (), None, Attachments(texts) if texts else None)


def _compare(
    keys: dict[str, Any], mod_files: Mapping[str, str], trial: Trial, probed: str, faults: list[str]
) -> NeuronComparison | None:
    timing = {"start": trial.start, "duration": trial.duration, "amplitude": trial.amplitude}
    stimuli = [*keys.get("stimulus", []), {"kind": "step", "at": probed, **timing}]
    source = _source(keys | {"stimulus": stimuli}, mod_files)
    model = Model(replace(source, values={"run.duration": trial.duration}))
    interval = keys["run"].get("dt") or keys["run"]["sample_interval"]
    try:
        voltage = model.run(sensitivities=False, threads=1).traces["v"]
    except DivergenceError as error:
        faults.append(f"the model could not be compared with NEURON: {error}")
        return None
    return compare(trial, voltage, interval)
