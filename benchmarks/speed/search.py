"""The optimisers that drive the peers. Both work on factors of the starting values."""

import math
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from speed.model import Model

Vector = NDArray[np.float64]


class _Race:
    """Follows a search until its RMS error reaches the goal, in mV, or its seconds run out."""

    def __init__(self, goal: float, cap: float) -> None:
        self._goal, self._cap = goal, cap
        self._start = time.perf_counter()
        self._best = math.inf
        self._evaluations = 0

    def is_over_after(self, mean_square: float) -> bool:
        self._evaluations += 1
        self._best = min(self._best, math.sqrt(mean_square))
        return self._best <= self._goal or time.perf_counter() - self._start > self._cap

    def result(self) -> dict[str, float]:
        seconds = time.perf_counter() - self._start
        return {"seconds": seconds, "rms": self._best, "evaluations": self._evaluations}


def cma_es(
    model: Model, loss: Callable[[Vector], float], goal: float, cap: float
) -> dict[str, float]:
    """Population 20 and sigma 0.1, started again with another seed whenever it stalls."""
    import cma

    race = _Race(goal, cap)
    start, low, high = _factors(model)
    seed = 0
    while True:
        seed += 1
        options = {"popsize": 20, "seed": seed, "bounds": [low, high], "verbose": -9}
        strategy = cma.CMAEvolutionStrategy(np.ones(len(start)), 0.1, options)
        while not strategy.stop():
            candidates, losses = strategy.ask(), []
            for candidate in candidates:
                losses.append(float(np.nan_to_num(loss(start * candidate), nan=1e12)))
                if race.is_over_after(losses[-1]):
                    return race.result()
            strategy.tell(candidates, losses)


def adam(
    model: Model,
    loss_and_gradient: Callable[[Vector], tuple[float, Vector]],
    goal: float,
    cap: float,
) -> dict[str, float]:
    """The paper's rate of 0.01."""
    race = _Race(goal, cap)
    start, low, high = _factors(model)
    factors, mean, square = np.ones(len(start)), np.zeros(len(start)), np.zeros(len(start))
    step = 0
    while True:
        step += 1
        loss, gradient = loss_and_gradient(start * factors)
        if race.is_over_after(loss):
            return race.result()
        mean = 0.9 * mean + 0.1 * gradient * start
        square = 0.999 * square + 0.001 * (gradient * start) ** 2
        move = mean / (1 - 0.9**step) / (np.sqrt(square / (1 - 0.999**step)) + 1e-8)
        factors = np.clip(factors - 0.01 * move, low, high)


def _factors(model: Model) -> tuple[Vector, Vector, Vector]:
    """The starting values, and the bounds on their factors. No factor changes a sign."""
    limits = [
        sorted(bound / start for bound in model.bounds.get(name, (0, start * math.inf)))
        for name, start in model.parameters.items()
    ]
    low, high = np.array(limits).T
    return np.array(list(model.parameters.values())), low, high
