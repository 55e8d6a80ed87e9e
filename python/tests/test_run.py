import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import dualcable


def test_jacobians_of_traces_and_spikes_match_differences(cell):
    model = dualcable.load(cell)
    run = model.run()
    assert run.parameters == ("gna", "gk")
    assert_allclose(run.t, np.linspace(0, 30, 1201))
    assert len(run.spikes["c"]) >= 2
    for column, (name, value) in enumerate(model.parameters.items()):
        step = 1e-6 * value
        up, down = (model.with_values({name: value + s}).run() for s in (step, -step))
        pairs = [(run.jacobians[p], up.traces[p] - down.traces[p]) for p in ("v", "n")]
        pairs.append((run.spike_jacobians["c"], up.spikes["c"] - down.spikes["c"]))
        for jacobian, change in pairs:
            slope = change / (2 * step)
            assert_allclose(jacobian[:, column], slope, atol=1e-5 * np.abs(slope).max())


def test_sensitivities_can_be_chosen(cell):
    model = dualcable.load(cell)
    whole, one, none = (model.run(sensitivities=s) for s in (True, ["gk"], False))
    assert one.parameters == ("gk",)
    assert_allclose(one.jacobians["v"][:, 0], whole.jacobians["v"][:, 1], rtol=1e-9)
    assert none.jacobians["v"].shape == (1201, 0)
    assert_allclose(none.traces["v"], whole.traces["v"], atol=1e-8)
    assert_allclose(model.run(backend="dual").traces["v"], whole.traces["v"], atol=1e-8)


@pytest.mark.parametrize(("duration", "interval"), [(1, 0.3), (0.3, 0.1), (1, 1), (0.7, 0.025)])
def test_samples_reach_the_duration(cell, duration, interval):
    t = dualcable.load(cell, {"run.duration": duration, "run.sample_interval": interval}).run().t
    assert (t[0], t[-1]) == (0, duration)
    assert np.all(np.diff(t) > 0)


def test_sweeps(cell):
    cell["sweep"] = [{"name": "rest", "set": {"drive": 0}}, {"name": "on", "set": {"drive": 0.3}}]
    model = dualcable.load(cell)
    runs = model.run_sweeps()
    assert tuple(runs) == model.sweeps == ("rest", "on")
    assert runs["rest"].spike_jacobians["c"].shape == (0, 2)
    assert len(runs["on"].spikes["c"]) > 0
    assert_array_equal(model.run("on").traces["v"], runs["on"].traces["v"])
    with pytest.raises(dualcable.InputError, match="run_sweeps"):
        model.run()


@pytest.mark.parametrize("sensitivities", [True, False])
def test_homeostasis_is_applied(cell, sensitivities):
    cell["parameters"] = {"leak": 1}
    cell["cell"][0]["paint"] = [{"region": "all", "mechanism": "pas", "e": "-70 * leak"}]
    cell["probes"] = {"v": "soma(0.5).v", "e": "soma(0.5).pas.e"}
    rule = {
        "variable": "v",
        "target": -60,
        "tune": ["leak"],
        "learning_rate": 2e-4,
        "forgetting": 1,
    }
    cell["homeostasis"] = [rule]
    run = dualcable.load(cell, {"drive": 0}).run(sensitivities=sensitivities)
    assert run.traces["e"][[0, -1]] == pytest.approx([-70, -60], abs=0.5)
    assert run.jacobians["v"].shape == (1201, int(sensitivities))


def test_check(cell):
    check = dualcable.load(cell, {"run.duration": 8}).check()
    assert check.passed
    assert {(row.probe, row.parameter) for row in check.rows} == {
        (probe, parameter) for probe in "vn" for parameter in ("gna", "gk")
    }
    assert set(check.rows[0].backend_errors) == {"dual", "derivative-structure"}


def test_a_dict_takes_numpy_values_and_any_names(cell):
    name = 'a "b" \\ \N{MICRO SIGN} \N{BRAIN}'
    cell["probes"] = {name: "soma(0.5).v"}
    cell["parameters"]["gk"] = np.float32(0.03125)
    wave = {"times": np.arange(3), "values": np.array([0, 1e-7, 0])}
    cell["stimulus"].append({"kind": "waveform", "at": "soma(0.5)", **wave})
    model = dualcable.load(cell, {"gna": "100 mS/cm2", "drive": np.float64(0.1)})
    assert model.parameters == pytest.approx({"gna": 0.1, "gk": 0.03125})
    assert model.constants == {"drive": 0.1}
    assert list(model.run().traces) == [name]


def test_a_loaded_file_outlasts_edits_and_changes_of_folder(root, tmp_path, monkeypatch):
    text = (root / "examples" / "axon.toml").read_text()
    (tmp_path / "axon.toml").write_text(text)
    monkeypatch.chdir(tmp_path)
    model = dualcable.load("axon.toml")
    monkeypatch.chdir(root)
    (tmp_path / "axon.toml").write_text("broken")
    assert model.with_values({"ra": 99}).parameters == model.parameters | {"ra": 99}


def test_threads_and_pickles_give_the_same_run(cell):
    model = dualcable.load(cell, {"gk": 0.03})
    with ThreadPoolExecutor(3) as pool:
        runs = list(
            pool.map(dualcable.Model.run, [model, model, pickle.loads(pickle.dumps(model))])
        )
    for run in runs:
        assert_array_equal(run.jacobians["v"], runs[0].jacobians["v"])


def test_own_mechanisms_come_only_by_the_argument(root):
    project = root / ".ci" / "consumer"
    channel = project / "src/main/java/example/SlowPotassium.java"
    model = dualcable.load(project / "model.toml", mechanisms=channel)
    assert np.abs(model.with_values({"half": -45}).run().jacobians["soma"]).max(axis=0).all()
    with pytest.raises(dualcable.InputError, match="slow_k"):
        dualcable.load(project / "model.toml")


def test_a_recording_is_converted_and_corrected(tmp_path):
    file = tmp_path / "cell.csv"
    file.write_text("t (s),v (V),i (pA)\n0,-0.07,0\n0.001,-0.06,100\n0.002,-0.05,250\n")
    (sweep,) = dualcable.read_recording(file, junction_potential=10)
    assert_allclose(sweep.t, [0, 1, 2])
    assert_allclose(sweep.values, [-80, -70, -60])
    assert_allclose(np.interp(sweep.t, sweep.stimulus.t, sweep.stimulus.values), [0, 0.1, 0.25])
    assert (sweep.sample_rate_hz, sweep.voltage_clamp) == (1000, False)


def test_fixed_steps_warn_once_on_a_train_and_adaptive_steps_repair_it(root):
    path = root / "formats/src/test/resources/reference/spike-train/model.toml"
    fixed = dualcable.load(path, {"run.duration": 600})
    with pytest.warns(RuntimeWarning, match='not the model.s.*integrator = "adaptive"') as shown:
        assert [fixed.run().steps for _ in range(2)] == [24000, 24000]
    assert len(shown) == 1
    run = fixed.with_values({"run.integrator": "adaptive", "run.tolerance": 3e-4}).run()
    assert 0 < run.steps < 8000
    assert_allclose(run.spike_jacobians["cell"][:, run.parameters.index("start")], 1, rtol=0.01)
