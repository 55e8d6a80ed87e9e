"""The command dualcable from-neuron."""

import argparse
import os
import sys
import tempfile
import warnings
from collections.abc import Callable, Sequence
from contextlib import chdir, redirect_stdout
from pathlib import Path

from dualcable._errors import Error, InputError, InputWarning
from dualcable._neuron.circuit import around
from dualcable._neuron.importer import CHECK_SECONDS, from_neuron
from dualcable._neuron.parameters import Factor, Shift, Value
from dualcable._neuron.script import Script, load_mechanisms
from dualcable._neuron.session import Hoc, hoc
from dualcable._neuron.tree import short_name


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="dualcable from-neuron",
        description="Runs a hoc or Python script in NEURON, and saves its cells as a model file."
        " Use it only on code that you trust.",
    )
    add = parser.add_argument
    add("script", type=Path, help="run in its own folder, without graphics")
    add("--out", type=Path, required=True, metavar="DIR", help="for model.toml and its mod files")
    add("--mod", type=Path, metavar="DIR", help="mod files to compile; by default the script's own")
    add("--then", action="append", default=[], metavar="CODE", help="run after the script")
    add("--until-run", action="store_true", help="stop the script where its first run starts")
    add("--section", metavar="NAME", help="one of the cell, for the probe; by default the soma")
    for flag, what in (("--value", "is"), ("--factor", "multiplies"), ("--shift", "is added to")):
        text = f"a parameter that {what} a variable, or several with commas"
        add(flag, action="append", default=[], metavar="NAME=VARIABLE[@REGION]", help=text)
    add(
        "--init",
        action=argparse.BooleanOptionalAction,
        help="start from what hoc's init() leaves; by default if it is a custom one",
    )
    add("--one-cell", action="store_true", help="replay what other cells do, and leave them out")
    add("--check", type=float, metavar="MS", help="of comparison with NEURON, or 0; by default all")
    add("--check-seconds", type=float, default=CHECK_SECONDS, metavar="S", help="for NEURON's run")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Gives 0, 1 if the model is incomplete, differs or could not be made, 2 for bad input."""
    options = _parser().parse_args(arguments)
    os.environ.setdefault("NEURON_MODULE_OPTIONS", "-nogui")
    with tempfile.TemporaryDirectory() as build, warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return _exit_code(lambda: _convert(options, Path(build)))


def _exit_code(work: Callable[[], int]) -> int:
    try:
        return work()
    except (Error, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1


def _convert(options: argparse.Namespace, build: Path) -> int:
    file, out = options.script.absolute(), options.out.absolute()
    if not file.is_file():
        raise InputError(f"there is no file {options.script}")
    chosen = [_choice(Value, each) for each in options.value]
    chosen += [_choice(Factor, each) for each in options.factor]
    chosen += [_choice(Shift, each) for each in options.shift]
    parameters = dict(chosen)
    if len(parameters) < len(chosen):
        raise InputError("two parameters have the same name")
    mod = options.mod.absolute() if options.mod else None
    script, report = Script(file, options.then), sys.stdout

    def take() -> int:
        script.finish()
        section = _section(options.section)
        model = from_neuron(
            section,
            parameters,
            circuit=not options.one_cell,
            init=options.init,
            check=options.check,
            check_seconds=options.check_seconds,
        )
        for each in model.omitted:
            print(f"warning: {each}", file=sys.stderr)
        lines = [*model.notes, model.comparison or "Not compared with NEURON"]
        print(*lines, f"Wrote {model.save(out)}", sep="\n", file=report, flush=True)
        passes = options.check == 0 or (model.comparison and model.comparison.agrees)
        return int(bool(model.left_out) or not passes)

    def at_first_step() -> None:
        if options.until_run:
            # Unwinding the script would delete the sections that its procedures hold.
            hoc().quit(_exit_code(take))
        print("The script starts a run. With --until-run, the cell is taken here.", flush=True)

    with chdir(file.parent), redirect_stdout(sys.stderr):
        load_mechanisms(mod, build)
        script.run(at_first_step)
        if options.until_run:
            print("The script has ended with no run() or continuerun(), so the cell is taken now.")
        return take()


def _choice(kind: type[Value | Factor | Shift], text: str) -> tuple[str, Value | Factor | Shift]:
    name, equals, rest = text.partition("=")
    variable, _, regions = rest.partition("@")
    if not equals:
        raise InputError(f"expected NAME=VARIABLE[@REGION], not {text!r}")
    return name, kind(variable.split(","), (regions or "all").split(","))


def _are_joined(sections: Sequence[Hoc]) -> bool:
    return len(sections) == 1 or set(sections) <= around(sections[0], whole=True).tree.index.keys()


def _section(name: str | None) -> Hoc:
    sections = list(hoc().allsec())
    wanted = name or "soma"
    found = [each for each in sections if wanted in (each.name(), short_name(each))]
    found = found or [each for each in sections if short_name(each) == f"{wanted}[0]"]
    if name is None:
        # In a circuit any soma will do, since the others come with it.
        found = found[:1] if found and _are_joined(found) else found
    if not found and name is None and sections:
        found = [each for each in sections if each.parentseg() is None]
    if len(found) != 1:
        listed = ", ".join(each.name() for each in (found or sections)[:8]) or "none"
        raise InputError(f"name one section with --section; NEURON has {listed}")
    return found[0]
