import os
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
