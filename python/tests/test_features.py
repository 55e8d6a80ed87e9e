"""Fits to features' means and deviations, and of the built-in cell."""

import numpy as np
import pytest

import dualcable
from dualcable import Sweep


@pytest.fixture
def featured():
    """With g = 1e-4 S/cm2 the cell has 100 MOhm: 100 pA move it by 10 mV, and -50 pA hold it."""
    side = np.sqrt(1e4 / np.pi)
    step = {"kind": "step", "at": "soma(0.5)"}
    features = {"voltage_deflection": {"mean": 10, "sd": 0.1}}
    return {
        "format": 2,
        "parameters": {"g": {"min": 2e-5, "max": 2e-3}},
        "constants": {"holding": 0, "drive": 0.1},
        "cell": [
            {
                "sections": [{"name": "soma", "length": side, "diameter": side}],
                "v_init": -75,
                "paint": [{"region": "all", "mechanism": "pas", "g": "g", "e": -70}],
            }
        ],
        "stimulus": [
            step | {"duration": 1000, "amplitude": "holding"},
            step | {"start": 300, "duration": 300, "amplitude": "drive"},
        ],
        "probes": {"v": "soma(0.5).v"},
        "run": {"duration": 650},
        "sweep": [{"targets": [{"probe": "v", "stimulus": [300, 600], "features": features}]}],
        "fit": {
            "holding_current": [
                {"constant": "holding", "probe": "v", "voltage": -75, "set": {"drive": 0}}
            ]
        },
    }


def test_features_are_fitted_from_bounds_alone_with_a_solved_current(featured, tmp_path):
    model = dualcable.load(featured)
    with pytest.warns(dualcable.InputWarning, match="stands in for each of g"):
        model.run()
    fit = model.fit(threads=1)
    assert fit.values == fit.family[0] == pytest.approx({"g": 1e-4}, rel=0.01)
    assert fit.currents == pytest.approx({"holding": -0.05}, rel=0.01)
    ((score,),) = [each.scores for each in fit.comparisons]
    assert (score.name, score.unit, score.mean) == ("voltage_deflection", "mV", 10)
    assert score.z == pytest.approx((score.model - 10) / 0.1)

    fit.save(tmp_path)
    for fitted in fit.model, dualcable.load(tmp_path / "fitted.toml"):
        run = fitted.run()
        assert np.interp([290, 590], run.t, run.traces["v"]) == pytest.approx([-75, -65], abs=0.1)
    assert [line.get_label() for line in fit.plot().axes[0].lines] == ["model"]
    assert fit.plot_scores().axes[0].containers[0][0].get_width() == score.z
    assert "voltage_deflection" in fit._repr_html_()


def test_the_built_in_cell_takes_arrays_or_a_file(tmp_path):
    t = np.arange(301.0)
    charged = 1 - np.exp(-np.maximum(t - 50, 0) / 20)
    sweeps = [
        Sweep.from_arrays(t, -72 - 10 * k * charged, -0.05 * k * (t >= 50)) for k in (1, 2, 3)
    ]
    fit = dualcable.built_in_cell(sweeps, junction_potential=10).fit(max_simulations=1, threads=1)
    assert [each.held_out for each in fit.comparisons] == [False, True, False]
    assert fit.comparisons[1].data[0] == -82
    before, during = np.interp([49, 100], fit.comparisons[1].t, fit.comparisons[1].model)
    assert before - during == pytest.approx(18, abs=9), "the start has about the cell's resistance"
    fit.save(tmp_path)
    assert dualcable.load(tmp_path / "fitted.toml").parameters == fit.values

    saved = tmp_path / "data/recording.csv"
    from_file = dualcable.built_in_cell(saved, junction_potential=10, override_units=False)
    assert from_file.parameters == dualcable.built_in_cell(sweeps, junction_potential=10).parameters
    with pytest.raises(dualcable.InputError, match="the options are"):
        dualcable.built_in_cell(saved, starts=2)


def test_the_built_in_cell_can_be_the_first_call(root, script):
    code = """
        import sys
        import dualcable
        print(*dualcable.built_in_cell(sys.argv[1], stimulus_file=sys.argv[2]).sweeps)
    """
    done = script(code, root / "examples/steps.csv", root / "examples/step-currents.csv")
    assert done.stdout.split() == ["sweep0", "sweep1", "sweep2", "sweep3"]
