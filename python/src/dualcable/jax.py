"""A model as a function that JAX can differentiate. It needs `pip install 'dualcable[jax]'`."""

from collections.abc import Callable, Mapping
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from dualcable._errors import InputError
from dualcable._model import Model
from dualcable._run import Run

__all__ = ["function"]


def function(
    model: Model, sweep: str | None = None
) -> Callable[[Mapping[str, Any]], dict[str, jax.Array]]:
    """A function from values by parameter to traces by probe, at the times of `model.run().t`.

    Parameters that are left out keep the model's values, and cost no derivative. It works under
    `grad`, `jacfwd`, `jacrev`, `jit` and `vmap`, but has no second derivative. The simulation runs
    on the CPU in double precision; its results have JAX's default precision.

    Adaptive steps keep one tolerance: the model's, or the one that a run at its values settles on.
    """
    run = model._steady(sweep)
    first = run(sensitivities=False)
    probes, samples = tuple(first.traces), len(first.t)

    def traces(values: Mapping[str, Any]) -> dict[str, jax.Array]:
        names = tuple(values)
        if not names or not set(names) <= model.parameters.keys():
            raise InputError(f"expected some of {list(model.parameters)}, but got {list(names)}")
        x = jnp.stack([jnp.asarray(values[name], dtype=float) for name in names])
        if x.ndim != 1:
            raise InputError("each value must be one number; jax.vmap takes arrays of them")
        rows = _differentiable(run, names, (len(probes), samples))(x)
        return dict(zip(probes, rows, strict=True))

    return traces


def _differentiable(
    run_model: Callable[..., Run], names: tuple[str, ...], shape: tuple[int, int]
) -> Callable[[jax.Array], jax.Array]:
    def simulate(x: jax.Array, wanted: tuple[str, ...]) -> Any:
        def on_host(point: Any) -> tuple[Any, Any]:
            values = dict(zip(names, np.asarray(point).tolist(), strict=True))
            run = run_model(values=values, sensitivities=wanted)
            return (
                np.array(list(run.traces.values()), dtype=point.dtype),
                np.array(list(run.jacobians.values()), dtype=point.dtype),
            )

        described: Any = jax.ShapeDtypeStruct
        shapes = [described(each, x.dtype) for each in (shape, (*shape, len(wanted)))]
        return jax.pure_callback(on_host, tuple(shapes), x, vmap_method="sequential")

    @jax.custom_jvp
    def rows(x: jax.Array) -> Any:
        return simulate(x, ())[0]

    # The rule is linear in the tangent, so JAX derives the reverse mode from it.
    @rows.defjvp
    def _(primals: tuple[jax.Array], tangents: tuple[jax.Array]) -> tuple[Any, Any]:
        values, jacobian = simulate(primals[0], names)
        return values, jacobian @ tangents[0]

    return rows
