"""A run with sensitivities knows their error, and optimisers get one smooth function."""

import numpy as np
import pytest

import dualcable


def driven(**run):
    """One run at a tolerance of 0.001 has d(last spike)/d(gna) 65% off."""
    at = {"at": "soma(0.5)", "duration": 1000}
    return {
        "format": 2,
        "parameters": {"gna": 0.12},
        "cell": [
            {
                "sections": [{"name": "soma", "length": 20, "diameter": 20}],
                "paint": [{"region": "all", "mechanism": "hh", "gnabar": "gna"}],
            }
        ],
        "stimulus": [
            {"kind": "step", "amplitude": 0.1, **at},
            {"kind": "sine", "amplitude": 0.01, "frequency": 50, **at},
        ],
        "probes": {"v": "soma(0.5).v"},
        "run": {"duration": 100, "sample_interval": 0.1, **run},
    }


def test_a_run_settles_and_says_how_good_it_is():
    model = dualcable.load(driven())
    for run in (model.run(), model.run(values={"gna": 0.12})):
        assert run.spike_jacobians["cell"][-1, 0] == pytest.approx(1327, rel=0.01)
        assert run.tolerance < 1e-4
        assert 0 < max(run.errors["gna"]) <= 0.01
    given = model.run(tolerance=run.tolerance)
    assert given.errors == {}
    np.testing.assert_array_equal(given.jacobians["v"], run.jacobians["v"])
    assert model.run(sensitivities=False).tolerance == 0.001


def test_what_does_not_settle_is_a_runtime_warning():
    chaotic = driven(duration=600)
    cell = {"mechanism": "izhikevich", "a": 0.2, "b": 2, "c": -56, "d": "d"}
    chaotic["cell"][0]["paint"] = [{"region": "all", **cell}]
    chaotic["parameters"] = {"d": -16}
    chaotic["stimulus"] = [chaotic["stimulus"][0] | {"amplitude": -1.244}]
    with pytest.warns(RuntimeWarning, match="to d have not settled from .* chaotic"):
        dualcable.load(chaotic).run()


def test_a_tolerance_is_refused_on_fixed_steps():
    with pytest.raises(dualcable.InputError, match="adaptive steps"):
        dualcable.load(driven(dt=0.025)).run(tolerance=1e-4)


def test_pints_keeps_the_tolerance_that_the_model_settles_on():
    from dualcable.pints import ForwardModel

    model = dualcable.load(driven())
    settled = model.run()
    forward = ForwardModel(model, "v")
    for gna in (0.12, 0.06):
        expected = model.run(values={"gna": gna}, tolerance=settled.tolerance).traces["v"]
        np.testing.assert_array_equal(forward.simulate([gna], settled.t), expected)
        np.testing.assert_array_equal(forward.simulateS1([gna], settled.t)[0], expected)
