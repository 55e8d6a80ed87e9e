"""From a CellEvaluator to a model."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from dualcable._bluepyopt import objectives, parameters, protocols
from dualcable._bluepyopt.model import BluePyOptComparison, BluePyOptModel, BluePyOptOrigin
from dualcable._engine import call, java, names
from dualcable._errors import DivergenceError, InputError, warn
from dualcable._model import Model
from dualcable._neuron import session
from dualcable._neuron.importer import Import, doubts
from dualcable._neuron.session import Hoc
from dualcable._neuron.snapshot import Lengths, Snapshot
from dualcable._neuron.tree import soma_of
from dualcable._neuron.values import Variable


def from_bluepyopt(
    evaluator: Any, values: Mapping[str, float] | None = None, *, check: bool = True, **keys: Any
) -> BluePyOptModel:
    """A model with a CellEvaluator's cell, parameters, bounds, protocols and objectives.

    `values` is by BluePyOpt's names. A parameter that has none there or in the evaluator has its
    bounds alone, and a fit chooses its start. Unless `check` is False, the values, or the middle of
    those bounds, are scored both ways. What it cannot carry, and any disagreement, are warnings.

    Other keywords are tables of the model file, such as `fit` or `run`.
    """
    _require_evaluator(evaluator)
    for key in keys.keys() & {"cell", "mod_files", "format", "parameters", "stimulus", "sweep"}:
        raise InputError(
            f"{key} comes from BluePyOpt; to change it, save the model and edit the file"
        )
    entries, tried = _starts(evaluator, values or {})
    plain, lost = protocols.plain(evaluator, tried)
    if not plain:
        raise InputError("no protocol can be carried: " + "; ".join(lost))
    with _instantiated(evaluator, tried, plain) as soma:
        model = _model(evaluator, soma, entries, tried, plain, lost, keys)
    if check:
        model = _checked(model, evaluator, tried)
    warn(doubts(model))
    warn(model.omitted)
    warn([model.comparison] if model.comparison and not model.comparison.agrees else [])
    return model


def _require_evaluator(evaluator: Any) -> None:
    try:
        from bluepyopt import ephys
    except ImportError:
        raise InputError("this needs BluePyOpt: pip install 'dualcable[bluepyopt]'") from None
    if not isinstance(evaluator, ephys.evaluators.CellEvaluator):
        raise InputError(f"expected a bluepyopt.ephys.evaluators.CellEvaluator, not {evaluator!r}")
    if not isinstance(evaluator.sim, ephys.simulators.NrnSimulator):
        raise InputError(f"the evaluator needs a NrnSimulator, not {type(evaluator.sim).__name__}")
    if evaluator.cell_model.icell is not None:
        raise InputError("the evaluator's cell is instantiated; call its destroy(sim) first")


def _starts(evaluator: Any, given: Mapping[str, float]) -> tuple[dict[str, Any], dict[str, float]]:
    """Each parameter's line in [parameters], and the value at which the cell is built."""
    known = list(evaluator.param_names)
    if not isinstance(given, Mapping):
        raise InputError("values is a dict by name; evaluator.param_dict makes one of a list")
    for name in given.keys() - set(known):
        near = get_close_matches(str(name), known, 3) or known[:8]
        raise InputError(f"the evaluator has no free parameter {name}; it has {', '.join(near)}")
    entries: dict[str, Any] = {}
    tried = {}
    for name in known:
        parameter = evaluator.cell_model.params[name]
        value = given.get(name, parameter.value)
        low, high = (
            (-math.inf, math.inf) if parameter.bounds is None else map(float, parameter.bounds)
        )
        tried[name] = (low + high) / 2 if value is None else float(value)
        if not math.isfinite(tried[name]):
            raise InputError(f"{name} needs a finite value, or two bounds")
        if not low <= tried[name] <= high:
            raise InputError(f"{name} = {value} is outside its bounds, {low:g} and {high:g}")
        entry = {"value": value if value is None else float(value), "min": low, "max": high}
        entries[name] = {key: x for key, x in entry.items() if x is not None and math.isfinite(x)}
    return entries, tried


@contextmanager
def _instantiated(
    evaluator: Any, given: Mapping[str, float], plain: Sequence[Any]
) -> Iterator[Hoc]:
    """The cell, with the synaptic stimuli of all protocols, for a while. Gives its soma."""
    cell, sim, h = evaluator.cell_model, evaluator.sim, session.hoc()
    with ExitStack() as undo:
        for each in cell.params.values():
            name = getattr(each, "param_name", None)
            if name and not hasattr(each, "locations") and h.name_declared(name):
                undo.enter_context(session.changed(name, getattr(h, name)))
        for name, value in given.items():
            own = cell.params[name]
            undo.callback(_restore, own, own.value, frozen=own.frozen)
            own.unfreeze() if own.frozen else None
            own.freeze(value)
        try:
            cell.instantiate(sim=sim)
        except Exception as error:
            cell.icell = None
            raise InputError(f"BluePyOpt cannot build the cell: {error}") from error
        undo.callback(cell.destroy, sim=sim)
        trains = {
            id(s): s
            for each in plain
            for s in each.stimuli
            if protocols.kind_of(s) == protocols.TRAIN
        }
        for train in trains.values():
            train.instantiate(sim=sim, icell=cell.icell)
            undo.callback(setattr, train, "connections", {})
        yield soma_of(next(each for each in h.allsec() if each.cell() == cell.icell))


def _restore(parameter: Any, value: float | None, *, frozen: bool) -> None:
    parameter.unfreeze()
    if frozen:
        parameter.freeze(value)
    elif value is not None:
        parameter.value = value


def _model(
    evaluator: Any,
    soma: Hoc,
    entries: Mapping[str, Any],
    tried: Mapping[str, float],
    plain: Sequence[Any],
    lost: Sequence[str],
    given: Mapping[str, Any],
) -> BluePyOptModel:
    sim = evaluator.sim
    is_adaptive = any(
        sim.cvode_active if each.cvode_active is None else each.cvode_active for each in plain
    )
    work = Import(soma, circuit=False, init=None, dt=None if is_adaptive else sim.dt)
    sweeps = protocols.Sweeps(work.tree, work.bench.mechanisms, evaluator)
    for protocol in plain:
        sweeps.add(protocol)
    longest = max(each["duration"] for each in sweeps.sweeps)
    taken = work.with_start(work.take(Lengths(longest, 0, math.inf)), [])
    aims = objectives.add(evaluator.fitness_calculator.objectives, sweeps.recordings)
    ours = parameters.model_names(list(entries))
    effects = parameters.effects(evaluator, work.tree, taken, ours)
    _apply(taken, effects, sweeps, longest)
    keys: dict[str, Any] = {
        "parameters": {
            ours[name]: each for name, each in entries.items() if name not in effects.lost
        },
        "constants": sweeps.constants,
        "probes": sweeps.probes,
        "stimulus": list(sweeps.stimuli.values()),
        "sweep": sweeps.sweeps,
    }
    keys |= {
        key: keys.get(key, {}) | x if isinstance(x, Mapping) else x for key, x in given.items()
    }
    source = work.writer.source(_with_own_stimuli(work, taken, keys))
    if is_adaptive and "dt" in taken.run and not {"dt", "integrator"} & set(given.get("run", ())):
        fixed, taken.run = taken.run, _adaptive(taken.run)
        adaptive = work.writer.source(_with_own_stimuli(work, taken, keys))
        if reasons := _fixed_step_reasons(Model(adaptive)):
            taken.notes.append(f"The model has steps of {fixed['dt']:g} ms, since {reasons[0]}")
        else:
            source = adaptive
    left_out = [*taken.left_out, *lost, *sweeps.lost, *aims.lost]
    left_out += [
        f"the parameter {name} stays at {tried[name]:g}, since {why}"
        for name, why in effects.lost.items()
    ]
    origin = BluePyOptOrigin(
        left_out=tuple(left_out),
        omitted=(*left_out, *taken.caveats),
        notes=tuple(each for each in taken.notes if "uses CVODE" not in each),
        horizon=taken.horizon,
        names=ours,
        fixed={name: tried[name] for name in effects.lost},
        objectives=aims,
        comparison=None,
    )
    return BluePyOptModel(source, origin)


def _apply(
    taken: Snapshot, effects: parameters.Effects, sweeps: protocols.Sweeps, longest: float
) -> None:
    taken.formulas = effects.formulas
    taken.run["duration"] = longest
    for temperature in taken.formulas.pop((parameters.TEMPERATURE, 0), ()):
        taken.run["temperature"] = temperature
    for each in (each for point in taken.points.values() for each in point.connections):
        if each.name in sweeps.switches:
            weight = f"{each.values['weight']!r} * {sweeps.switches[each.name]}"
            taken.formulas[Variable("NetCon", "weight"), each.name] = [weight]


def _with_own_stimuli(work: Import, taken: Snapshot, given: Mapping[str, Any]) -> dict[str, Any]:
    """The protocols' stimuli come beside any point processes that the cell has itself."""
    keys = work.writer.keys(taken, [], {key: x for key, x in given.items() if key != "stimulus"})
    if len(keys["probes"]) > 1:
        del keys["probes"]["v"]
    keys["stimulus"] = [*given["stimulus"], *keys.get("stimulus", ())]
    keys["cell"] = keys.pop("cell")
    return {key: value for key, value in keys.items() if value}


def _adaptive(run: Mapping[str, Any]) -> dict[str, Any]:
    kept = {key: x for key, x in run.items() if key not in ("dt", "sliding_grid")}
    return kept | {"integrator": "adaptive"}


def _fixed_step_reasons(model: Model) -> tuple[str, ...]:
    simulator = java("solver.Simulator")
    return call(lambda: names(simulator.fixedStepReasons(model._file.model())), model._file)


def _checked(model: BluePyOptModel, evaluator: Any, tried: dict[str, float]) -> BluePyOptModel:
    def by_evaluator() -> dict[str, float]:
        # The copy is apart already.
        isolated = evaluator.isolate_protocols
        evaluator.isolate_protocols = False if session.can_copy() else isolated
        try:
            return {n: float(x) for n, x in evaluator.evaluate_with_dicts(dict(tried)).items()}
        except Exception as error:
            raise InputError(f"the evaluator fails: {error!r}, {error.__cause__!r}") from None

    origin = model._origin
    try:
        if not any(origin.objectives.parts.values()):
            raise InputError("it has no objective")
        theirs = session.in_a_copy(by_evaluator)
        ours = (
            model.with_values({n: x for n, x in tried.items() if n not in origin.fixed})
            .score()
            .objectives
        )
    except (InputError, DivergenceError) as error:
        fault = f"the model could not be compared with BluePyOpt, since {error}"
        origin = replace(origin, omitted=(*origin.omitted, fault))
    else:
        comparison = BluePyOptComparison(
            tried, ours, {n: theirs[n] for n in ours}, len(origin.left_out)
        )
        origin = replace(origin, comparison=comparison)
    return BluePyOptModel(model._source, origin)
