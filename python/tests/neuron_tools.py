"""What the tests in the real NEURON share."""

import os
import shutil
import subprocess
import sys
import sysconfig
from contextlib import contextmanager
from pathlib import Path

import numpy as np

os.environ["NEURON_MODULE_OPTIONS"] = "-nogui"
from neuron import h

CELLS = Path(__file__).parent / "neuron_cells"
EXAMPLES = Path(__file__).parents[2] / "examples"


def tool(name):
    return shutil.which(name, path=sysconfig.get_path("scripts")) or name


def command(*arguments, cwd):
    line = [sys.executable, "-m", "dualcable", "from-neuron", *map(str, arguments)]
    return subprocess.run(line, cwd=cwd, capture_output=True, text=True, timeout=600)


def ball(name, mechanism="hh"):
    section = h.Section(name=name).insert(mechanism)
    section.L = section.diam = 20
    if mechanism == "pas":
        section.g_pas, section.e_pas = 1e-4, -65
    return section


def step(section, start, amplitude, duration=1e9):
    clamp = h.IClamp(section(0.5))
    clamp.delay, clamp.amp, clamp.dur = start, amplitude, duration
    return clamp


def own_run(*sections, until=None):
    """Their voltages, as the standard run system gives them."""
    traces = [h.Vector().record(each(0.5)._ref_v, sec=each) for each in sections]
    h.stdinit()
    h.continuerun(until or h.tstop)
    return [np.array(each) for each in traces]


def spikes(voltage):
    above = voltage + 10
    before = np.flatnonzero((above[:-1] < 0) & (above[1:] >= 0))
    return h.dt * (before + above[before] / (above[before] - above[before + 1]))


@contextmanager
def procedure(name, body):
    """Another init() or advance(), for a while."""
    h(f"proc {name}() {{ {body} }}")
    try:
        yield
    finally:
        h(f"proc {name}() {{ {'finitialize(v_init)' if name == 'init' else 'fadvance()'} }}")
