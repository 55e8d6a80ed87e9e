"""A model for PINTS, with gradients. It needs `pip install 'dualcable[pints]'`."""

from collections.abc import Sequence

import numpy as np
import pints
from numpy.typing import ArrayLike

from dualcable._engine import Array
from dualcable._errors import DivergenceError, InputError
from dualcable._model import Model

__all__ = ["ForwardModel"]


class ForwardModel(pints.ForwardModelS1):  # type: ignore[misc]
    """Probes of one sweep as a function of the parameters, which are in the model's order.

    Times between the run's samples are interpolated linearly. Once a point has worked, one where
    the model diverges or makes no sense gives infinities, which a sampler rejects. Adaptive steps
    keep one tolerance: the model's, or the one that a run at its values settles on.
    """

    def __init__(self, model: Model, probes: str | Sequence[str], sweep: str | None = None) -> None:
        super().__init__()
        self._model = model
        self._probes = [probes] if isinstance(probes, str) else list(probes)
        self._has_worked = False
        if not self._probes or not set(self._probes) <= set(model.probes):
            raise InputError(f"expected some of the probes {list(model.probes)}, not {probes!r}")
        self._run = model._steady(sweep)

    def n_parameters(self) -> int:
        return len(self._model.parameters)

    def n_outputs(self) -> int:
        return len(self._probes)

    def simulate(self, parameters: ArrayLike, times: ArrayLike) -> Array:
        return self._simulate(parameters, times, False)[..., 0]

    def simulateS1(self, parameters: ArrayLike, times: ArrayLike) -> tuple[Array, Array]:
        both = self._simulate(parameters, times, True)
        return both[..., 0], both[..., 1:]

    def _simulate(self, parameters: ArrayLike, times: ArrayLike, sensitivities: bool) -> Array:
        """As [time, probe, value and then derivatives], with no axis for a single probe."""
        wanted = np.asarray(times, dtype=np.float64)
        values = dict(zip(self._model.parameters, np.ravel(parameters).tolist(), strict=True))
        width = 1 + len(values) * sensitivities
        result = np.full((len(wanted), len(self._probes), width), np.inf)
        try:
            run = self._run(values=values, sensitivities=sensitivities)
        except (DivergenceError, InputError):
            if not self._has_worked:
                raise
        else:
            if wanted.min() < 0 or wanted.max() > run.t[-1] * (1 + 1e-9):
                raise InputError(f"the times must lie within the run, from 0 to {run.t[-1]:g} ms")
            self._has_worked = True
            for i, probe in enumerate(self._probes):
                for j, column in enumerate([run.traces[probe], *run.jacobians[probe].T]):
                    result[:, i, j] = np.interp(wanted, run.t, column)
        return result[:, 0] if len(self._probes) == 1 else result
