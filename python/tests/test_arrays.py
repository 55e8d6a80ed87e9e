"""Data and mechanisms that are in memory, and not in files."""

import gc
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import dualcable
from dualcable import Stimulus, Sweep

LEAK = """
NEURON { SUFFIX leak  NONSPECIFIC_CURRENT i  RANGE g, e }
PARAMETER { g = 1e-4 (S/cm2)  e = -70 (mV) }
ASSIGNED { v (mV)  i (mA/cm2) }
BREAKPOINT { i = g * (v - e) }
"""
# With g = 1e-4 S/cm2 the cell has 100 MOhm and 10 ms.
SIDE = np.sqrt(1e4 / np.pi)


@pytest.fixture
def passive():
    return {
        "mod_files": [LEAK],
        "parameters": {"g": 2e-4, "e": -66},
        "cell": [
            {
                "sections": [{"name": "soma", "length": SIDE, "diameter": SIDE}],
                "v_init": "e",
                "paint": [{"region": "all", "mechanism": "leak", "g": "g", "e": "e"}],
            }
        ],
        "probes": {"v": "soma(0.5).v"},
        "run": {"duration": 50, "dt": 0.01},
    }


def charging(t, amplitude):
    return -70 + 100 * amplitude * (1 - np.exp(-np.maximum(t - 10, 0) / 10))


def steps():
    """Of two lengths, the shorter first."""
    short, long = np.arange(400) / 10, np.arange(1001) / 20
    return [
        Sweep.from_arrays(short, charging(short, 0.1), 0.1 * (short >= 10), name="up, once"),
        Sweep.from_arrays(long, charging(long, -0.05), -0.05 * (long >= 10)),
    ]


def assert_true_values(fit):
    assert fit.values == pytest.approx({"g": 1e-4, "e": -70}, rel=2e-3)


def test_a_target_of_arrays_is_fitted_and_saved_whole(passive, tmp_path):
    t = np.linspace(0, 50, 201)
    passive["stimulus"] = [
        {"kind": "step", "at": "soma(0.5)", "start": 10, "duration": 50, "amplitude": 0.1}
    ]
    data = charging(t, 0.1)
    model = dualcable.load(passive).with_targets({"probe": "v", "t": t, "values": data})
    fit = pickle.loads(pickle.dumps(model)).fit()
    assert_true_values(fit)
    assert_array_equal(fit.comparisons[0].data, data)
    fit.save(tmp_path / "saved")
    expected, temporary = fit.model.run().traces["v"], fit.model._source.attachments.folder
    del fit, model
    gc.collect()
    assert not temporary.exists()
    again = dualcable.load((tmp_path / "saved").rename(tmp_path / "moved") / "fitted.toml")
    assert_array_equal(again.run().traces["v"], expected)
    assert np.abs(again.least_squares().residuals([1e-4, -70])).max() < 0.01


def test_sweeps_of_arrays_bring_their_stimuli(passive, tmp_path):
    recording = {"data": steps(), "probe": "v", "held_out": ["up, once"], "window": [0, 50]}
    fit = dualcable.load(passive | {"recording": [recording]}).fit()
    assert_true_values(fit)
    assert [(each.held_out, len(each.t)) for each in fit.comparisons] == [
        (True, 400),
        (False, 1001),
    ]
    assert fit.held_out_rms_error < 0.01

    placeholder = passive | {"recording": [{"file": "absent.abf", "probe": "v"}]}
    replaced = dualcable.load(placeholder, recording=steps()[1]).fit()
    assert_true_values(replaced)
    replaced.save(tmp_path)
    assert dualcable.load(tmp_path / "fitted.toml").sweeps == ("sweep0",)


def test_knots_are_played_exactly_under_voltage_clamp(passive):
    command = Stimulus(np.array([0, 10, 30, 30, 50.0]), np.array([-70, -70, -50, -80, -80.0]))
    t = np.arange(501) / 10
    sweep = Sweep.from_arrays(t, np.sin(t) / 10, command, voltage_clamp=True)
    passive["probes"]["i"] = "soma(0.5).voltage_clamp.i"
    run = dualcable.load(passive | {"recording": [{"data": sweep, "probe": "i"}]}).run()
    assert_allclose(np.interp([5, 20, 40], run.t, run.traces["v"]), [-70, -60, -80], atol=0.02)


def test_a_file_is_read_in_part_and_used_as_arrays(root, passive):
    path = root / "cli/src/test/resources/recording-faults/nwb-wrong-unit/cell.nwb"
    options = {"unit": "mV", "override_units": True, "stimulus_unit": "pA"}
    (sweep,) = dualcable.read_recording(path, sweeps=[-1], **options)
    assert (sweep.name, sweep.stimulus.values.max()) == ("r1", pytest.approx(0.1))
    model = dualcable.load(passive, {"run.duration": 100})
    assert_true_values(model.with_recording([sweep], "v").fit())
    assert_true_values(model.with_recording(path, "v", **options).fit())


@pytest.mark.parametrize(
    ("target", "cause"),
    [
        ({"t": [0, 1, 2], "values": [-70, -70]}, r"shapes \(3,\) and \(2,\)"),
        ({"t": [0, 2, 1], "values": [-70] * 3}, "increase"),
        ({"t": [0, 1], "values": [-70, np.inf]}, "value 1 is infinite"),
        ({"t": [0, 1]}, "both t and values"),
        ({"t": [0, 1], "values": [-70, -70], "file": "v.csv"}, "not both"),
        ({"t": [0, 50], "values": [-0.07, -0.06]}, 'unit = "V"'),
    ],
)
@pytest.mark.filterwarnings("ignore::dualcable.InputWarning")
def test_arrays_that_cannot_be_meant_are_refused(passive, target, cause):
    with pytest.raises(dualcable.InputError, match=cause):
        dualcable.load(passive).with_targets({"probe": "v", **target}).fit()


def test_arrays_in_other_units_are_told_of(passive):
    t = np.arange(501) / 10
    with pytest.warns(dualcable.InputWarning, match="500 nA is implausible"):
        dualcable.load(passive).with_recording(Sweep.from_arrays(t, t - 70, 500 * (t > 5)), "v")


def test_a_fault_in_nmodl_text_has_its_line(passive):
    passive["mod_files"] = [LEAK.replace("(v - e)", "(v - ee)")]
    with pytest.raises(dualcable.InputError, match=r"leak\.mod:5.*ee"):
        dualcable.load(passive)
