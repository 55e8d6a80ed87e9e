"""Each method's error and cost, against the explicit sensitivity equations."""

import json
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from dualcable._engine import Array, Java, array, java, names
from dualcable._html import page, table


@dataclass(frozen=True)
class AccuracyRow:
    """One way to run the model. Errors are relative RMS, and NaN where they have no value."""

    method: str
    setting: str
    duration: float
    steps: int
    seconds: float
    value_error: float
    sensitivity_error: float
    spike_error: float
    """The worst spike's offset, ms."""
    spike_sensitivity_error: float
    differentiation_error: float
    """Of the sensitivities, against compiled ones of the same steps."""


@dataclass(frozen=True, eq=False)
class Accuracy:
    """What `dualcable accuracy` finds for one sweep."""

    reference: str
    """What the errors are against, in words."""
    t: Array
    traces: dict[str, Array]
    """The reference's values of each probe."""
    jacobians: dict[str, Array]
    """Its derivatives, as [sample, parameter]."""
    given: AccuracyRow
    """The model's own settings."""
    integrators: tuple[AccuracyRow, ...]
    derivatives: tuple[AccuracyRow, ...]
    """The back ends and finite differences."""
    orders: dict[str, float]
    sensitivity_orders: dict[str, float]
    cheapest: AccuracyRow | None
    """The fastest setting that is good to 1%."""

    def _repr_html_(self) -> str:
        rows = (
            (row.method, row.setting, row.seconds, row.value_error, row.sensitivity_error)
            for row in self.integrators + self.derivatives
        )
        best = self.cheapest
        return page(
            f"Errors against {self.reference}",
            table(["method", "setting", "seconds", "values", "sensitivities"], rows),
            "Cheapest at 1%: " + (f"{best.method}, {best.setting}" if best else "none"),
        )


def accuracy(sweep: Java, doubts: list[str]) -> Accuracy:
    """Warnings are added to `doubts`, for the caller's own thread to show."""
    result = java("solver.Accuracy").of(sweep.model(), sweep.settings())
    doubts.extend(names(result.notes()))
    found = json.loads(str(java("formats.internal.report.AccuracyFiles")(result).json().toString()))
    run = result.reference()
    t = array(run.times())
    parameters = names(run.parameters())
    return Accuracy(
        reference=found["reference"],
        t=t,
        traces={probe: array(run.values(probe)) for probe in names(run.probes())},
        jacobians={
            probe: np.array([array(run.sensitivities(probe, name)) for name in parameters])
            .reshape(len(parameters), len(t))
            .T
            for probe in names(run.probes())
        },
        given=AccuracyRow(**_numbers(found["given"])),
        integrators=tuple(AccuracyRow(**_numbers(row)) for row in found["integrators"]),
        derivatives=tuple(AccuracyRow(**_numbers(row)) for row in found["derivatives"]),
        orders=_numbers(found["orders"]),
        sensitivity_orders=_numbers(found["sensitivity_orders"]),
        cheapest=AccuracyRow(**_numbers(found["cheapest"])) if found["cheapest"] else None,
    )


def _numbers(entries: dict[str, Any]) -> dict[str, Any]:
    return {key: math.nan if value is None else value for key, value in entries.items()}
