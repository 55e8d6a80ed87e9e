"""Awkward cells, built in the real NEURON."""

import ctypes
import pickle
import re
import runpy
import shutil
import signal
import struct
import subprocess
import sys
import tomllib

import numpy as np
import pytest
from neuron_tools import CELLS, EXAMPLES, command, h, tool

import dualcable
from dualcable import Factor, InputError, InputWarning, Shift, Value
from dualcable._engine import call
from dualcable._neuron import session

SA_SIGINFO = 4


class Cell:
    """A reversed section, joints at both ends and in the middle, points, and stepped diameters."""

    def __init__(self):
        self.soma = h.Section(name="soma", cell=self)
        self.dend = [h.Section(name=f"dend[{i}]", cell=self) for i in range(5)]
        self.soma.L = self.soma.diam = 18
        for section, nseg in zip(self.dend, (4, 3, 5, 2, 1), strict=True):
            section.nseg, section.L, section.Ra = nseg, 60 + 10 * nseg, 100 + nseg
        for segment in self.dend[0]:
            segment.diam = 3 - 2 * segment.x
        for index in (1, 2):
            for point in ((0, 0, 0, 3), (20, 5, 0, 1.5), (20, 5, 0, 1), (90, 40, 7, 0.6)):
                self.dend[index].pt3dadd(*point)
        self.dend[1].L = 123.456789
        self.dend[3].diam = self.dend[4].diam = 1
        self.dend[0].connect(self.soma(0), 1)
        self.dend[1].connect(self.dend[0](0.25), 0)
        self.dend[2].connect(self.dend[0](0), 1)
        self.dend[3].connect(self.dend[2](1), 0)
        self.dend[4].connect(self.soma(0.5), 0)
        self.tuft = self.dend[1:3]
        self.soma.insert("hh")
        for section in self.dend:
            section.insert("pas")
            for segment in section:
                segment.g_pas, segment.cm = 1e-4 * (1 + segment.x), 1 + 0.5 * (segment.x > 0.6)
        self.step = h.IClamp(self.dend[0](0.8))
        self.step.delay, self.step.dur, self.step.amp = 2, 20, 0.4


@pytest.fixture
def cell(build):
    h.dt, h.tstop, h.v_init, h.celsius, h.usetable_hh = 0.025, 30, -67, 10, 0
    h.tau_shell = 20
    return Cell()


def voltage(section, initialise=None):
    trace = h.Vector().record(section(0.5)._ref_v, sec=section)
    initialise() if initialise else h.finitialize(h.v_init)
    h.continuerun(h.tstop)
    return np.array(trace)


def assert_same(model, section, within=1e-3, initialise=None):
    ours = model.run(sensitivities=False, backend="dual").traces["v"]
    assert np.ptp(ours) > 5
    np.testing.assert_allclose(ours, voltage(section, initialise), rtol=0, atol=within)


def test_the_tree_is_neurons(cell, tmp_path):
    end = h.IClamp(cell.dend[2](0))
    end.dur, end.amp = 10, -0.02
    cell.dend[3].cm = 0
    model = dualcable.from_neuron(cell.soma)
    assert model.comparison.agrees and model.comparison.spikes > 0
    assert "dend[2], dend[0]" in model.notes[0] or "dend[0], dend[2]" in model.notes[0]
    assert_same(dualcable.load(model.save(tmp_path)), cell.soma, within=0.01)
    assert_same(pickle.loads(pickle.dumps(model)), cell.soma, within=0.01)
    saved = tomllib.loads((tmp_path / "model.toml").read_text())["cell"][0]
    assert saved["regions"]["tuft"] == "dend[1..2]"
    leak = next(paint for paint in saved["paint"] if paint.get("mechanism") == "pas")
    assert leak == {"region": "dend", "mechanism": "pas", "g": pytest.approx(1.5e-4)}


@pytest.mark.parametrize("style", [None, (3, 1, 0, 0, 1), (3, 2, 1, 0, 1), (3, 2, 1, 1, 0)])
def test_ions_tables_pointers_and_globals(cell, style, tmp_path):
    x, y = h.Vector([-80, -41.3, -41, 0, 20]), h.Vector([0.01, 0.1, 0.3, 1, 0.9])
    h.table_steady_shell(y, x)
    h.tau_shell = 7
    for section in (cell.soma, cell.dend[4]):
        section.insert("shell").insert("follower")
        section.eca, section.cai, section.ez = 90, 3e-3, -80
        segment = section(0.5)
        segment.g_shell, segment.share_follower[1] = 1e-3, 4
        h.setpointer(segment._ref_m_shell, "gate", segment.follower)
        if style:
            h.ion_style("ca_ion", *style, sec=section)
    model = dualcable.from_neuron(cell.soma, check=0)
    saved = tomllib.loads(model.save(tmp_path).read_text())
    assert saved["function_tables"]["shell"]["steady"] == {"x": list(x), "y": list(y)}
    assert_same(dualcable.load(tmp_path / "model.toml"), cell.soma)


def test_synapses_and_their_sources(cell, tmp_path):
    fast, slow, alpha = (
        h.ExpSyn(cell.dend[1](0.9)),
        h.Exp2Syn(cell.soma(0.5)),
        h.AlphaSynapse(cell.soma(0.5)),
    )
    slow.tau1, slow.tau2, slow.e, alpha.onset, alpha.gmax = 1, 4, -80, 12, 0.002
    regular, noisy = h.NetStim(), h.NetStim()
    regular.start, regular.interval, regular.number = 1, 4, 3
    noisy.start, noisy.interval, noisy.noise = 0, 5, 1
    given = h.NetCon(None, fast, 0, 0, 0.002)
    netcons = [
        h.NetCon(regular, fast, 0, 2, 0.003),
        h.NetCon(noisy, slow, 0, 1, 0.001),
        h.NetCon(cell.soma(0.5)._ref_v, slow, -20, 3, 0.004, sec=cell.soma),
    ]
    handler = h.FInitializeHandler(lambda: given.event(17))
    model = dualcable.from_neuron(cell.soma, {"w": Value("weight", netcons[0])}, check=30)
    assert model.comparison.agrees and model.parameters == {"w": 0.003}
    assert "1 NetCons" in " ".join(model.notes)
    keys = tomllib.loads(model.save(tmp_path).read_text())
    assert sorted(each["weight"] for each in keys["synapse"] if each["weight"] != "w") == [
        0.001,
        0.002,
        0.004,
    ]
    del handler


def test_a_synapse_with_its_own_events_gets_adaptive_steps(cell):
    synapse, train = h.Pulsed(cell.dend[4](0.5)), h.NetStim()
    train.start, train.interval, train.number, cell.step.amp = 1.013, 0.1, 8, 0
    netcon = h.NetCon(train, synapse, 0, 1, 0.02)
    model = dualcable.from_neuron(cell.soma, {"length": Value("length", synapse)}, check=10)
    assert model.comparison.agrees and model.comparison.spikes > 0
    assert "adaptive steps" in " ".join(model.notes)
    h.dt = 0.0001
    sides = []
    for length in (0.707, 0.693):
        synapse.length = length
        h.finitialize(h.v_init)
        session.advance(8)
        sides.append(cell.soma.v)
    slope = model.run().jacobians["v"][320, 0]
    assert slope == pytest.approx((sides[0] - sides[1]) / 0.014, rel=0.03)
    del netcon


def test_clamps_and_played_waveforms(cell):
    ramp, times = h.Vector([0, 0.5, 0.1]), h.Vector([0, 12, 40])
    ramp.play(cell.step._ref_amp, times, True)
    clamp = h.SEClamp(cell.dend[1](0.5))
    clamp.rs, clamp.dur1, clamp.amp1, clamp.dur2, clamp.amp2 = 20, 5, -90, 10, -30
    try:
        assert_same(dualcable.from_neuron(cell.soma, check=0), cell.soma, within=0.05)
    finally:
        ramp.play_remove()


def test_parameters_have_neurons_derivatives_and_go_back(cell, tmp_path):
    chosen = {
        "gna": Value("gnabar_hh", cell.soma),
        "leak": Factor("g_pas", "tuft"),
        "leaks": Factor("g_pas"),
        "ek": Value("ek"),
        "ra": Factor("Ra", ["dend[0]", cell.dend[1]]),
        "width": Factor("diam", "dend"),
        "amp": Value("amp", cell.step),
        "both": Factor(["gkbar_hh", "g_pas"]),
        "lift": Shift(["ek", "e_pas"], start=2),
        "more": Shift("g_pas", "dend[1]", start=1e-4),
    }
    h.tstop = 8
    # NEURON's differences are those of its steps, which a grid that slides corrects.
    model = dualcable.from_neuron(cell.soma, chosen, check=0, run={"sliding_grid": False})
    jacobian = model.run().jacobians["v"]
    for column, (name, value) in enumerate(model.parameters.items()):
        sides = []
        for factor in (1.005, 0.995):
            model.with_values({name: value * factor}).apply_to_neuron()
            sides.append(voltage(cell.soma))
        difference = (sides[0] - sides[1]) / (0.01 * value)
        error = np.linalg.norm(jacobian[:, column] - difference) / np.linalg.norm(difference)
        assert error < 0.01, name
    moved = model.with_values({name: 1.1 * value for name, value in model.parameters.items()})
    model.with_values({"lift": 0, "more": 0}).apply_to_neuron()
    (tmp_path / "values.py").write_text(model._origin.cell.script(moved.parameters))
    runpy.run_path(tmp_path / "values.py")["apply"](cell.dend[3])
    assert_same(dualcable.load(moved.save(tmp_path)), cell.soma)


def test_a_netcons_delay_with_bounds_alone(cell, tmp_path):
    synapse, source = h.Exp2Syn(cell.soma(0.5)), h.NetStim()
    source.start, source.number = 1, 1
    link = h.NetCon(source, synapse, 0, 1, 0.01)
    cell.step.amp = 0
    chosen = {"lag": Value("delay", link, min=1, max=9, start="any")}
    model = dualcable.from_neuron(cell.soma, chosen, check=0)
    saved = tomllib.loads(model.save(tmp_path).read_text())
    assert saved["parameters"] == {"lag": {"min": 1, "max": 9}}
    later = model.with_values({"lag": 5})
    later.apply_to_neuron()
    assert (link.delay, link.weight[0]) == (5, 0.01)
    assert_same(later, cell.soma)
    (tmp_path / "values.py").write_text(model._origin.cell.script({"lag": 7.0}))
    runpy.run_path(tmp_path / "values.py")["apply"](cell.soma)
    assert (link.delay, link.weight[0]) == (7, 0.01)


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        (Value("gnabar"), "did you mean gnabar_hh"),
        (Value("g_pas", "dend"), "Use Factor"),
        (Value("gnabar_hh", "tuft"), "no section there"),
        (Factor("cm", "tuff"), "did you mean tuft"),
        (Value("diam"), "only have a Factor"),
        (Value(["gnabar_hh", "gkbar_hh"]), "gnabar_hh or gkbar_hh varies"),
        (Shift([]), "no variable"),
        (Value("ek", min=-90, start="any"), "both min and max"),
        ("cm", "expected a dualcable.Value"),
    ],
)
def test_a_parameter_that_cannot_be(cell, choice, message):
    with pytest.raises(InputError, match=f"parameter p: .*{message}"):
        dualcable.from_neuron(cell.soma, {"p": choice}, check=0)


def test_what_is_not_carried_is_named(cell):
    cell.soma.insert("noisy")
    cell.dend[0].insert("extracellular")
    with pytest.warns(InputWarning) as caught:
        model = dualcable.from_neuron(cell.soma, check=10)
    said = "\n".join(str(each.message) for each in caught)
    assert re.search(r"noisy is left out: noisy.mod:4: .*normrand", said)
    assert "extracellular is left out" in said and "DIFFERS from NEURON" in said
    assert len(model.omitted) == 2 and not model.comparison.agrees


def test_a_custom_init_is_named_or_carried(cell):
    h("""proc init() {
      finitialize(v_init)
      forall if (ismembrane("pas")) e_pas = v_init + 4
      forall if (ismembrane("hh")) { n_hh = 0.5  v = -60 }
      frecord_init()
    }""")
    try:
        h.init()
        with pytest.warns(InputWarning, match=r"custom init\(\).*e_pas"):
            assert_same(dualcable.from_neuron(cell.soma, init=False, check=0), cell.soma)
        with pytest.warns(InputWarning, match=r"custom init\(\).*e_pas.*do not follow"):
            model = dualcable.from_neuron(cell.soma, check=0)
        assert_same(model, cell.soma, initialise=h.init)
        h(f"proc init() {{ {cell.step.hname()}.amp = v_init / -100  finitialize(v_init) }}")
        model = dualcable.from_neuron(cell.soma, init=True, check=0)
        assert list(model.constants.values()) == [0.67] and not model.omitted
        with pytest.warns(InputWarning, match=r"custom init\(\) sets IClamp.*amp"):
            dualcable.from_neuron(cell.soma, check=0)
    finally:
        h("proc init() { finitialize(v_init) }")


@pytest.mark.parametrize("code", ["{0}.event(9)", "{0}.weight = 0.04", "{1}.interval = 7"])
def test_an_init_that_only_drives_synapses_is_a_custom_one(cell, code):
    synapse, train = h.ExpSyn(cell.soma(0.5)), h.NetStim()
    train.start, cell.step.amp = 3, 0
    netcon = h.NetCon(train, synapse, 0, 1, 0.02)
    own = code.format(netcon.hname(), train.hname())
    h(f"proc init() {{ finitialize(v_init)\n{own} }}")
    try:
        with pytest.warns(InputWarning, match=r"custom init\(\) sets (events|Net)"):
            model = dualcable.from_neuron(cell.soma, check=0)
        assert_same(model, cell.soma, within=0.01, initialise=h.init)
    finally:
        h("proc init() { finitialize(v_init) }")


def test_an_init_that_lets_the_cell_settle_moves_the_clock(cell):
    synapse, train, clamp = h.ExpSyn(cell.soma(0.5)), h.NetStim(), h.SEClamp(cell.dend[1](0.5))
    train.start, train.interval, cell.step.delay, h.tstop = 91, 6, 108, 130
    clamp.rs, clamp.dur1, clamp.amp1, clamp.dur2, clamp.amp2 = 200, 105, -90, 10, -30
    synapse.tau = 0.1
    netcons = [h.NetCon(train, synapse, 0, 1, 0.02), h.NetCon(over := h.NetStim(), synapse)]
    over.number = 1
    h("proc init() { finitialize(v_init)  while (t < 99.99) { fadvance() }\nfrecord_init() }")
    try:
        model = dualcable.from_neuron(cell.soma, {"on": Value("del", cell.step)}, init=True)
        assert model.comparison.agrees and "time 0" in " ".join(model.notes)
        assert_same(model, cell.soma, within=0.01, initialise=h.init)
    finally:
        h("proc init() { finitialize(v_init) }")
    del netcons


@pytest.mark.parametrize("forks", [True, False])
def test_neuron_is_left_as_it_was(cell, monkeypatch, forks):
    monkeypatch.setattr(session, "can_copy", lambda: forks)
    h.usetable_hh = 1
    trace = h.Vector().record(cell.soma(0.5)._ref_v)
    before = voltage(cell.soma)
    model = dualcable.from_neuron(cell.soma, check=10)
    assert model.comparison.agrees and "tables" in model.notes[0]
    assert np.array_equal(trace, before) == forks
    assert np.array_equal(voltage(cell.soma), before)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads Linux's struct sigaction")
def test_java_gets_its_signal_handler_back_after_hoc():
    def flags():
        action = ctypes.create_string_buffer(512)
        ctypes.CDLL(None).sigaction(int(signal.SIGSEGV), None, action)
        return struct.unpack_from("i", action, 136)[0]

    call(lambda: None)
    h("x = 1")
    call(lambda: None)
    assert flags() & SA_SIGINFO


@pytest.fixture
def example(build, tmp_path):
    """The example cell, beside compiled mechanisms."""
    shutil.copytree(build, tmp_path, dirs_exist_ok=True)
    shutil.copy(EXAMPLES / "neuron/cell.hoc", tmp_path)
    return tmp_path


def test_the_manual_fits_the_example(example, root, script):
    blocks = re.findall(r"```python\n(.*?)```", (root / "docs/neuron.md").read_text(), re.S)
    script(
        "\n".join(blocks)
        + "assert model.comparison.agrees and run.spike_jacobians['cell'].shape[0] > 2\n"
        + "np.testing.assert_allclose([fit.values['gna'], fit.values['slow']], [0.1, 1.5], 1e-3)\n"
        + "assert h.soma.gnabar_hh == fit.values['gna']\n"
    )
    assert dualcable.load(example / "fitted/fitted.toml").parameters["slow"] > 1.4
    assert "seg.gbar_slow_k *= 1." in (example / "fitted/fitted_neuron.py").read_text()


def test_the_command_saves_a_hoc_cell(example):
    flags = ["--then", "stim.amp = 0.3", "--factor", "slow=gbar_slow_k@dendritic", "--out", "out"]
    done = command("cell.hoc", *flags, cwd=example)
    assert done.returncode == 0 and "agrees with NEURON" in done.stdout, done.stderr
    model = dualcable.load(example / "out/model.toml")
    assert (model.parameters, model.constants) == ({"slow": 1}, {"IClamp0_amp": 0.3})
    done = command("cell.hoc", "--then", "nonsense(", "--out", "out", cwd=example)
    assert done.returncode == 2 and "error: cell.hoc failed" in done.stderr


def test_a_script_that_runs_and_quits_is_taken_at_its_first_run(example):
    (example / "batch.hoc").write_text(
        'load_file("cell.hoc")\nproc advance() { fadvance() }\n'
        "stim.amp = 0.25\nrun()\nstim.amp = 9\nrun()\nquit()\n"
    )
    done = command("batch.hoc", "--out", "out", cwd=example)
    assert done.returncode == 2 and "called quit()" in done.stderr
    # The folder's own build has slow_k too.
    flags = ["--until-run", "--mod", EXAMPLES, "--then", "tstop = 6  tstop += 1", "--check", "0"]
    done = command("batch.hoc", *flags, "--out", "out", cwd=example)
    assert done.returncode == 0 and "Wrote" in done.stdout, done.stderr
    keys = tomllib.loads((example / "out/model.toml").read_text())
    assert (keys["constants"], keys["run"]["duration"]) == ({"IClamp0_amp": 0.25}, 7)


@pytest.mark.parametrize(
    ("ending", "flags"), [("main()", ["--until-run"]), ("kept = main()\nraise SystemExit", [])]
)
def test_a_python_scripts_sections_stay_alive(tmp_path, ending, flags):
    (tmp_path / "cell.py").write_text(
        "from neuron import h\n"
        "def main():\n"
        "    soma = h.Section(name='soma').insert('hh')\n"
        "    h.finitialize(-65)\n"
        "    h.continuerun(1)\n"
        "    return soma\n"
        f"{ending}\n"
    )
    done = command("cell.py", *flags, "--check", "0", "--out", "out", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert '"hh"' in (tmp_path / "out/model.toml").read_text()


def test_a_neuroml_cell_comes_through_its_export(tmp_path):
    for name in ("cell.nml", "LEMS_cell.xml"):
        shutil.copy(CELLS / name, tmp_path)
    export = [tool("pynml"), "LEMS_cell.xml", "-neuron"]
    subprocess.run(export, cwd=tmp_path, check=True, capture_output=True)
    done = command("LEMS_cell_nrn.py", "--out", "out", cwd=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    run = dualcable.load(tmp_path / "out/model.toml").run()
    exported = 1000 * np.loadtxt(tmp_path / "voltage.dat")[:, 1]
    assert len(run.spikes["cell"]) > 2
    np.testing.assert_allclose(run.traces["v"], exported, rtol=0, atol=0.01)
