"""A fit's residuals and their Jacobian, for optimisers of your own."""

import contextlib
import threading

import jpype
import numpy as np
from numpy.typing import ArrayLike

from dualcable._engine import Array, Java, array, bridge, call, java, names
from dualcable._errors import DivergenceError, InputError


class LeastSquares:
    """What `Model.least_squares` gives: `least_squares(p.residuals, p.x0, p.jacobian, p.bounds)`.

    One simulation gives both the residuals and the Jacobian at a point.
    """

    parameters: tuple[str, ...]
    """The names of the unknowns, in order."""
    x0: Array
    """Their starting values."""
    bounds: tuple[Array, Array]
    """Their lower and upper bounds."""

    def __init__(self, file: Java, problem: Java, threads: int) -> None:
        self.parameters = names(problem.parameters())
        self.x0 = array(problem.start())
        ranges = [problem.boundsOf(name) for name in self.parameters]
        self.bounds = array([each.min() for each in ranges]), array([each.max() for each in ranges])
        self._file = file
        self._objective = java("tuning.fit.Objective").of(problem, threads)
        # Where the start diverges, the first evaluation will say so.
        with contextlib.suppress(java("solver.DivergenceException")):
            self._objective.settleTolerances(problem.start())
        self._lock = threading.Lock()
        self._last: tuple[Array, Array, Array] | None = None

    def residuals(self, x: ArrayLike) -> Array:
        """Model less data, scaled so that the squares sum to the loss.

        Once a point has worked, one where the model diverges or makes no sense gives infinities,
        from which the optimiser steps back.
        """
        point = self._point(x)
        try:
            return self._evaluate(point)[0].copy()
        except (DivergenceError, InputError):
            if self._last is None:
                raise
            return np.full_like(self._last[1], np.inf)

    def jacobian(self, x: ArrayLike) -> Array:
        """The residuals' derivatives, as [residual, parameter]."""
        return self._evaluate(self._point(x))[1].copy()

    def values(self, x: ArrayLike) -> dict[str, float]:
        """A point by name, for `Model.with_values`."""
        return dict(zip(self.parameters, self._point(x).tolist(), strict=True))

    def _point(self, x: ArrayLike) -> Array:
        given = np.array(x, dtype=np.float64, ndmin=1)
        if given.shape != (len(self.parameters),):
            raise InputError(
                f"expected values for {list(self.parameters)}, but got shape {given.shape}"
            )
        return given

    def _evaluate(self, point: Array) -> tuple[Array, Array]:
        last = self._last
        if last is None or not np.array_equal(last[0], point):
            last = self._last = call(lambda: self._simulate(point), self._file)
        return last[1], last[2]

    def _simulate(self, point: Array) -> tuple[Array, Array, Array]:
        # The objective serves one thread at a time, and an interrupted one may not have left yet.
        with self._lock:
            result = self._objective.residuals(jpype.JArray(jpype.JDouble)(point))
        jacobian = array(bridge().flatten(result.jacobian())).reshape(-1, len(point))
        return point, array(result.values()), jacobian
