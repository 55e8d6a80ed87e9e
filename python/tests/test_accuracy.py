import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dualcable


def test_a_leaks_reference_is_its_closed_form_and_the_integrators_have_their_orders():
    paint = {"region": "all", "mechanism": "pas", "g": "g", "e": -70}
    soma = {"name": "soma", "length": 20, "diameter": 20}
    found = dualcable.load(
        {
            "format": 1,
            "parameters": {"g": 1e-3},
            "cell": [{"sections": [soma], "v_init": -60, "paint": [paint]}],
            "probes": {"v": "soma(0.5).v"},
            "run": {"duration": 4, "dt": 0.1},
        }
    ).accuracy()
    assert_allclose(found.traces["v"], -70 + 10 * np.exp(-found.t), atol=1e-4)
    assert_allclose(found.jacobians["v"][:, 0], -1e4 * found.t * np.exp(-found.t), atol=0.05)
    assert found.sensitivity_orders["backward-euler"] == pytest.approx(1, abs=0.05)
    assert found.given.sensitivity_error > 0.01 >= found.cheapest.sensitivity_error
    assert math.isnan(found.given.spike_error)
