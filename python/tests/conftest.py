import gc
import os
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest

import dualcable

os.environ["MPLBACKEND"] = "agg"


@pytest.fixture
def root():
    return Path(__file__).parents[2]


@pytest.fixture
def cell():
    """A spiking soma. A bounded parameter comes first, which TOML writers would reorder."""
    step = {"kind": "step", "at": "soma(0.5)", "start": 2, "duration": 30, "amplitude": "drive"}
    return {
        "parameters": {"gna": {"value": 0.12, "min": 0.01, "max": 0.5}, "gk": 0.036},
        "constants": {"drive": 0.2},
        "cell": [
            {
                "name": "c",
                "sections": [{"name": "soma", "length": 20, "diameter": 20}],
                "paint": [{"region": "all", "mechanism": "hh", "gnabar": "gna", "gkbar": "gk"}],
            }
        ],
        "stimulus": [step],
        "probes": {"v": "soma(0.5).v", "n": "soma(0.5).hh.n"},
        "run": {"duration": 30},
    }


@pytest.fixture
def targeted(cell, tmp_path):
    """The cell, with its own trace and 0.1 mV of noise as the target."""
    run = dualcable.load(cell).run()
    data = run.traces["v"] + np.random.default_rng(1).normal(0, 0.1, len(run.t))
    np.savetxt(tmp_path / "data.txt", np.column_stack([run.t, data]), header="t v", comments="")
    return cell | {"sweep": [{"targets": [{"probe": "v", "file": tmp_path / "data.txt"}]}]}


@pytest.fixture
def script(tmp_path):
    """Runs code in a Python of its own, with changes to the environment."""

    def run(code, *arguments, **changes):
        (tmp_path / "script.py").write_text(textwrap.dedent(code))
        done = subprocess.run(
            [sys.executable, "script.py", *arguments],
            cwd=tmp_path,
            env=os.environ | changes,
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def build(tmp_path_factory):
    """Gives NEURON the tests' mechanisms, which it takes only once."""
    from neuron_tools import CELLS, EXAMPLES, h, tool

    folder = tmp_path_factory.mktemp("build")
    shutil.copytree(CELLS, folder, dirs_exist_ok=True)
    shutil.copy(EXAMPLES / "slow_k.mod", folder)
    subprocess.run([tool("nrnivmodl")], cwd=folder, check=True, capture_output=True)
    sys.modules["neuron"].load_mechanisms(str(folder))
    # The import must not need the files where they were.
    for source in [*folder.glob("*.mod"), *folder.glob("*.inc")]:
        source.unlink()
    h.load_file("stdrun.hoc")
    return folder


@pytest.fixture
def nrn(build):
    """NEURON at its defaults but for tables, and without what earlier tests built."""
    from neuron_tools import h

    gc.collect()
    h.cvode_active(0)
    h.dt, h.steps_per_ms, h.tstop, h.v_init, h.celsius = 0.025, 40, 30, -65, 6.3
    h.usetable_hh = h.secondorder = 0
    yield h
    h.cvode_active(0)
    h.dt, h.steps_per_ms, h.secondorder = 0.025, 40, 0
    gc.collect()
