"""Sensitivities against finite differences and the other back ends."""

from dataclasses import dataclass

from dualcable._engine import Java, bridge, java, numbers, thread_count
from dualcable._html import page, table


@dataclass(frozen=True)
class CheckRow:
    """One sensitivity. Errors are relative to its largest magnitude, `size`."""

    sweep: str
    probe: str
    parameter: str
    size: float
    error: float
    backend_errors: dict[str, float]
    passed: bool


@dataclass(frozen=True)
class Check:
    """A row for each sweep, probe and parameter. It is true if all passed, with no fault."""

    rows: tuple[CheckRow, ...]
    faults: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return not self.faults and all(row.passed for row in self.rows)

    def __bool__(self) -> bool:
        return self.passed

    def _repr_html_(self) -> str:
        failures = sum(not row.passed for row in self.rows)
        rows = (
            (
                row.sweep,
                row.probe,
                row.parameter,
                row.size,
                row.error,
                "yes" if row.passed else "NO",
            )
            for row in sorted(self.rows, key=lambda row: row.passed)
        )
        return page(
            f"Check: {len(self.rows) - failures} of {len(self.rows)} sensitivities passed",
            *self.faults,
            table(
                ["sweep", "probe", "parameter", "largest size", "relative error", "passed"], rows
            ),
        )


def check(file: Java, backend: str, threads: int | None, doubts: list[str]) -> Check:
    """Warnings are added to `doubts`, for the caller's own thread to show."""
    if file.model().parameters().isEmpty() or file.model().probes().isEmpty():
        raise java("formats.InputException")(
            file.path(), "there are no sensitivities to check; that takes [parameters] and [probes]"
        )
    rows: list[CheckRow] = []
    faults: list[str] = []
    for sweep in file.sweeps():
        settings = sweep.settings().withBackend(bridge().backend(backend))
        result = java("solver.SensitivityCheck").of(
            sweep.model(), settings.withThreads(thread_count(threads))
        )
        rows += [_row(str(sweep.name()), row) for row in result.rows()]
        faults += map(str, result.faults())
        doubts += map(str, result.warnings())
    return Check(tuple(rows), tuple(dict.fromkeys(faults)))


def _row(sweep: str, row: Java) -> CheckRow:
    errors = numbers(row.backendErrors())
    return CheckRow(
        sweep=sweep,
        probe=str(row.probe()),
        parameter=str(row.parameter()),
        size=float(row.size()),
        error=float(row.error()),
        backend_errors={name.lower().replace("_", "-"): error for name, error in errors.items()},
        passed=bool(row.passes()),
    )
