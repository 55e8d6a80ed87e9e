"""An evaluator's objectives, as targets of the sweeps."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from dualcable._bluepyopt.parameters import NotCarried
from dualcable._engine import call, java, names
from dualcable._fit import Comparison

# eFEL's, in mV.
DEFAULT_THRESHOLD = -20.0


class Part(NamedTuple):
    """One feature of an objective, and where the model has it."""

    sweep: str
    target: int
    feature: str
    weight: float
    most: float
    """The limit of its score."""
    if_missing: float


@dataclass
class Objectives:
    parts: dict[str, list[Part]] = field(default_factory=dict)
    """By the objective's name."""
    lost: list[str] = field(default_factory=list)

    def scores(self, comparisons: Sequence[Comparison]) -> dict[str, float]:
        """As BluePyOpt's calculator gives them."""
        by_sweep: dict[str, list[Comparison]] = {}
        for each in comparisons:
            by_sweep.setdefault(each.sweep, []).append(each)

        def score(part: Part) -> float:
            own = next(
                s for s in by_sweep[part.sweep][part.target].scores if s.name == part.feature
            )
            is_missing = np.isnan(own.model)
            return part.weight * (part.if_missing if is_missing else min(own.score, part.most))

        return {name: sum(map(score, parts)) for name, parts in self.parts.items()}


def add(
    objectives: Sequence[Any], recordings: Mapping[str, tuple[dict[str, Any], str]]
) -> Objectives:
    """Gives the recordings' sweeps their targets."""
    library = call(lambda: names(java("tuning.fit.internal.features.FeatureLibrary").names()))
    settings = call(
        lambda: {
            str(each.key): bool(each.isFlag())
            for each in java("tuning.fit.internal.features.Setting").values()
        }
    )
    found = Objectives()
    reasons: dict[str, list[str]] = {}
    for objective in objectives:
        try:
            weights = _weights(objective)
            weighed = zip(objective.features, weights, strict=True)
            wanted = [
                (each, weight)
                for each, weight in weighed
                if weight and getattr(each, "exp_mean", 0) is not None
            ]
            heads = [_head(each, recordings, library, settings) for each, _ in wanted]
        except NotCarried as why:
            reasons.setdefault(str(why), []).append(objective.name)
            continue
        found.parts[objective.name] = [
            _place(feature, weight, recordings[feature.recording_names[""]][0], head)
            for (feature, weight), head in zip(wanted, heads, strict=True)
        ]
    found.lost = [
        f"these objectives are not carried, since {why}: {', '.join(lost)}"
        for why, lost in reasons.items()
    ]
    return found


def _weights(objective: Any) -> list[float]:
    """Found by trying it out, since many projects have a class of their own for a weight."""
    trial, count = copy.copy(objective), len(getattr(objective, "features", ()))

    def total(scores: Any) -> float:
        trial.calculate_feature_scores = lambda _: list(scores)
        return float(trial.calculate_score({}))

    try:
        weights = [total(each) for each in np.eye(count)]
        uneven = 3.7 * np.arange(1, count + 1)
        is_sum = np.isclose(total(uneven), uneven @ weights) and min(weights, default=-1) >= 0
    except Exception:
        # It needs real responses, and so more than its features' scores.
        is_sum = False
    if not is_sum:
        raise NotCarried(f"a {type(objective).__name__} is no weighted sum of its features' scores")
    return weights


def _head(
    feature: Any,
    recordings: Mapping[str, tuple[object, str]],
    library: Sequence[str],
    settings: Mapping[str, bool],
) -> dict[str, Any]:
    """The keys of a target that can hold the feature."""
    name = getattr(feature, "efel_feature_name", None)
    if name not in library:
        raise NotCarried(f"there is no feature {name or type(feature).__name__} here")
    if list(feature.recording_names) != [""]:
        raise NotCarried("a feature here reads one recording")
    if (recording := feature.recording_names[""]) not in recordings:
        raise NotCarried(f"the model lacks the recording {recording}")
    if feature.stim_start is None or feature.stim_end is None or not feature.exp_std > 0:
        raise NotCarried("a feature needs a stimulus's start and end, and a positive exp_std")
    given = {"Threshold": feature.threshold, "interp_step": feature.interp_step}
    for kind in ("double_settings", "int_settings", "string_settings"):
        own = getattr(feature, kind, None)
        given |= own if isinstance(own, Mapping) else {}
    threshold = given.pop("Threshold")
    head = {
        "probe": recordings[recording][1],
        "stimulus": [float(feature.stim_start), float(feature.stim_end)],
        "spike_threshold": DEFAULT_THRESHOLD if threshold is None else float(threshold),
    }
    # The model knows its own current.
    given.pop("stimulus_current", None)
    for key, value in sorted(given.items()):
        if value is not None and key not in settings:
            raise NotCarried(f"eFEL's setting {key} is not offered")
        if value is not None:
            head[key] = bool(value) if settings[key] else float(value)
    return head


def _place(feature: Any, weight: float, sweep: dict[str, Any], head: dict[str, Any]) -> Part:
    name, targets = feature.efel_feature_name, sweep.setdefault("targets", [])
    fitting = (
        i
        for i, each in enumerate(targets)
        if each | {"features": {}} == head | {"features": {}} and name not in each["features"]
    )
    index = next(fitting, len(targets))
    if index == len(targets):
        targets.append(head | {"features": {}})
    entry = {"mean": float(feature.exp_mean), "sd": float(feature.exp_std)}
    targets[index]["features"][name] = entry | ({} if weight == 1 else {"weight": weight})
    most = feature.max_score if feature.force_max_score else np.inf
    return Part(sweep["name"], index, name, weight, most, feature.max_score)
