"""The verdict on an import, against runs of the real NEURON that it has no part in."""

import os
import random
import warnings
from contextlib import ExitStack

import numpy as np
import pytest
from neuron_tools import ball, command, h, own_run, procedure, spikes, step

import dualcable
from dualcable import InputWarning

pytestmark = pytest.mark.usefixtures("nrn")

# More, as in DUALCABLE_SEEDS=200, take about 2 s each.
SEEDS = int(os.environ.get("DUALCABLE_SEEDS", "8"))


class Awkward:
    """Up to three cells, with some habits of published models, mostly late in the run."""

    def __init__(self, seed, undo):
        self.draw, self.undo, self.kept = random.Random(seed), undo, []
        self.somas = [ball(f"soma{i}") for i in range(self.draw.randint(1, 3))]
        for soma in self.somas:
            dend = ball(f"dend_of_{soma.name()}", "pas")
            dend.L, dend.diam, dend.nseg = 150, 1, self.draw.choice([1, 3])
            dend.connect(soma(self.draw.choice([0, 0.5, 1])), self.draw.choice([0, 1]))
            self.kept += [dend, step(soma, self.draw.uniform(1, 70), self.draw.uniform(0, 0.2), 20)]
        self.habits = self.draw.sample(sorted(n for n in dir(self) if n.startswith("add_")), 3)
        for habit in self.habits:
            self.soma, self.other = self.somas[0], self.draw.choice(self.somas)
            self.dend = self.soma.children()[0]
            self.late = self.draw.uniform(52, 70)
            self.kept.append(getattr(self, habit)())

    def play(self, reference, before, after):
        times, levels = (
            h.Vector([0, self.late, self.late + 3, 200]),
            h.Vector([before] * 2 + [after] * 2),
        )
        levels.play(reference, times, self.draw.random() < 0.5)
        self.undo.callback(levels.play_remove)
        return times, levels

    def add_netcon(self):
        synapse = h.Exp2Syn(self.dend(self.draw.random()))
        return synapse, h.NetCon(self.other(0.5)._ref_v, synapse, 0, 2, 0.002, sec=self.other)

    def add_listener(self):
        synapse = h.ExpSyn(self.other(0.5))
        return synapse, h.NetCon(self.soma(0.5)._ref_v, synapse, -20, 3, 0.01, sec=self.soma)

    def add_two_weights(self):
        synapse, train = h.Twin(self.soma(0.5)), h.NetStim()
        train.start, train.interval, train.noise = (
            self.draw.choice([0, self.late]),
            9,
            self.draw.choice([0, 1]),
        )
        netcon = h.NetCon(train, synapse, 0, self.draw.choice([0, 1]), 1e-4)
        netcon.weight[1] = 3e-4
        return synapse, train, netcon

    def add_relay(self):
        synapse, relay = h.ExpSyn(self.soma(0.5)), h.IntFire1()
        into = h.NetCon(self.other(0.5)._ref_v, relay, 0, 1, 2, sec=self.other)
        return synapse, relay, into, h.NetCon(relay, synapse, 0, 7, 0.001)

    def add_graded(self):
        synapse = h.Graded(self.dend(0.5))
        synapse.g, synapse._ref_pre = 0.005, self.other(0.5)._ref_v
        return synapse

    def add_gate_reader(self):
        synapse = h.Graded(self.dend(1))
        synapse.g, synapse.half, synapse.width, synapse._ref_pre = (
            0.005,
            0.5,
            0.1,
            self.other(0.5)._ref_m_hh,
        )
        return synapse

    def add_gap_junction(self):
        one, two = h.Graded(self.dend(0.5)), h.Graded(self.other(0.5))
        one.gap = two.gap = 2e-4
        one._ref_pre, two._ref_pre = self.other(0.5)._ref_v, self.dend(0.5)._ref_v
        return one, two

    def add_pointer_to_a_played_number(self):
        synapse, number = h.Graded(self.soma(0.5)), h.Vector(1)
        synapse.g, synapse._ref_pre = 0.003, number._ref_x[0]
        return synapse, number, self.play(number._ref_x[0], -50, 10)

    def add_played_conductance(self):
        return self.play(self.dend(0.5)._ref_g_pas, 1e-4, 2e-3)

    def add_played_reversal(self):
        return self.play(self.soma(0.5)._ref_ek, -77, -65)

    def add_played_current(self):
        clamp = step(self.soma, 5, 0)
        return clamp, self.play(clamp._ref_amp, 0, 0.1)

    def add_played_capacitance(self):
        return self.play(self.soma(0.5)._ref_cm, 1, 3)

    def add_noise(self):
        clamp, source = step(self.soma, self.late, 0), h.Random(self.draw.randint(1, 99))
        source.normal(0.02, 0.001)
        source.play(clamp._ref_amp)
        return clamp, source

    def add_clamp(self):
        clamp = h.SEClamp(self.dend(0.5))
        clamp.rs, clamp.dur1, clamp.amp1, clamp.dur2, clamp.amp2 = 200, 55, -70, 10, 0
        return clamp, self.play(clamp._ref_amp2, 0, -40)

    def add_handler(self):
        soma = self.soma
        return h.FInitializeHandler(
            self.draw.choice([1, 2]), lambda: setattr(soma(0.5).hh, "n", 0.1)
        )

    def add_event_from_a_handler(self):
        synapse, time = h.ExpSyn(self.soma(0.5)), self.draw.choice([0, self.late])
        netcon = h.NetCon(None, synapse, 0, 0, 0.001)
        return synapse, netcon, h.FInitializeHandler(lambda: netcon.event(time))

    def add_event_that_calls_python(self):
        soma, time = self.soma, self.late
        return h.FInitializeHandler(
            lambda: h.CVode().event(time, lambda: setattr(soma(0.5), "v", -30))
        )

    def add_custom_advance(self):
        self.undo.enter_context(
            procedure("advance", f"fadvance()\nif (t > {self.late}) forall v += 0.02")
        )

    def add_settling(self):
        dt = self.draw.choice([0.025, 5])
        body = f"finitialize(v_init)  t = -20  dt = {dt}\nwhile (t < -1e-6) {{ fadvance() }}\n"
        self.undo.enter_context(procedure("init", body + "t = 0  dt = 0.025  frecord_init()"))


def differs(ours, theirs):
    """By more than twice what the verdict allows."""
    own, other = spikes(ours), spikes(theirs)
    own, other = own[own < 79], other[other < 79]
    near = np.lib.stride_tricks.sliding_window_view(np.pad(theirs, 8, "edge"), 17)
    beyond = np.maximum(near.min(1) - ours, ours - near.max(1))[:-8].max()
    return (
        len(own) != len(other)
        or np.any(abs(own - other) > 0.2)
        or beyond > max(0.2, 0.01 * np.ptp(theirs))
    )


def judge(seed):
    with ExitStack() as undo, warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        built = Awkward(seed, undo)
        h.tstop = built.draw.choice([5, 80])
        model = dualcable.from_neuron(
            built.somas[0], circuit=built.draw.random() < 0.8, run={"duration": 80}
        )
        ours = model.run(backend="dual").traces["v"]
        wrong = differs(ours, own_run(built.somas[0], until=80)[0])
        print(seed, built.habits, wrong, model.comparison, model.omitted)
        return model.comparison.agrees, wrong


def test_no_random_model_agrees_and_then_differs():
    outcomes = [judge(seed) for seed in range(SEEDS)]
    assert [seed for seed, (agrees, wrong) in enumerate(outcomes) if agrees and wrong] == []
    assert sum(agrees for agrees, _ in outcomes) >= SEEDS / 2


def test_the_message_says_how_far_the_check_got():
    soma, h.tstop = ball("soma", "pas"), 1e6
    with procedure("init", "finitialize(v_init)  cvode.event(tstop)"):
        comparison = dualcable.from_neuron(soma, init=True, check_seconds=0.02).comparison
    assert comparison.agrees and 0 < comparison.duration < 1e5
    assert f"the first {comparison.duration:g} of its 1e+06 ms" in str(comparison)


def test_a_custom_advance_that_acts_is_named():
    soma = ball("soma", "pas")
    with procedure("advance", "fadvance()  forall v += 0.01"), pytest.warns(InputWarning):
        model = dualcable.from_neuron(soma)
    assert model.left_out == ("what the custom advance() does is not carried",)


def test_what_is_left_out_fails_the_command_although_the_runs_match(tmp_path):
    (tmp_path / "cell.hoc").write_text(
        "create soma\ninsert pas\ninsert extracellular\nfstim(1)\nfstim(0, 0.5, 900, 1, 1)\n"
    )
    done = command("cell.hoc", "--out", "out", cwd=tmp_path)
    assert done.returncode == 1 and "INCOMPLETE" in done.stdout and "agrees" not in done.stdout
    assert "extracellular is left out" in done.stderr and "fstim" in done.stderr
