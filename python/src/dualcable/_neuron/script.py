"""Runs a published script, unmodified, in this process's NEURON."""

import atexit
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Callable, Sequence
from contextlib import chdir
from pathlib import Path
from types import ModuleType

from dualcable._errors import Error, InputError
from dualcable._neuron.session import hoc


def load_mechanisms(folder: Path | None, build: Path) -> None:
    """Compiles a folder in `build`, or else finds the mechanisms of the current one."""
    if folder is None and not _is_built(Path.cwd()):
        folder = _mod_folder()
    if folder is None:
        hoc()
        return
    if not any(folder.glob("*.mod")):
        raise InputError(f"there is no mod file in {folder}")
    # NEURON loads what is built in the folder where it starts, and refuses a name twice.
    with chdir(build):
        hoc()
    import neuron

    search = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
    command = [shutil.which("nrnivmodl", path=search) or "nrnivmodl", str(folder)]
    print(f"Compiling {folder}", file=sys.stderr)
    done = subprocess.run(
        command, cwd=build, capture_output=True, text=True, errors="replace", check=False
    )
    if done.returncode:
        raise Error(f"nrnivmodl failed:\n{(done.stdout + done.stderr)[-2000:]}")
    neuron.load_mechanisms(str(build))


def _is_built(folder: Path) -> bool:
    libraries = ("*/libnrnmech.*", "*/.libs/libnrnmech.*", "nrnmech.dll")
    return any(any(folder.glob(each)) for each in libraries[: 3 if os.name == "nt" else 2])


def _mod_folder() -> Path | None:
    """This one, or the only one within it. One that is built there is the script's to load."""
    if any(Path().glob("*.mod")):
        return Path.cwd()
    within = {file.parent for file in Path.cwd().glob("*/*.mod")}
    return within.pop() if len(within) == 1 and not _is_built(*within) else None


def _as_one_statement(code: str) -> str:
    """A button's code may be several on a line, which hoc takes only in braces."""
    declares = r"\n|//|\b(create|double|func|obfunc|objectvar|objref|proc|strdef)\b"
    return code if re.search(declares, code) else f"{{{code}}}"


class Script:
    """A hoc or Python file in the current folder, and further code in its language."""

    def __init__(self, file: Path, then: Sequence[str]) -> None:
        self._file = file
        self._then = list(then)
        self._module = ModuleType("__main__")
        self._at_first_step: Callable[[], None] = lambda: None

    def run(self, at_first_step: Callable[[], None]) -> None:
        """Runs it all. The callback comes at the standard run system's first step."""
        h = hoc()
        h.load_file("stdrun.hoc")
        h("objref dualcable_script_\ndualcable_waits_ = 1")
        hook = "if (dualcable_waits_) { dualcable_script_.first_step() }"
        h(f"proc advance() {{ {hook}\nfadvance() }}")
        # For a script with its own advance(). This follows each step, and only serves graphs.
        h(f"proc Plot() {{ if (t > 0) {{ {hook} }} }}")
        h.dualcable_script_, self._at_first_step = self, at_first_step
        if self._file.suffix == ".py":
            # The script's sections live there, and its section lists are looked for there.
            sys.modules["__main__"], self._module.__file__ = self._module, str(self._file)
            sys.path.insert(0, str(self._file.parent))
            sys.argv = [str(self._file)]
        self._execute(None)
        self.finish()

    def first_step(self) -> float:
        """For hoc."""
        hoc().dualcable_waits_ = 0
        self._at_first_step()
        return 0

    def finish(self) -> None:
        """Runs the further code that has not run yet."""
        while self._then:
            self._execute(self._then.pop(0))
        hoc().dualcable_waits_ = 0
        atexit.unregister(self._quitted)

    def _execute(self, code: str | None) -> None:
        h = hoc()
        atexit.register(self._quitted)
        try:
            if self._file.suffix == ".py":
                source = self._file.read_bytes() if code is None else code
                exec(compile(source, self._file, "exec"), vars(self._module))
            elif not (
                h.load_file(1, self._file.name) if code is None else h(_as_one_statement(code))
            ):
                raise RuntimeError("see NEURON's message above")
        except (Exception, SystemExit) as error:
            if not isinstance(error, SystemExit) or error.code:
                raise InputError(f"{self._file.name} failed: {error!r}") from None
        finally:
            atexit.unregister(self._quitted)

    def _quitted(self) -> None:
        """hoc's quit() ends the process, with the code for success."""
        advice = "take the cell before that, with --until-run"
        print(f"error: {self._file.name} called quit(); {advice}", file=sys.stderr, flush=True)
        os._exit(2)
