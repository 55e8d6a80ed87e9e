"""A model in Jaxley: jitted, in float64, with compile time kept apart."""

import math
import time
from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from speed import search
from speed.jaxley_cell import Cell
from speed.model import SPIKE_THRESHOLD, Model
from speed.worker import best_seconds, serve

jax.config.update("jax_enable_x64", True)  # type: ignore[no-untyped-call]

MOST_PARAMETERS_FORWARD = 8
"""A fit of more takes checkpointed reverse mode, which is ahead at 16 on speed-tree."""

Loss = Callable[[Array], tuple[Array, Array]]
"""From the parameters, a loss and its gradient."""


def trace(model: Model) -> dict[str, list[float]]:
    return {"trace": jax.jit(Cell(model).traces)(_start(model))[-1].tolist()}


def derivatives(model: Model) -> dict[str, Any]:
    """The trace's Jacobian, and the gradient of the mean square voltage in each mode."""
    cell = Cell(model)
    # In reverse mode the Jacobian would take a pass for each sample, and those are many more.
    jacobian = jax.jacfwd(lambda values: cell.traces(values)[0])
    answer = {"jacobian": _measure(lambda values: jacobian(values).T, model)}
    for name, mode in _MODES.items():
        answer[name] = _measure_gradient(mode, cell, model)
    return answer


def spike_slopes(model: Model) -> dict[str, list[float]]:
    """The columns of spike_sensitivities.csv, from a trace that has every step."""
    cell = Cell(model)

    def twice(values: Array) -> tuple[Array, Array]:
        voltages = cell.traces(values)[0]
        return voltages, voltages

    slopes, v = map(np.asarray, jax.jit(jax.jacfwd(twice, has_aux=True))(_start(model)))
    i = np.flatnonzero((v[:-1] < SPIKE_THRESHOLD) & (v[1:] >= SPIKE_THRESHOLD))
    rise = (v[i + 1] - v[i])[:, None]
    share = (SPIKE_THRESHOLD - v[i, None]) / rise
    shifts = -model.dt * ((1 - share) * slopes[i] + share * slopes[i + 1]) / rise
    columns = {f"d(t)/d({name})": shifts[:, k].tolist() for k, name in enumerate(model.parameters)}
    return {"t": (model.dt * (i + share[:, 0])).tolist()} | columns


def gradient(model: Model, mode: str) -> dict[str, Any]:
    return _measure_gradient(_MODES[mode], Cell(model), model)


def fit(model: Model, goal: str, cap: str) -> dict[str, Any]:
    cell = Cell(model)
    targets = jnp.array([sweep.target for sweep in model.sweeps])
    mode = _forward if len(model.parameters) <= MOST_PARAMETERS_FORWARD else _checkpointed
    compiled, seconds = _compile(mode(cell, model, targets), model)

    def loss_and_gradient(values: search.Vector) -> tuple[float, search.Vector]:
        loss, slope = compiled(jnp.asarray(values))
        return float(loss), np.asarray(slope)

    # The trace is checked from here too, since building the cell again would take many seconds.
    first = {"compile": seconds, "trace": jax.jit(cell.traces)(_start(model))[-1].tolist()}
    return first | search.adam(model, loss_and_gradient, float(goal), float(cap))


def _forward(cell: Cell, model: Model, targets: Array) -> Loss:
    def twice(values: Array) -> tuple[Array, Array]:
        loss = jnp.mean((cell.traces(values) - targets) ** 2)
        return loss, loss

    return lambda values: jax.jacfwd(twice, has_aux=True)(values)[::-1]


def _reverse(cell: Cell, model: Model, targets: Array) -> Loss:
    return jax.value_and_grad(lambda values: jnp.mean((cell.traces(values) - targets) ** 2))


def _checkpointed(cell: Cell, model: Model, targets: Array) -> Loss:
    steps = round(model.duration / model.dt)
    inner = max(n for n in range(1, math.isqrt(steps) + 1) if steps % n == 0)
    lengths = [steps // inner, inner]
    return jax.value_and_grad(lambda x: jnp.mean((cell.traces(x, lengths) - targets) ** 2))


_MODES = {"forward": _forward, "reverse": _reverse, "checkpointed reverse": _checkpointed}


def _measure_gradient(
    mode: Callable[[Cell, Model, Array], Loss], cell: Cell, model: Model
) -> dict[str, Any]:
    loss = mode(cell, model, jnp.zeros(1))
    return _measure(lambda values: loss(values)[1], model)


def _measure(function: Callable[[Array], Array], model: Model) -> dict[str, Any]:
    compiled, compile_seconds = _compile(function, model)
    start = _start(model)
    result = compiled(start).tolist()
    seconds = best_seconds(lambda: compiled(start).block_until_ready(), 6)
    return {"result": result, "seconds": seconds, "compile": compile_seconds}


def _compile(function: Callable[[Array], Any], model: Model) -> tuple[Any, float]:
    start = time.perf_counter()
    compiled = jax.jit(function).lower(_start(model)).compile()
    return compiled, time.perf_counter() - start


def _start(model: Model) -> Array:
    return jnp.array(list(model.parameters.values()))


if __name__ == "__main__":
    serve(trace, derivatives, spike_slopes, gradient, fit)
