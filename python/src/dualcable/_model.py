"""A model, and what can be done with it."""

import os
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, TypeAlias

from dualcable._check import Check, check
from dualcable._engine import FilePath, Java, call, java, java_path, names, numbers, thread_count
from dualcable._errors import InputError, warn
from dualcable._fit import Estimate, Progress, estimate, listener, problem_on
from dualcable._least_squares import LeastSquares
from dualcable._run import Run, run_sweeps
from dualcable._source import Source
from dualcable._toml import to_toml

Backend: TypeAlias = Literal["compiled", "dual", "derivative-structure"]
Optimiser: TypeAlias = Literal["auto", "levenberg-marquardt", "lbfgs", "adam", "cma-es"]
Values: TypeAlias = Mapping[str, float | str]


def load(
    model: FilePath | Mapping[str, Any],
    values: Values | None = None,
    *,
    mechanisms: FilePath | Sequence[FilePath] = (),
    recording: FilePath | None = None,
    folder: FilePath | None = None,
) -> "Model":
    """Reads a model file, or a dict with the same keys.

    `values` replace those of parameters, constants and keys such as "run.dt". `mechanisms` are
    .java or .jar files, whose code is run. `recording` replaces the file of the model's one
    [[recording]]. A dict's paths are relative to `folder`, by default the current one.
    """
    if isinstance(model, Mapping):
        path, text, base = None, to_toml({"format": 1, **model}), Path(folder or "").absolute()
    elif folder is None:
        path = Path(model).absolute()
        text, base = None, path.parent
    else:
        raise InputError("folder is for a dict; a file's paths are relative to the file")
    own = [mechanisms] if isinstance(mechanisms, str | os.PathLike) else mechanisms
    source = Source(
        folder=base,
        path=path,
        text=text,
        values=dict(values or {}),
        mechanisms=tuple(Path(each).absolute() for each in own),
        recording=None if recording is None else Path(recording).absolute(),
    )
    loaded = Model(source)
    warn(names(loaded._file.warnings()))
    return loaded


class Model:
    """What `load` gives. It is immutable, can be shared by threads, and can be pickled."""

    def __init__(self, source: Source, mechanisms: Java = None) -> None:
        self._mechanisms = call(source.load_mechanisms) if mechanisms is None else mechanisms
        try:
            self._file = call(lambda: source.read(self._mechanisms))
        except InputError as error:
            source.quote_line(error)
            raise
        self._source = replace(source, text=str(self._file.text()))
        self._describing = threading.Lock()

    def __reduce__(self) -> tuple[type["Model"], tuple[Source]]:
        return Model, (self._source,)

    def __repr__(self) -> str:
        return f"<Model {self._source.path or 'from a dict'}: {self.parameters}>"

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

    def run(
        self,
        sweep: str | None = None,
        *,
        sensitivities: bool | Sequence[str] = True,
        backend: Backend = "compiled",
        threads: int | None = None,
    ) -> Run:
        """Simulates the one sweep, or the one named.

        `sensitivities` are by all parameters, by none, or by those listed.
        """
        known = self.sweeps
        if sweep is None and len(known) > 1:
            raise InputError(f"name one of the sweeps {list(known)}, or call run_sweeps")
        if sweep is not None and sweep not in known:
            raise InputError(f"no sweep is called {sweep!r}; there are {list(known)}")
        chosen = [self._file.sweeps().get(0 if sweep is None else known.index(sweep))]
        return self._run(chosen, sensitivities, backend, threads)[0]

    def run_sweeps(
        self,
        *,
        sensitivities: bool | Sequence[str] = True,
        backend: Backend = "compiled",
        threads: int | None = None,
    ) -> dict[str, Run]:
        """Simulates every sweep, side by side."""
        runs = self._run(list(self._file.sweeps()), sensitivities, backend, threads)
        return dict(zip(self.sweeps, runs, strict=True))

    def check(self, *, backend: Backend = "compiled", threads: int | None = None) -> Check:
        """Compares each full sensitivity with finite differences and the other back ends."""
        return call(lambda: check(self._file, backend, threads), self._file)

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
            options = described.options().withThreads(thread_count(threads))
            limits = {
                "withStarts": starts,
                "withSeed": seed,
                "withMaxSimulations": max_simulations,
                "withMaxSeconds": max_seconds,
                "withStopAtLoss": stop_at_loss,
            }
            for method, value in limits.items():
                options = options if value is None else getattr(options, method)(value)
            if optimiser is not None:
                options = options.withOptimiser(java("tuning.fit.Optimiser").parse(optimiser))
            if checkpoint is not None:
                options = options.withCheckpoint(java_path(checkpoint), resume)
            if progress is not None:
                options = options.withListener(listener(progress))
            return estimate(self._file, described, backend, options)

        found = call(work, self._file)
        failed = [start for start in found.summary["starts"] if start["diverged"]]
        warn(f"start {start['start']}: {start['ending']}" for start in failed)
        return Fit(**vars(found), model=self.with_values(found.values))

    def least_squares(
        self, *, backend: Backend = "compiled", threads: int | None = None
    ) -> LeastSquares:
        """The fit's residuals and Jacobian, start and bounds, as SciPy takes them."""
        described = self._described()
        problem = call(lambda: problem_on(described, backend), self._file)
        return call(lambda: LeastSquares(self._file, problem, thread_count(threads)), self._file)

    def _run(
        self,
        sweeps: list[Java],
        sensitivities: bool | Sequence[str],
        backend: str,
        threads: int | None,
    ) -> list[Run]:
        file = self._file
        return call(lambda: run_sweeps(file, sweeps, sensitivities, backend, threads), file)

    def _described(self) -> Java:
        """The engine's FitFile. Making it reads the targets, and adds to the file's warnings."""
        with self._describing:
            known = names(self._file.warnings())
            described = call(lambda: java("formats.model.FitFile").of(self._file))
            warn(each for each in names(self._file.warnings()) if each not in known)
        return described


@dataclass(frozen=True, eq=False)
class Fit(Estimate):
    """A finished fit."""

    model: Model = field(repr=False)
    """The model with the fitted values."""
