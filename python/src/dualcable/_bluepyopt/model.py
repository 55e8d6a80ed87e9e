"""A model that came from BluePyOpt, its check and its fit."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeVar

from dualcable._bluepyopt.objectives import Objectives
from dualcable._model import Fit, Values
from dualcable._neuron.model import ImportedModel, Origin

T = TypeVar("T")

# Of the sum of the scores. eFEL's landmarks lie on a grid of 0.1 ms, and ours are means over it.
TOLERANCE_SHARE = 0.03
TOLERANCE_SUM = 0.1
# Of the same sum, for the sum of the sizes of the gaps, which could otherwise cancel.
TOLERANCE_GAPS = 0.25


@dataclass(frozen=True)
class BluePyOptComparison:
    """One set of values, scored by the model and by the evaluator."""

    values: dict[str, float]
    scores: dict[str, float]
    """The model's, for each objective that it has."""
    bluepyopt_scores: dict[str, float]
    """The evaluator's, for the same."""
    left_out: int
    """The number of things that were left out."""

    @property
    def matches(self) -> bool:
        """Whether the sums are within 3%, and not by large gaps that cancel."""
        total = sum(self.bluepyopt_scores.values())
        gaps = [self.scores[name] - theirs for name, theirs in self.bluepyopt_scores.items()]
        return abs(sum(gaps)) <= max(TOLERANCE_SUM, TOLERANCE_SHARE * total) and sum(
            map(abs, gaps)
        ) <= max(1, TOLERANCE_GAPS * total)

    @property
    def agrees(self) -> bool:
        """Whether the scores match, and nothing was left out."""
        return self.matches and not self.left_out

    def __str__(self) -> str:
        verdict = "agrees with" if self.matches else "DIFFERS from"
        if self.matches and self.left_out:
            verdict = "is INCOMPLETE, since the warnings name something that it lacks. It matches"
        ours, theirs = self.scores, self.bluepyopt_scores
        worst = max(ours, key=lambda name: abs(ours[name] - theirs[name]))
        return (
            f"The model {verdict} BluePyOpt: its {len(ours)} objectives sum to"
            f" {sum(ours.values()):.4g} for {sum(theirs.values()):.4g}. The largest gap is in"
            f" {worst}, {ours[worst]:.3g} for {theirs[worst]:.3g}"
        )


@dataclass(frozen=True)
class BluePyOptOrigin(Origin):
    names: dict[str, str]
    """The model's name for each of the evaluator's parameters, in its order."""
    fixed: dict[str, float]
    """The values of those that could not be carried."""
    objectives: Objectives
    comparison: BluePyOptComparison | None


class BluePyOptModel(ImportedModel[BluePyOptOrigin]):
    """What `from_bluepyopt` gives. Pickled, it becomes a plain `Model`."""

    _simulator = "BluePyOpt"

    @property
    def comparison(self) -> BluePyOptComparison | None:
        """The scores beside the evaluator's when it was imported, unless that was turned off."""
        return self._origin.comparison

    def with_values(self, values: Values) -> Self:
        """As `Model.with_values`, and by BluePyOpt's names too."""
        return super().with_values({self._origin.names.get(n, n): x for n, x in values.items()})

    def fit(self, **options: Any) -> "BluePyOptFit":
        """As `Model.fit`, with values that the evaluator takes."""
        return self._for_bluepyopt(super().fit(**options))

    def score(self, **options: Any) -> "BluePyOptFit":
        """As `Model.score`, with the scores of the evaluator's objectives."""
        return self._for_bluepyopt(super().score(**options))

    def _for_bluepyopt(self, fit: Fit) -> "BluePyOptFit":
        origin = self._origin

        def renamed(found: Mapping[str, T], otherwise: Mapping[str, T]) -> dict[str, T]:
            return {
                n: otherwise[n] if n in origin.fixed else found[own]
                for n, own in origin.names.items()
            }

        fit = replace(
            fit,
            values=renamed(fit.values, origin.fixed),
            std_errors=renamed(fit.std_errors, dict.fromkeys(origin.fixed, float("inf"))),
            units=renamed(fit.units, dict.fromkeys(origin.fixed, "")),
            family=tuple(renamed(each, origin.fixed) for each in fit.family),
        )
        return BluePyOptFit(**vars(fit), objectives=origin.objectives.scores(fit.comparisons))


@dataclass(frozen=True, eq=False)
class BluePyOptFit(Fit):
    """Its `values` have all of the evaluator's parameters, by its names and in its order."""

    objectives: dict[str, float] = field(repr=False)
    """The score of each objective that was carried, as `evaluate_with_dicts` gives them."""
