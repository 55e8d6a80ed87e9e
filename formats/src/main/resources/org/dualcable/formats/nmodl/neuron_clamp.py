"""NEURON's side of `dualcable compare-mod`. It runs in the folder that holds mod/ and job.json."""

import json
import math
import os
import re
import resource
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

os.environ["NEURON_MODULE_OPTIONS"] = "-nogui"
BUILD = Path("build")
CPU_SECONDS = 60
REFUSED = Path("refused.json")


def nrnivmodl() -> str:
    """The compiler script that belongs to this interpreter's NEURON."""
    search = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
    found = shutil.which("nrnivmodl", path=search)
    if found is None:
        sys.exit("nrnivmodl was not found")
    return found


def build(includes: str, names: list[str]) -> None:
    """Compiles the files, dropping one by one those that NEURON cannot compile."""
    BUILD.mkdir(exist_ok=True)
    # NEURON's translator loops for ever on some files.
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    refused: dict[str, str] = {}
    while files := [f"../mod/{name}.mod" for name in names if name not in refused]:
        # A translator that crashed leaves an empty file, which make would take for finished.
        for translated in BUILD.glob("*/*.c*"):
            if translated.stat().st_size == 0:
                translated.unlink()
        done = subprocess.run(
            [nrnivmodl(), *files],
            cwd=BUILD,
            env={**os.environ, "MODL_INCLUDE": includes, "LC_ALL": "C"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
            check=False,
        )
        if done.returncode == 0:
            break
        reason = re.search(r"(?im)^.*(error|not found|no such file|assertion).*$", done.stdout)
        cause = reason[0].strip() if reason else f"exit code {done.returncode}"
        target = re.search(r"\*\*\* \[.*?(\w+)\.(?:c|cpp|o)\]", done.stdout)
        if target is None or target[1] not in names or target[1] in refused:
            sys.exit(cause)
        if target[1].startswith("dualcable_") or " Error 127" in done.stdout:
            sys.exit(cause)
        refused[target[1]] = cause
    REFUSED.write_text(json.dumps(refused))


def locate(h: Any, job: dict[str, Any], owner: Any, slot: str) -> Any:
    """A pointer to a variable, such as m or ca[2], whether it is RANGE or GLOBAL."""
    name, _, index = slot.rstrip("]").partition("[")
    suffixed = f"_ref_{name}_{job['name']}"
    own = f"_ref_{name}" if job["point"] else suffixed
    try:
        reference = getattr(owner, own)
    except (AttributeError, TypeError, LookupError):
        return getattr(h, suffixed)
    if not index:
        return reference
    holder = owner if job["point"] else getattr(owner, job["name"])
    return getattr(holder, f"_ref_{name}")[int(index)]


def run(job: dict[str, Any]) -> None:
    """Clamps one compartment and writes a line for the voltage and for each state."""
    name = job["name"]
    refused = json.loads(REFUSED.read_text())
    if name in refused:
        sys.exit(refused[name])
    import neuron

    h = neuron.h
    neuron.load_mechanisms(str(BUILD))
    soma = h.Section(name="soma")
    soma.L = soma.diam = job["size"]
    soma.cm = job["cm"]
    segment = soma(0.5)
    for mechanism in job["drivers"] + ([] if job["point"] else [name]):
        soma.insert(mechanism)
    owner = getattr(h, name)(segment) if job["point"] else segment
    if h.name_declared(f"usetable_{name}"):
        setattr(h, f"usetable_{name}", 0)
    for parameter, value in zip(job["set"], job["values"], strict=False):
        locate(h, job, owner, parameter)[0] = value
    x, y = h.Vector(job["table_x"]), h.Vector(job["table_y"])
    for table, arguments in zip(job["tables"], job["arguments"], strict=False):
        give = (
            getattr(owner, f"table_{table}")
            if job["point"]
            else getattr(h, f"table_{table}_{name}")
        )
        give(*((y, x) if arguments == 1 else (y[0],)))
    for pointer in job["pointers"]:
        target = getattr(segment, f"_ref_s_{job['pointer_driver']}")
        h.setpointer(target, pointer, owner if job["point"] else getattr(segment, name))
    clamp = h.SEClamp(segment)
    clamp.dur1, clamp.rs, clamp.amp1 = 1e9, job["resistance"], job["levels"][0]
    references = [segment._ref_v] + [
        getattr(segment, f"_ref_{state}")
        if state in job["concentrations"]
        else locate(h, job, owner, state)
        for state in job["states"]
    ]
    connection = h.NetCon(None, owner, 0, 0, job["weight"]) if job["spikes"] else None
    h(f"proc sample() {{ local i  for i = 1, {job['steps']} fadvance() }}")
    h.dt, h.celsius = job["dt"], job["celsius"]
    h.finitialize(job["levels"][0])
    if connection is not None:
        for time in job["spikes"]:
            # Just after the sample at that time, however NEURON's clock has rounded.
            connection.event(time + 1e-7)
    rows = [[reference[0] for reference in references]]
    for level in job["levels"]:
        clamp.amp1 = level
        for _ in range(job["samples"]):
            h.sample()
            rows.append([reference[0] for reference in references])
    if not all(math.isfinite(value) for row in rows for value in row):
        sys.exit("its results are not finite")
    Path("columns.txt").write_text(
        "\n".join(" ".join(map(repr, column)) for column in zip(*rows, strict=False))
    )


if __name__ == "__main__":
    if sys.argv[1] == "build":
        build(sys.argv[2], sys.argv[3:])
    elif sys.argv[1] == "run":
        run(json.loads(Path("job.json").read_text()))
    else:
        __import__("neuron")
        nrnivmodl()
