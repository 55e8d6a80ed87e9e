"""The command dualcable from-neuron."""

import argparse
import os
import runpy
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import warnings
from collections.abc import Sequence
from contextlib import chdir, redirect_stdout
from pathlib import Path
from typing import Any

from dualcable._errors import Error, InputError, InputWarning
from dualcable._neuron.importer import from_neuron
from dualcable._neuron.parameters import Factor, Shift, Value
from dualcable._neuron.session import Hoc, hoc
from dualcable._neuron.tree import short_name


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="dualcable from-neuron",
        description="Runs a hoc or Python script in NEURON, and saves its cell as a model file."
        " Use it only on code that you trust.",
    )
    add = parser.add_argument
    add("script", type=Path, help="run in its own folder, without graphics")
    add("--out", type=Path, required=True, metavar="DIR", help="for model.toml and its mod files")
    add("--mod", type=Path, metavar="DIR", help="mod files to compile; by default any beside it")
    add("--then", action="append", default=[], metavar="CODE", help="run after the script")
    add("--section", metavar="NAME", help="one of the cell, for the probe; by default the soma")
    for flag, what in (("--value", "is"), ("--factor", "multiplies"), ("--shift", "is added to")):
        text = f"a parameter that {what} a variable, or several with commas"
        add(flag, action="append", default=[], metavar="NAME=VARIABLE[@REGION]", help=text)
    add("--init", action="store_true", help="start from what hoc's init() leaves")
    add("--check", type=float, default=50, metavar="MS", help="of comparison with NEURON, or 0")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Gives 0, 1 if the model differs from NEURON or could not be made, and 2 for bad input."""
    options = _parser().parse_args(arguments)
    os.environ.setdefault("NEURON_MODULE_OPTIONS", "-nogui")
    try:
        with tempfile.TemporaryDirectory() as build, warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)
            return _convert(options, Path(build))
    except (Error, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1


def _convert(options: argparse.Namespace, build: Path) -> int:
    script, out = options.script.absolute(), options.out.absolute()
    if not script.is_file():
        raise InputError(f"there is no file {options.script}")
    chosen = [_choice(Value, each) for each in options.value]
    chosen += [_choice(Factor, each) for each in options.factor]
    chosen += [_choice(Shift, each) for each in options.shift]
    parameters = dict(chosen)
    if len(parameters) < len(chosen):
        raise InputError("two parameters have the same name")
    mod = options.mod.absolute() if options.mod else None
    with chdir(script.parent), redirect_stdout(sys.stderr):
        _load_mechanisms(mod, build)
        alive = _run(script, options.then)
        model = from_neuron(
            _section(options.section), parameters, init=options.init, check=options.check
        )
        del alive
    for each in model.omitted:
        print(f"warning: {each}", file=sys.stderr)
    print(*model.notes, model.comparison or "Not compared with NEURON", sep="\n")
    print(f"Wrote {model.save(out)}")
    return int(bool(options.check) and not (model.comparison and model.comparison.agrees))


def _choice(kind: type[Value | Factor | Shift], text: str) -> tuple[str, Value | Factor | Shift]:
    name, equals, rest = text.partition("=")
    variable, _, regions = rest.partition("@")
    if not equals:
        raise InputError(f"expected NAME=VARIABLE[@REGION], not {text!r}")
    return name, kind(variable.split(","), (regions or "all").split(","))


def _load_mechanisms(folder: Path | None, build: Path) -> None:
    """NEURON itself loads what nrnivmodl has already built in the current folder."""
    hoc()
    import neuron

    if folder is None and (neuron.nrn_dll_loaded or not any(Path().glob("*.mod"))):
        return
    folder = folder or Path.cwd()
    if not any(folder.glob("*.mod")):
        raise InputError(f"there is no mod file in {folder}")
    search = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
    command = [shutil.which("nrnivmodl", path=search) or "nrnivmodl", str(folder)]
    print(f"Compiling {folder}", file=sys.stderr)
    done = subprocess.run(
        command, cwd=build, capture_output=True, text=True, errors="replace", check=False
    )
    if done.returncode:
        raise Error(f"nrnivmodl failed:\n{(done.stdout + done.stderr)[-2000:]}")
    neuron.load_mechanisms(str(build))


def _run(script: Path, then: Sequence[str]) -> object:
    """Gives what must be kept for a Python script's sections to live."""
    h = hoc()
    try:
        if script.suffix != ".py":
            h.load_file("stdrun.hoc")
            if not h.load_file(1, script.name) or not all(h(code) for code in then):
                raise RuntimeError("see NEURON's message above")
            return None
        sys.path.insert(0, str(script.parent))
        sys.argv = [str(script)]
        namespace: dict[str, Any] = runpy.run_path(str(script), run_name="__main__")
        for code in then:
            exec(code, namespace)
    except (Exception, SystemExit) as error:
        raise InputError(f"{script.name} failed: {error!r}") from None
    # Its section lists are looked for there.
    vars(sys.modules["__main__"]).update(
        {k: v for k, v in namespace.items() if not k.startswith("_")}
    )
    return namespace


def _section(name: str | None) -> Hoc:
    sections = list(hoc().allsec())
    wanted = name or "soma"
    found = [each for each in sections if wanted in (each.name(), short_name(each))]
    found = found or [each for each in sections if short_name(each) == f"{wanted}[0]"]
    if not found and name is None and sections:
        found = [each for each in sections if each.parentseg() is None]
    if len(found) != 1:
        listed = ", ".join(each.name() for each in (found or sections)[:8]) or "none"
        raise InputError(f"name one section with --section; NEURON has {listed}")
    return found[0]
