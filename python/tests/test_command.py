"""The `dualcable` command that pip installs."""

import json
import os
import subprocess
import sys
from importlib.metadata import entry_points

import dualcable


def command(*arguments, **changes):
    line = [sys.executable, "-m", "dualcable", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, env=os.environ | changes)


def test_it_is_the_packages_script():
    (script,) = entry_points(group="console_scripts", name="dualcable")
    assert script.value == "dualcable.__main__:main"
    assert command("--version").stdout == f"dualcable {dualcable.__version__}\n"


def test_results_errors_and_exit_codes_are_the_launchers(root):
    done = command("info", root / "examples/steps.csv", "--json")
    assert (done.returncode, done.stderr, json.loads(done.stdout)["kind"]) == (0, "", "recording")
    done = command("run", "absent model.toml")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr == "error: absent model.toml: no such file\n"


def test_without_java_it_says_so(tmp_path):
    done = command("--version", JAVA_HOME=str(tmp_path))
    assert done.returncode == 1
    assert done.stderr.startswith(f"error: {tmp_path}/bin/java was not found")
