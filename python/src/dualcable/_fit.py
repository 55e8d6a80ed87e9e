"""The engine's fit, and its results."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from dualcable._engine import Array, FilePath, Java, array, bridge, call, java, java_path, numbers


@dataclass(frozen=True)
class Progress:
    """The state of one start. `loss` is the least of any free run so far."""

    start: int
    seconds: float
    simulations: int
    stage: str
    loss: float


@dataclass(frozen=True, eq=False)
class Comparison:
    """One target beside a free run of the fitted model, at the samples that count."""

    sweep: str
    probe: str
    held_out: bool
    rms_error: float
    t: Array = field(repr=False)
    data: Array = field(repr=False)
    model: Array = field(repr=False)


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
    _write: Callable[[FilePath], None] = field(repr=False)

    def save(self, folder: FilePath) -> None:
        """Writes result.json, fitted.toml and report.html, as `dualcable fit` does."""
        call(lambda: self._write(folder))


def problem_on(described: Java, backend: str) -> Java:
    """A FitFile's problem, with another back end."""
    return described.problem().withBackend(bridge().backend(backend))


def listener(report: Callable[[Progress], object]) -> Callable[[Java], None]:
    def accept(now: Java) -> None:
        start, simulations = int(now.start()), int(now.simulations())
        seconds, loss = float(now.seconds()), float(now.loss())
        report(Progress(start, seconds, simulations, str(now.stage()), loss))

    return accept


def estimate(file: Java, described: Java, backend: str, options: Java) -> Estimate:
    result = java("tuning.fit.Fitter").fit(problem_on(described, backend), options)
    document = java("formats.internal.results.FitJson").of(result, options)
    text = str(document.put("model", file.path()).put("warnings", file.warnings()).toString())

    def write(folder: FilePath) -> None:
        path = java_path(folder)
        fitted = described.withValues(result.values(), path)
        page = java("formats.internal.report.Page")(f"Fit of {file.path().getFileName()}")
        for warning in file.warnings():
            page.warning(warning)
        page = (
            java("formats.internal.report.FitReport")
            .addTo(page, result)
            .listing("fitted.toml", fitted)
        )
        with java("formats.internal.results.OutputFolder").open(path) as out:
            out.write("result.json", text)
            out.write("fitted.toml", fitted)
            out.write("report.html", page.html())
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
        comparisons=tuple(_comparison(each) for each in result.after()),
        summary=json.loads(text),
        _write=write,
    )


def _comparison(each: Java) -> Comparison:
    return Comparison(
        sweep=str(each.sweep().name()),
        probe=str(each.target().probe()),
        held_out=bool(each.sweep().heldOut()),
        rms_error=float(each.rmsError()),
        t=array(each.times()),
        data=array(each.data()),
        model=array(each.model()),
    )
