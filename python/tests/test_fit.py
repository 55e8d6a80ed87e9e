import json
import pickle
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import least_squares

import dualcable

TRUTH = {"gna": 0.12, "gk": 0.036}
FAR = {"gna": 0.08, "gk": 0.05}


def test_fit_recovers_the_values_and_saves_a_model_that_runs(targeted, tmp_path):
    heard = []
    fit = dualcable.load(targeted, FAR).fit(progress=heard.append)
    assert fit.values == pytest.approx(TRUTH, rel=1e-3)
    assert all(0 < fit.std_errors[name] < 1e-3 * TRUTH[name] for name in TRUTH)
    assert fit.rms_error == pytest.approx(0.1, rel=0.1)
    assert heard[-1].loss < heard[0].loss
    assert fit.model.parameters == fit.values
    assert_allclose(fit.comparisons[0].model, fit.model.run().traces["v"], atol=1e-6)
    fit.save(tmp_path / "out")
    assert dualcable.load(tmp_path / "out" / "fitted.toml").parameters == fit.values
    assert json.loads((tmp_path / "out" / "result.json").read_text()) == fit.summary
    assert "<svg" in (tmp_path / "out" / "report.html").read_text()


def test_options_reach_the_engine(targeted):
    model = dualcable.load(targeted, FAR)
    options = {"starts": 2, "seed": np.int64(7), "max_simulations": 5, "max_seconds": 600}
    summary = model.fit(optimiser="adam", stop_at_loss=0, **options).summary
    assert (summary["optimiser"], summary["seed"], len(summary["starts"])) == ("adam", 7, 2)
    assert summary["simulations"] <= 10


@pytest.mark.parametrize("starts", [1, 2])
def test_an_error_in_progress_ends_a_fit_that_can_be_resumed(targeted, tmp_path, starts):
    def stop(progress):
        if progress.simulations > 3:
            raise LookupError("enough")

    model = dualcable.load(targeted, FAR)
    with pytest.raises(LookupError, match="enough"):
        model.fit(starts=starts, checkpoint=tmp_path / "kept", progress=stop)
    resumed = model.fit(starts=starts, checkpoint=tmp_path / "kept", resume=True)
    assert resumed.values == model.fit(starts=starts).values


def test_scipy_takes_the_pair_and_finds_what_fit_finds(targeted):
    model = dualcable.load(targeted, {"gna": 0.118, "gk": 0.0365})
    p = model.least_squares()
    assert_allclose(p.bounds, [[0.01, -np.inf], [0.5, np.inf]])
    found = least_squares(p.residuals, p.x0, p.jacobian, p.bounds, x_scale="jac")
    fit = model.fit()
    assert p.values(found.x) == pytest.approx(fit.values, rel=1e-4)
    assert 2 * found.cost == pytest.approx(fit.summary["loss"], rel=1e-4)


def test_with_small_steps_the_jacobian_predicts_a_finite_change(targeted):
    p = dualcable.load(targeted, {"run.dt": 0.001}).least_squares()
    for column, step in enumerate(np.diag(1e-3 * p.x0)):
        change = (p.residuals(p.x0 + step) - p.residuals(p.x0 - step)) / 2
        predicted = p.jacobian(p.x0)[:, column] * step[column]
        assert np.linalg.norm(predicted - change) < 0.01 * np.linalg.norm(change)


def test_the_jacobian_is_that_of_the_residuals(targeted):
    p = dualcable.load(targeted).least_squares()
    assert p.parameters == ("gna", "gk")
    for column, step in enumerate(1e-8 * np.eye(2)):
        slope = (p.residuals(p.x0 + step) - p.residuals(p.x0 - step)) / 2e-8
        assert_allclose(p.jacobian(p.x0)[:, column], slope, atol=1e-5 * np.abs(slope).max())
    with pytest.raises(dualcable.InputError, match="expected values for"):
        p.residuals([1, 2, 3])


def test_a_senseless_point_is_infinite_once_one_has_worked(targeted):
    targeted["parameters"]["cm"] = 1
    targeted["cell"][0]["cm"] = "cm"
    p = dualcable.load(targeted).least_squares()
    with pytest.raises(dualcable.InputError, match="cm"):
        p.residuals([0.12, 0.036, -1])
    good = p.residuals(p.x0)
    assert np.array_equal(p.residuals([0.12, 0.036, -1]), np.full_like(good, np.inf))


def test_the_manuals_samples_run_in_order(root, script):
    samples = re.findall(r"```python\n(.*?)```", (root / "docs/python.md").read_text(), re.S)
    done = script(
        "".join(samples)
        + "for values in (fit.values, problem.values(found.x)):\n"
        + "    np.testing.assert_allclose(list(values.values()), [0.12, 0.036], rtol=1e-4)\n"
    )
    assert done.stderr == ""


def test_the_example(root, script, cell, tmp_path):
    columns, header = [], []
    for i, drive in enumerate([0.2, 0.3]):
        run = dualcable.load(cell, {"drive": drive, "run.duration": 40}).run()
        columns += [run.traces["v"], drive * ((run.t > 1.99) & (run.t < 31.99))]
        header += [f"v{i} (mV)", f"i{i} (nA)"]
    table = np.column_stack([run.t, *columns])
    np.savetxt(
        tmp_path / "cell.csv", table, "%.9g", ",", header=",".join(["t", *header]), comments=""
    )
    (tmp_path / "model.toml").write_text("""
        format = 1
        parameters = { gna = 0.09, gk = 0.045 }
        probes = { v = "soma(0.5).v" }
        run = { duration = 1 }
        recording = [{ file = "replaced.abf", probe = "v", held_out = "odd" }]
        [[cell]]
        sections = [{ name = "soma", length = 20, diameter = 20 }]
        paint = [{ region = "all", mechanism = "hh", gnabar = "gna", gkbar = "gk" }]
    """)
    example = (root / "python/examples/fit_recording.py").as_posix()
    script(
        f"import runpy; runpy.run_path({example!r}, run_name='__main__')",
        "cell.csv",
        "--model=model.toml",
    )
    fitted = json.loads((tmp_path / "out/result.json").read_text())["parameters"]
    assert {name: each["value"] for name, each in fitted.items()} == pytest.approx(TRUTH, rel=0.01)
    assert (tmp_path / "out/fit.png").read_bytes().startswith(b"\x89PNG")


def test_score_needs_one_simulation_and_can_be_pickled(targeted, tmp_path):
    scored = dualcable.load(targeted, TRUTH).score()
    assert scored.values == TRUTH
    assert scored.summary["simulations"] == 1
    assert scored.rms_error == pytest.approx(0.1, rel=0.1)
    copy = pickle.loads(pickle.dumps(scored))
    assert (copy.summary, copy.model.parameters) == (scored.summary, TRUTH)
    copy.save(tmp_path / "out")
    assert dualcable.load(tmp_path / "out" / "fitted.toml").parameters == TRUTH
