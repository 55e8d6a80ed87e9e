"""A model, and what can be done with it."""

import os
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from dualcable._accuracy import Accuracy, accuracy
from dualcable._attachments import Attachments, detach
from dualcable._check import Check, check
from dualcable._engine import (
    FilePath,
    Java,
    bridge,
    call,
    configured,
    java,
    java_path,
    names,
    numbers,
    thread_count,
)
from dualcable._errors import DivergenceError, InputError, warn
from dualcable._fit import Estimate, Progress, estimate, listener, problem_on, unit_of
from dualcable._geometry import outlines
from dualcable._html import page, table
from dualcable._jvm import engine_loader, is_forked
from dualcable._least_squares import LeastSquares
from dualcable._plot import cells
from dualcable._recording import Sweep
from dualcable._run import Run, probe_units, run_sweeps
from dualcable._source import Source, as_numbers
from dualcable._toml import to_toml

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Backend: TypeAlias = Literal["compiled", "dual", "derivative-structure"]
Optimiser: TypeAlias = Literal["auto", "levenberg-marquardt", "lbfgs", "adam", "cma-es"]
Values: TypeAlias = Mapping[str, float | str]


class Model:
    """What `load` gives. It is immutable, can be shared by threads, and can be pickled."""

    def __init__(self, source: Source, mechanisms: Java = None) -> None:
        self._mechanisms = call(source.load_mechanisms) if mechanisms is None else mechanisms
        try:
            self._file = call(lambda: source.read(self._mechanisms))
        except InputError as error:
            source.quote_line(error)
            raise
        self._source = replace(source, text=source.text or str(self._file.text()))
        self._compiled = call(lambda: bridge().compiledSweeps(self._file))
        self._describing = threading.Lock()

    def __reduce__(self) -> tuple[Callable[[Source], "Model"], tuple[Source]]:
        return _unpickled, (self._source,)

    def __repr__(self) -> str:
        return f"<Model {self._source.path or 'from a dict'}: {self.parameters}>"

    def _repr_html_(self) -> str:
        model, bounds = self._file.model(), self.bounds
        rows = ((n, v, *bounds[n], unit_of(self._file, n)) for n, v in self.parameters.items())
        constants = ((n, v, unit_of(self._file, n)) for n, v in self.constants.items())
        probes = ((n, model.probes().get(n), unit) for n, unit in probe_units(model).items())
        parts = "a patch" if model.patch().isPresent() else f"{len(model.cells())} cell(s)"
        return page(
            f"Model: {parts}, {len(self.sweeps)} sweep(s)",
            table(["parameter", "value", "min", "max", "unit"], rows),
            table(["constant", "value", "unit"], constants),
            table(["probe", "reads", "unit"], probes),
        )

    @property
    def bounds(self) -> dict[str, tuple[float, float]]:
        """Each parameter's least and greatest value in a fit."""
        bounds = self._file.bounds()
        return {n: (float(bounds[n].min()), float(bounds[n].max())) for n in self.parameters}

    @property
    def probes(self) -> tuple[str, ...]:
        return names(self._file.model().probes().keySet())

    @property
    def parameters(self) -> dict[str, float]:
        """The values that are differentiated and fitted, in order."""
        return numbers(self._file.model().parameters())

    @property
    def constants(self) -> dict[str, float]:
        """The other named values, before any sweep changes them."""
        return numbers(self._file.model().constants())

    @property
    def sweeps(self) -> tuple[str, ...]:
        """The sweeps' names. A model without any has one."""
        return names(sweep.name() for sweep in self._file.sweeps())

    def with_values(self, values: Values) -> "Model":
        """This model with other values, as in `load`."""
        changed = replace(self._source, values={**self._source.values, **values})
        return Model(changed, self._mechanisms)

    def with_targets(self, *targets: Mapping[str, Any], **sweep: Any) -> "Model":
        """This model with one more [[sweep]], as in `{"probe": "v", "t": t, "values": v}`."""
        return self._with_tables({"sweep": [{**sweep, "targets": targets}]})

    def with_recording(
        self, data: FilePath | Sweep | Sequence[Sweep], probe: str = "i", **keys: Any
    ) -> "Model":
        """This model with one more [[recording]], whose sweeps bring their own stimuli."""
        where = (
            {"file": Path(data).absolute()}
            if isinstance(data, str | os.PathLike)
            else {"data": data}
        )
        return self._with_tables({"recording": [{**where, "probe": probe, **keys}]})

    def with_curve(self, **keys: Any) -> "Model":
        """This model with one more [[curve]], whose `x`, `y` and `sd` may be arrays."""
        return self._with_tables({"curve": [keys]})

    def plot(self, cell: str | None = None) -> "Figure":
        """Draws one cell or the first six, coloured by region."""
        model = self._file.model()
        if model.patch().isPresent():
            raise InputError("a patch has no shape to draw; plot one of its runs")
        known = names(model.cells().keySet())
        if cell is not None and cell not in known:
            raise InputError(f"no cell is called {cell!r}; there are {list(known)}")
        chosen = known[:6] if cell is None else [cell]
        return cells(call(lambda: {n: outlines(model, model.cells().get(n)) for n in chosen}))

    def run(
        self,
        sweep: str | None = None,
        *,
        values: Values | None = None,
        sensitivities: bool | Sequence[str] = True,
        backend: Backend = "compiled",
        threads: int | None = None,
        tolerance: float | None = None,
    ) -> Run:
        """Simulates the one sweep, or the one named.

        `sensitivities` are by all parameters, by none, or by those listed. `values` hold for this
        run alone. As numbers for parameters and constants they reuse the compiled model, on one
        thread for each sweep; anything else is left to `with_values`.

        With sensitivities and no `tolerance`, here or in the model, adaptive steps are tightened
        until the sensitivities are good to 1%. `Run.errors` then says how good they are.
        """
        index = self._index(sweep, ", or call run_sweeps")
        runs = self._run(index, values, sensitivities, backend, threads, tolerance)
        return next(iter(runs.values()))

    def run_sweeps(
        self,
        *,
        values: Values | None = None,
        sensitivities: bool | Sequence[str] = True,
        backend: Backend = "compiled",
        threads: int | None = None,
        tolerance: float | None = None,
    ) -> dict[str, Run]:
        """Simulates every sweep, side by side."""
        return self._run(None, values, sensitivities, backend, threads, tolerance)

    def _steady(self, sweep: str | None) -> Callable[..., Run]:
        """`run` with one choice of steps for all values, which makes it smooth in them."""
        settings = self._file.sweeps().get(self._index(sweep, "")).settings()
        tolerance, dt = float(settings.tolerance()), float(settings.dt())
        if settings.hasOpenDt() or (settings.isAdaptive() and not settings.hasTolerance()):
            # The model's own values may be no more than a start, at which it need not run.
            with suppress(DivergenceError, InputError):
                settled = self.run(sweep)
                tolerance, dt = settled.tolerance or tolerance, settled.dt or dt
        if settings.hasOpenDt():
            given: Values = {
                "run.dt": dt,
                "run.sample_interval": float(settings.sampleInterval()),
                "run.integrator": str(settings.integrator().name()).lower(),
                "run.sliding_grid": "true",
            }
            return partial(self.with_values(given).run, sweep)
        return partial(self.run, sweep, tolerance=tolerance if settings.isAdaptive() else None)

    def check(self, *, backend: Backend = "compiled", threads: int | None = None) -> Check:
        """Compares each full sensitivity with finite differences and the other back ends."""
        doubts: list[str] = []
        result = call(lambda: check(self._file, backend, threads, doubts), self._file)
        warn(dict.fromkeys(doubts), RuntimeWarning)
        return result

    def accuracy(self, sweep: str | None = None) -> Accuracy:
        """Measures each method's error and cost on the one sweep, or the one named."""
        index = self._index(sweep, "")
        doubts: list[str] = []
        result = call(lambda: accuracy(self._file.sweeps().get(index), doubts), self._file)
        warn(doubts, RuntimeWarning)
        return result

    def _index(self, sweep: str | None, advice: str) -> int:
        known = self.sweeps
        if sweep is None and len(known) > 1:
            raise InputError(f"name one of the sweeps {list(known)}{advice}")
        if sweep is not None and sweep not in known:
            raise InputError(f"no sweep is called {sweep!r}; there are {list(known)}")
        return 0 if sweep is None else known.index(sweep)

    def fit(
        self,
        *,
        optimiser: Optimiser | None = None,
        starts: int | None = None,
        seed: int | None = None,
        max_simulations: int | None = None,
        max_seconds: float | None = None,
        stop_at_loss: float | None = None,
        checkpoint: FilePath | None = None,
        resume: bool = False,
        progress: Callable[[Progress], object] | None = None,
        backend: Backend = "compiled",
        threads: int | None = None,
    ) -> "Fit":
        """Fits the parameters to the model's targets and recordings.

        The options replace those of [fit], and the limits are for each start. `checkpoint` is a
        folder, from which `resume` continues. `progress` is called on another thread after each
        evaluation; an exception from it ends the fit.
        """
        if resume and checkpoint is None:
            raise InputError("resume needs the checkpoint's folder")
        described = self._described()

        def work() -> Estimate:
            given = {
                "withThreads": thread_count(threads),
                "withStarts": starts,
                "withSeed": seed,
                "withMaxSimulations": max_simulations,
                "withMaxSeconds": max_seconds,
                "withStopAtLoss": stop_at_loss,
            }
            options = configured(described.options(), given)
            if optimiser is not None:
                options = options.withOptimiser(java("tuning.fit.Optimiser").parse(optimiser))
            if checkpoint is not None:
                options = options.withCheckpoint(java_path(checkpoint), resume)
            if progress is not None:
                options = options.withListener(listener(progress))
            result = java("tuning.fit.Fitter").fit(problem_on(described, backend), options)
            return estimate(self._file, described, result, options, self._source.attachments)

        return self._finished(call(work, self._file))

    def score(self, *, backend: Backend = "compiled", threads: int | None = None) -> "Fit":
        """Compares the model with its targets at the values that it has, in one simulation."""
        described = self._described(to_score=True)
        if unset := names(self._file.parametersWithoutValues()):
            warn([f"a value between its bounds stands in for each of {', '.join(unset)}"])

        def work() -> Estimate:
            problem, options = problem_on(described, backend), described.options()
            result = java("tuning.fit.Fitter").score(problem, thread_count(threads))
            return estimate(self._file, described, result, options, self._source.attachments)

        return self._finished(call(work, self._file))

    def _finished(self, found: Estimate) -> "Fit":
        failed = [start for start in found.summary["starts"] if start["diverged"]]
        warn(f"start {start['start']}: {start['ending']}" for start in failed)
        warn(found.summary["warnings"][len(self._file.warnings()) :])
        return Fit(**vars(found), model=self.with_values(found.values | found.currents))

    def least_squares(
        self, *, backend: Backend = "compiled", threads: int | None = None
    ) -> LeastSquares:
        """The fit's residuals and Jacobian, start and bounds, as SciPy takes them."""
        described = self._described()
        problem = call(lambda: problem_on(described, backend), self._file)
        if java("tuning.fit.internal.parameters.DerivedBounds").exist(problem):
            warn(["the bounds of [derived] are not among these; only `fit` keeps them"])
        return call(lambda: LeastSquares(self._file, problem, thread_count(threads)), self._file)

    def _run(
        self,
        index: int | None,
        values: Values | None,
        sensitivities: bool | Sequence[str],
        backend: str,
        threads: int | None,
        tolerance: float | None,
    ) -> dict[str, Run]:
        """One sweep, or all."""
        file, given = self._file, as_numbers(values or {})
        # A kept simulation has one thread.
        divided = threads is not None and threads > (1 if index is not None else len(file.sweeps()))
        if values and (divided or given is None or not all(map(self._compiled.canSet, given))):
            changed = self.with_values(values)
            return changed._run(index, None, sensitivities, backend, threads, tolerance)
        is_kept = bool(values) or (not divided and call(self._compiled.isSmall, file))
        compiled = self._compiled if is_kept else None
        sweeps = list(file.sweeps()) if index is None else [file.sweeps().get(index)]
        if unset := [n for n in names(file.parametersWithoutValues()) if n not in (values or {})]:
            warn([f"a value between its bounds stands in for each of {', '.join(unset)}"])
        doubts: list[str] = []
        runs = call(
            lambda: run_sweeps(
                file, sweeps, sensitivities, backend, threads, doubts, compiled, given, tolerance
            ),
            file,
        )
        warn(doubts, RuntimeWarning)
        return dict(zip(names(each.name() for each in sweeps), runs, strict=True))

    def _with_tables(self, tables: Mapping[str, Any]) -> "Model":
        texts = self._source.attached()
        text = f"{self._source.text}\n{to_toml(detach(tables, texts))}"
        source = replace(self._source, text=text, attachments=Attachments(texts) if texts else None)
        extended = Model(source, self._mechanisms)
        # The old ones were told, though with another name for the file.
        told = {each.split(": ", 1)[-1] for each in names(self._file.warnings())}
        warn(w for w in names(extended._file.warnings()) if w.split(": ", 1)[-1] not in told)
        return extended

    def _described(self, to_score: bool = False) -> Java:
        """The engine's FitFile. Making it reads the targets, and adds to the file's warnings."""
        with self._describing:
            known = names(self._file.warnings())
            kind = java("formats.model.FitFile")
            described = call(lambda: (kind.toScore if to_score else kind.of)(self._file))
            warn(each for each in names(self._file.warnings()) if each not in known)
        return described


class _Forked(Model):
    """A model in a forked process, which fails when it is used.

    An error while it is unpickled would end a Pool's worker, for which the parent waits for ever.
    """

    def __init__(self, source: Source) -> None:
        self._source = source

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("__"):
            engine_loader()
        raise AttributeError(name)


def _unpickled(source: Source) -> Model:
    return _Forked(source) if is_forked() else Model(source)


@dataclass(frozen=True, eq=False)
class Fit(Estimate):
    """A finished fit."""

    model: Model = field(repr=False)
    """The model with the fitted values."""
