import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dualcable

MOD = """
NEURON { POINT_PROCESS slow  NONSPECIFIC_CURRENT i  RANGE g, half }
PARAMETER { g = 0.1  half = -20 }
STATE { n }
ASSIGNED { v i }
BREAKPOINT { SOLVE states METHOD cnexp  i = g * n * (v + 90) }
DERIVATIVE states { n' = (1 / (1 + exp((half - v) / 10)) - n) / 5 }
"""
TRUTH = {"g": 0.03, "half": -10.0}
LEVELS = np.array([-40.0, -10.0, 20.0])
T = np.arange(0, 25.1, 0.25)


def patch(**more):
    return {
        "mod_files": [MOD],
        "parameters": {"g": {"min": 1e-3, "max": 1, "scale": "log"}, "half": -25},
        "derived": {"at_rest": {"value": "g * sigmoid((-60 - half) / 10)", "min": 0, "max": 1}},
        "patch": {"holding": -80, "channel": [{"mechanism": "slow", "g": "g", "half": "half"}]},
    } | more


def steady(v):
    return 1 / (1 + np.exp((TRUTH["half"] - v) / 10))


def current(level):
    """A step at 5 ms. The mechanism has no INITIAL block, and starts at rest all the same."""
    n = steady(level) + (steady(-80) - steady(level)) * np.exp(-np.maximum(T - 5, 0) / 5)
    return TRUTH["g"] * n * (np.where(T > 5, level, -80) + 90)


def test_a_command_may_be_an_array():
    command = [{"duration": 5, "voltage": -80}, {"t": np.linspace(0, 20, 5), "values": [20] * 5}]
    model = dualcable.load(
        patch(sweep=[{"command": command}], run={"sample_interval": 0.25}), TRUTH
    )
    run = pickle.loads(pickle.dumps(model)).run()
    assert_allclose(run.traces["i"], current(20), rtol=1e-3)
    assert_allclose(run.jacobians["i"][:, 0], current(20) / TRUTH["g"], rtol=1e-3)


def test_a_family_has_a_row_of_data_for_each_step(tmp_path):
    data = np.array([current(level) for level in LEVELS])
    data += 0.01 * np.random.default_rng(0).standard_normal(data.shape)
    data[:, 20:24] += 5
    command = [{"duration": 5, "voltage": -80}, {"duration": 20, "voltage": LEVELS}]
    targets = [{"t": T, "values": data, "blank": 1}]
    fit = dualcable.load(patch(sweep=[{"command": command, "targets": targets}])).fit()
    assert fit.rms_error == pytest.approx(0.01, rel=0.1)
    truth = TRUTH | {"at_rest": TRUTH["g"] * steady(-60)}
    assert all(low < truth[name] < high for name, (low, high) in fit.intervals.items())
    assert fit.derived["at_rest"] == pytest.approx(truth["at_rest"], rel=0.05)
    fit.save(tmp_path)
    assert dualcable.load(tmp_path / "fitted.toml").score().rms_error == pytest.approx(
        fit.rms_error
    )


def test_curves_and_a_gates_table_are_fitted_and_drawn():
    peaks = {"command": {"duration": 20, "voltage": "x"}, "measure": "peak", "x": LEVELS}
    peaks |= {"y": [current(level)[-1] for level in LEVELS], "sd": 0.01}
    gate = {"gate": "slow.n", "measure": "steady_state", "x": LEVELS, "y": steady(LEVELS)}
    fit = dualcable.load(patch(curve=[peaks])).with_curve(**gate).fit()
    assert fit.values == pytest.approx(TRUTH, rel=2e-3)
    assert [each.unit for each in fit.comparisons] == ["nA", ""]
    assert_allclose(fit.comparisons[0].sd, 0.01)
    assert [len(axes.containers) for axes in fit.plot().axes] == [1, 1]


def test_a_recording_brings_its_command():
    command = dualcable.Stimulus(np.array([0, 5, 5, 25.0]), np.array([-80, -80, 20, 20.0]))
    sweep = dualcable.Sweep.from_arrays(T, current(20), stimulus=command, voltage_clamp=True)
    assert (
        dualcable.load(patch(recording=[{"data": sweep, "blank": 0.1}]), TRUTH).score().rms_error
        < 1e-3
    )
