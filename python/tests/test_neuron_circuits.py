"""Several cells, inputs that NEURON plays, and starts that follow the parameters."""

import runpy
import tomllib

import numpy as np
import pytest
from neuron_tools import ball, h, own_run, procedure, spikes, step

import dualcable
from dualcable import Factor, InputWarning, Value

pytestmark = pytest.mark.usefixtures("nrn")


def run(model, **options):
    return model.run(backend="dual", **options)


def secant(model, name, measure, change=0.01):
    value, sides = model.parameters[name], []
    for factor in (1 + change, 1 - change):
        model.with_values({name: value * factor}).apply_to_neuron()
        sides.append(measure())
    model.apply_to_neuron()
    return (sides[0] - sides[1]) / (2 * change * value)


def test_a_loop_of_a_netcon_and_a_pointer_has_its_feedback(tmp_path):
    soma, other, listener, apart = ball("soma"), ball("other"), ball("ear", "pas"), ball("apart")
    drive, forward, back = step(soma, 1, 0.15), h.ExpSyn(other(0.5)), h.Graded(soma(0.5))
    netcon = h.NetCon(soma(0.5)._ref_v, forward, -10, 6, 0.01, sec=soma)
    heard = h.Graded(listener(0.5))
    back.g, back._ref_pre, heard._ref_pre = 0.02, other(0.5)._ref_v, other(0.5)._ref_v
    chosen = {
        "g": Value("g", back),
        "far": Factor("gkbar_hh", "other.all"),
        "lag": Value("delay", netcon),
    }
    model = dualcable.from_neuron(
        soma, chosen, run={"integrator": "adaptive"}, probes={"n": "soma(0.5).hh.n"}
    )
    assert model.comparison.agrees and model.probes == ("v", "other", "ear", "n")
    ours = run(model).spike_jacobians["cell"][-1]
    h.dt, h.steps_per_ms = 0.001, 1000
    theirs = [secant(model, name, lambda: spikes(own_run(soma)[0])[-1], 0.03) for name in chosen]
    np.testing.assert_allclose(ours, theirs, rtol=0.03)
    (tmp_path / "values.py").write_text(model._origin.cell.script({"g": 0.03, "far": 2, "lag": 5}))
    runpy.run_path(tmp_path / "values.py")["apply"](soma)
    assert (back.g, soma.gkbar_hh, other.gkbar_hh, apart.gkbar_hh) == (0.03, 0.036, 0.072, 0.036)
    h.dt, h.steps_per_ms = 0.025, 40
    alone = dualcable.from_neuron(soma, circuit=False)
    assert alone.comparison.agrees and alone.probes == ("v",) and "feedback" in alone.notes[-1]
    with pytest.warns(InputWarning, match="recorded in NEURON end at 30 ms"):
        alone.with_values({"run.duration": 40})
    del drive


@pytest.mark.parametrize("sliding", [True, False])
def test_a_pointer_reads_another_sections_transmitter_and_a_netcon_has_two_weights(sliding):
    soma, terminal = ball("soma", "pas"), ball("terminal", "puff")
    graded, twin, train = h.Graded(soma(0.5)), h.Twin(soma(0.5)), h.NetStim()
    graded.g, graded.half, graded.width, graded._ref_pre = (
        0.005,
        0.5,
        0.05,
        terminal(0.5)._ref_T_puff,
    )
    train.start, train.interval, train.noise = 10, 5, 0.5
    netcon = h.NetCon(train, twin, 0, 1, 1e-4)
    netcon.weight[1], h.tstop, h.dt, h.steps_per_ms = 5e-4, 5, 0.01, 100
    chosen = {"onset": Value("onset_puff", terminal), "slow": Value("weight[1]", netcon)}
    model = dualcable.from_neuron(
        soma, chosen, sweep=[{"duration": "0.04 s"}], run={"sliding_grid": sliding}
    )
    assert model.comparison.agrees and model.comparison.duration == 40
    for name, ours in zip(chosen, run(model).jacobians["v"].T, strict=True):
        theirs = secant(model, name, lambda: own_run(soma, until=40)[0])
        assert np.linalg.norm(ours - theirs) < 0.03 * np.linalg.norm(theirs), name


def test_a_vclamp_on_second_order_steps_and_a_level_table(tmp_path):
    soma = ball("soma").insert("shell")
    x = h.Vector().indgen(-100, 50, 0.15)
    h.table_steady_shell(y := h.Vector(len(x), 0.3), x)
    clamp, h.secondorder = h.VClamp(soma(0.5)), 2
    clamp.dur[0], clamp.amp[0], clamp.dur[1], clamp.amp[1] = 5, -80, 10, -20
    model = dualcable.from_neuron(soma)
    assert model.comparison.agrees and "backward Euler" in " ".join(model.notes)
    assert (
        tomllib.loads(model.save(tmp_path).read_text())["function_tables"]["shell"]["steady"] == 0.3
    )
    assert run(model).traces["v"][400] == pytest.approx(-20, abs=0.01)
    del y


BALANCE = "finitialize(-70)  fcurrent()  forall e_pas = v + (ina + ik + il_hh) / g_pas\n"
STEADY = (
    "finitialize(v_init)  t = -1e10  dt = 1e9\nwhile (t < -1e9) { fadvance() }\nt = 0  dt = 0.025\n"
)
LATER = "finitialize(v_init)  dt = 2\nwhile (t < 9) { fadvance() }\ndt = 0.025\n"


@pytest.mark.parametrize("body", [BALANCE, STEADY, LATER], ids=["balance", "steady", "later"])
def test_a_custom_start_follows_the_parameters(body):
    soma = ball("soma", "pas").insert("hh")
    soma.gnabar_hh, h.v_init = 0.03, -70
    synapse = h.AlphaSynapse(soma(0.5))
    synapse.onset, synapse.tau, synapse.gmax = 15, 1, 0.001
    with procedure("init", body + "frecord_init()"):
        h.init()
        model = dualcable.from_neuron(soma, {"gk": Value("gkbar_hh")})
        assert model.comparison.agrees and not model.omitted
        moved = model.with_values({"gk": 0.02})
        moved.apply_to_neuron()
        ours = run(moved)
        np.testing.assert_allclose(ours.traces["v"], own_run(soma)[0], atol=1e-3)
        theirs = secant(moved, "gk", lambda: own_run(soma)[0])
    assert np.linalg.norm(ours.jacobians["v"][:, 0] - theirs) < 0.02 * np.linalg.norm(theirs)


def test_a_handlers_states_are_carried_and_named_if_they_do_not_follow():
    soma = ball("soma")
    handler = h.FInitializeHandler(lambda: setattr(soma(0.5).hh, "n", soma.gnabar_hh))
    assert dualcable.from_neuron(soma, {"gk": Value("gkbar_hh")}).comparison.spikes > 0
    with pytest.warns(InputWarning, match="FInitializeHandler sets n_hh.*do not follow"):
        dualcable.from_neuron(soma, {"gna": Value("gnabar_hh")}, check=0)
    del handler


def test_a_train_of_spikes_has_true_derivatives_on_neurons_steps():
    soma, h.tstop = ball("soma"), 150
    drive = step(soma, 1, 0.2)
    model = dualcable.from_neuron(soma, {"gna": Value("gnabar_hh")}, check=0)
    ours = model.run()
    np.testing.assert_allclose(ours.traces["v"], own_run(soma)[0], atol=1e-6)
    theirs = secant(model, "gna", lambda: spikes(own_run(soma)[0])[-1])
    assert ours.spike_jacobians["cell"][-1, 0] == pytest.approx(theirs, rel=0.03)
    del drive
