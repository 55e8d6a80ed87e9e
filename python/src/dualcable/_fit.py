"""The engine's fit, and its results."""

import json
import math
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jpype
import numpy as np

from dualcable._attachments import Attachments
from dualcable._engine import (
    Array,
    FilePath,
    Java,
    array,
    bridge,
    call,
    java,
    java_list,
    java_path,
    numbers,
)
from dualcable._errors import InputError
from dualcable._html import page, table
from dualcable._plot import add_curves, comparisons, label, scores

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Progress:
    """The state of one start. `loss` is the least of any free run so far."""

    start: int
    seconds: float
    simulations: int
    stage: str
    loss: float
    best: str = ""
    """The best match so far in words, such as "sum of |z| 24.8"."""


@dataclass(frozen=True)
class FeatureScore:
    """One feature of the fitted model beside its measured `mean` and `sd`."""

    name: str
    unit: str
    mean: float
    sd: float
    model: float
    """NaN if the model lacks the feature."""
    z: float
    """(model - mean) / sd."""
    score: float
    """As BluePyOpt's: the mean |z| over the model's spikes, or 250 if it lacks the feature."""
    weight: float = 1.0
    """The factor on its part of the loss. `score` does not include it."""


@dataclass(frozen=True, eq=False)
class Comparison:
    """One target beside a free run of the fitted model, at the samples that count.

    A target of features alone has `scores`, an empty `data` and an `rms_error` of NaN. For a
    summary curve, `t` holds its x and `sd` each point's deviation.
    """

    sweep: str
    probe: str
    held_out: bool
    rms_error: float
    t: Array = field(repr=False)
    data: Array = field(repr=False)
    model: Array = field(repr=False)
    unit: str = ""
    scores: tuple[FeatureScore, ...] = field(default=(), repr=False)
    sd: Array = field(default_factory=lambda: np.empty(0), repr=False)


@dataclass(frozen=True, eq=False)
class Estimate:
    """All of a `Fit` but its model."""

    values: dict[str, float]
    std_errors: dict[str, float]
    """Infinite where the data do not limit a parameter."""
    rms_error: float
    """Of a free run, in mV."""
    held_out_rms_error: float
    """NaN if no sweep is held out."""
    findings: tuple[str, ...]
    """What the data cannot determine, and which parameters ended on a bound."""
    comparisons: tuple[Comparison, ...] = field(repr=False)
    summary: dict[str, Any] = field(repr=False)
    """The content of result.json, with intervals, correlations, starts and history."""
    units: dict[str, str] = field(repr=False)
    """Of the values; empty where the model does not tell."""
    currents: dict[str, float] = field(repr=False)
    """The holding and threshold currents that were solved for, by their constants, in nA."""
    family: tuple[dict[str, float], ...] = field(repr=False)
    """The values of each start that fits about as well as the best, which comes first."""
    _write: Callable[[FilePath, bool], None] = field(repr=False)

    def __getstate__(self) -> dict[str, Any]:
        """The engine's result cannot be pickled, so the files that it gives take its place."""
        with tempfile.TemporaryDirectory() as folder:
            call(lambda: self._write(folder, True))
            files = {
                str(path.relative_to(folder)): path.read_bytes()
                for path in Path(folder).rglob("*")
                if path.is_file()
            }
        return vars(self) | {"_write": partial(_write_files, files)}

    def save(self, folder: FilePath) -> None:
        """Writes result.json, fitted.toml and report.html, as `dualcable fit` does.

        Arrays and NMODL text go in its folder `data`, so that fitted.toml runs as it is.
        """
        call(lambda: self._write(folder, False))

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """The 95% interval of each parameter and derived value; see `findings` for doubts."""
        entries = self.summary["parameters"] | self.summary["derived"]
        ends = {name: entry["interval_95"] for name, entry in entries.items()}
        return {
            name: (-math.inf if low is None else low, math.inf if high is None else high)
            for name, (low, high) in ends.items()
        }

    @property
    def derived(self) -> dict[str, float]:
        """The values of [derived] at the fit."""
        return {name: entry["value"] for name, entry in self.summary["derived"].items()}

    def plot(self) -> "Figure":
        """Draws the fitted model over each target."""
        panels = []
        for each in self.comparisons:
            role = ", held out" if each.held_out else ""
            error = f": RMS error {each.rms_error:.3g} {each.unit}" if len(each.data) else ""
            title = f"{each.sweep}{role}{error}"
            panels.append((title, label(each.probe, each.unit), each.t, each.data, each.model))
        return add_curves(comparisons(panels), [each.sd for each in self.comparisons])

    def plot_scores(self) -> "Figure":
        """Draws each feature's distance from its measured mean, in standard deviations."""
        z = {f"{c.sweep}, {c.probe}: {s.name}": s.z for c, s in self._scores()}
        if not z:
            raise InputError("no target of this fit has named features")
        return scores(z)

    def _scores(self) -> list[tuple[Comparison, FeatureScore]]:
        return [(c, s) for c in self.comparisons for s in c.scores if not math.isnan(s.mean)]

    def _repr_html_(self) -> str:
        errors = {
            name: e if math.isfinite(e) else "not determined" for name, e in self.std_errors.items()
        }
        rows = (
            (name, value, errors[name], self.units[name], *self.intervals[name])
            for name, value in self.values.items()
        )
        targets = (
            (
                each.sweep,
                each.probe,
                each.rms_error,
                each.unit,
                "held out" if each.held_out else "fitted",
            )
            for each in self.comparisons
            if len(each.data)
        )
        features = (
            (c.sweep, c.probe, s.name, s.mean, s.sd, s.model, s.unit, s.z)
            for c, s in self._scores()
        )
        return page(
            f"Fit: {self.summary['simulations']} simulations",
            table(["parameter", "value", "standard error", "unit", "95% from", "to"], rows),
            table(["sweep", "probe", "RMS error", "unit", "role"], targets),
            table(["sweep", "probe", "feature", "mean", "sd", "model", "unit", "z"], features),
            *self.findings,
        )


def _write_files(files: Mapping[str, bytes], folder: FilePath, movable: bool) -> None:
    for name, content in files.items():
        path = Path(folder, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def problem_on(described: Java, backend: str) -> Java:
    """A FitFile's problem, with another back end."""
    return described.problem().withBackend(bridge().backend(backend))


def listener(report: Callable[[Progress], object]) -> Callable[[Java], None]:
    def accept(now: Java) -> None:
        start, simulations = int(now.start()), int(now.simulations())
        seconds, loss = float(now.seconds()), float(now.loss())
        report(Progress(start, seconds, simulations, str(now.stage()), loss, str(now.best())))

    return accept


def estimate(
    file: Java, described: Java, result: Java, options: Java, attachments: Attachments | None
) -> Estimate:
    """From a FitResult."""
    document = java("formats.internal.results.FitJson").of(result, options, file)
    warnings = java_list([*file.warnings(), *bridge().fitWarnings(result)])
    text = str(document.put("model", file.path()).put("warnings", warnings).toString())
    settled = jpype.JClass("java.util.LinkedHashMap")(result.values())
    settled.putAll(result.currents())

    def write(folder: FilePath, movable: bool) -> None:
        path = java_path(folder)
        # Seen from the root, every path is written as an absolute one.
        base = path.toAbsolutePath().getRoot() if movable else path
        fitted = str(described.withValues(settled, base))
        fitted = fitted if attachments is None else attachments.moved(fitted)
        report = java("formats.internal.report.Page")(f"Fit of {file.path().getFileName()}")
        for warning in warnings:
            report.warning(warning)
        report = java("formats.internal.report.FitReport").addTo(report, result, file, fitted)
        with java("formats.internal.results.OutputFolder").open(path) as out:
            out.write("result.json", text)
            out.write("fitted.toml", fitted)
            out.write("report.html", report.html())
            if attachments is not None:
                attachments.save(Path(str(path)))
            out.commit()

    values, uncertainty = numbers(result.values()), result.uncertainty()
    return Estimate(
        values=values,
        std_errors={
            name: float(uncertainty.standardError(name).orElse(math.inf)) for name in values
        },
        rms_error=float(result.rmsError()),
        held_out_rms_error=float(result.heldOutRmsError()),
        findings=tuple(str(finding) for finding in uncertainty.findings()),
        comparisons=tuple(_comparison(each, result) for each in result.after()),
        summary=json.loads(text),
        units={name: unit_of(file, name) for name in values},
        currents=numbers(result.currents()),
        family=tuple(numbers(start.values()) for start in result.family()),
        _write=write,
    )


def unit_of(file: Java, name: str) -> str:
    unit = str(file.unit(name).orElse(""))
    return "" if unit == "1" else unit


def _comparison(each: Java, result: Java) -> Comparison:
    return Comparison(
        sweep=str(each.sweep().name()),
        probe=str(each.target().probe()),
        held_out=bool(each.sweep().heldOut()),
        rms_error=float(each.rmsError()) if each.hasData() else math.nan,
        t=array(each.times()),
        data=array(each.data()) if each.hasData() else np.empty(0),
        model=array(each.model()),
        unit=str(java("formats.internal.results.TargetUnits").of(result, each)),
        sd=array(each.target().deviations()),
        scores=tuple(
            FeatureScore(
                str(s.name()),
                str(s.unit()),
                *map(float, (s.mean(), s.sd(), s.model(), s.z(), s.score(), s.weight())),
            )
            for s in each.scores()
        ),
    )
