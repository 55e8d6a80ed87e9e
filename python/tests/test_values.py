"""Runs at other values, and the JAX and PINTS functions that stand on them."""

from concurrent.futures import ThreadPoolExecutor

import jax
import jax.numpy as jnp
import numpy as np
import pints
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import dualcable
import dualcable.jax
from dualcable.pints import ForwardModel


def assert_same(one, other):
    assert_array_equal(one.traces["v"], other.traces["v"])
    assert_array_equal(one.jacobians["v"], other.jacobians["v"])
    assert_array_equal(one.spike_jacobians["c"], other.spike_jacobians["c"])
    assert one.values == other.values


@pytest.mark.parametrize("steps", [{}, {"integrator": "adaptive"}])
def test_values_give_what_a_new_reading_gives_and_compile_once(cell, tmp_path, steps):
    cell["run"] |= steps
    (tmp_path / "soma.swc").write_text("1 1 0 0 0 10 -1\n2 3 10 0 0 1 1\n3 3 90 0 0 1 2\n")
    del cell["cell"][0]["sections"]
    cell["cell"][0]["morphology"] = tmp_path / "soma.swc"
    cell["parameters"] |= {"cm": 1, "start": 2}
    cell["cell"][0]["cm"] = "cm"
    cell["stimulus"][0]["start"] = "start"
    model = dualcable.load(cell)
    changes = [{"gna": 0.1, "cm": 0.8}, {"drive": 0.3, "start": 3.01}, {"gk": np.float32(0.03125)}]
    expected = [model.with_values(each).run() for each in changes]
    (tmp_path / "soma.swc").unlink()
    for values, run in zip(changes, expected, strict=True):
        assert_same(model.run(values=values), run)
    assert model._compiled.compilations() == 1
    with ThreadPoolExecutor(3) as pool:
        runs = pool.map(lambda values: model.run(values=values), changes * 3)
    for run, reference in zip(runs, expected * 3, strict=True):
        assert_same(run, reference)


def test_what_a_simulation_cannot_be_given_is_read_again(cell):
    cell["constants"]["end"] = 30
    cell["run"]["duration"] = "end"
    model = dualcable.load(cell)
    assert model.run(values={"end": 10}).t[-1] == 10
    assert model.run(values={"run.dt": 0.05}).t[1] == 0.05
    assert_same(model.run(values={"gna": "100 mS/cm2"}), model.run(values={"gna": 0.1}))


def test_a_sweep_keeps_its_own_constants(cell):
    model = dualcable.load(cell | {"sweep": [{"set": {"drive": 0.5}}, {}]})
    runs = model.run_sweeps(values={"drive": 0.3, "gna": 0.11})
    for name, run in model.with_values({"drive": 0.3, "gna": 0.11}).run_sweeps().items():
        assert_same(runs[name], run)


def test_bad_values_are_named_and_leave_no_trace(cell):
    cell["parameters"]["cm"] = 1
    cell["cell"][0]["cm"] = "cm"
    model = dualcable.load(cell)
    good = model.run(values={"gna": 0.1})
    for values, cause in [({"gnx": 1}, "gna"), ({"gna": np.nan}, "finite"), ({"cm": -1}, "cm")]:
        with pytest.raises(dualcable.InputError, match=cause):
            model.run(values=values)
    with pytest.raises(dualcable.DivergenceError):
        model.run(values={"drive": 1e308})
    assert_same(model.run(values={"gna": 0.1}), good)


@pytest.fixture
def quiet(cell):
    """Below its threshold, where a change of 1% is nearly linear."""
    return dualcable.load(cell, {"drive": 0.01})


def test_jax_differentiates_in_both_modes_and_under_jit_and_vmap(quiet):
    f = dualcable.jax.function(quiet)
    run = quiet.run()

    def loss(log_gk):
        return jnp.mean((f({"gk": jnp.exp(log_gk)})["v"] + 65) ** 2)

    with jax.enable_x64(True):
        forward = jax.jacfwd(f)({"gk": 0.036, "gna": 0.12})
        assert_array_equal(forward["n"]["gna"], run.jacobians["n"][:, 0])
        assert_array_equal(forward["v"]["gk"], run.jacobians["v"][:, 1])
        at = np.log(0.036)
        slope = jax.jit(jax.grad(loss))(at)
        below, above = jax.vmap(loss)(jnp.array([at - 0.01, at + 0.01]))
        assert float(slope) == pytest.approx(float(above - below) / 0.02, rel=0.01)
    single = jax.grad(loss)(jnp.float32(at))
    assert (single.dtype, float(single)) == (np.float32, pytest.approx(float(slope), rel=1e-3))
    with pytest.raises(dualcable.InputError, match="drive"):
        f({"drive": 1.0})


def test_pints_gets_each_output_with_its_derivatives(quiet):
    times = np.array([0.0, 3.01, 17.5, 30.0])
    problem = pints.MultiOutputProblem(ForwardModel(quiet, ["n", "v"]), times, np.zeros((4, 2)))
    x = np.array([0.11, 0.04])
    values, slopes = problem.evaluateS1(x)
    assert_allclose(values, problem.evaluate(x), rtol=1e-12)
    assert values[0, 1] == -65
    for i, step in enumerate(np.diag(0.01 * x)):
        change = (problem.evaluate(x + step) - problem.evaluate(x - step)) / 2
        assert_allclose(slopes[:, :, i] * step[i], change, rtol=0.01)
    assert np.isinf(problem.evaluate([np.nan, 0.04])).all()
    with pytest.raises(dualcable.InputError, match="within the run"):
        ForwardModel(quiet, "v").simulate(x, [0, 31])


def test_the_posterior_is_as_wide_as_the_standard_errors(root, script):
    example = (root / "python/examples/sample_posterior.py").as_posix()
    done = script(
        f"import runpy; runpy.run_path({example!r}, run_name='__main__')", "--samples=400"
    )
    rows = [line.split()[1:] for line in done.stdout.splitlines()[1:]]
    mean, sd, fitted, error = np.array(rows, dtype=float).T
    assert len(rows) == 2
    assert (abs(mean - fitted) < error / 2).all()
    assert_allclose(sd, error, rtol=0.3)
