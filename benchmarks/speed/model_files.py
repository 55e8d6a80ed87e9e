"""Writes the model files that the benchmarks derive or generate."""

import json
import re
from pathlib import Path

COMPARTMENTS_PER_BRANCH = 11
SPEED_TREE_BRANCHES = 93

_TAIL = """
[[stimulus]]
kind = "step"
at = "{soma}(0.5)"
start = 0
duration = {duration}
amplitude = 0.5

[probes]
soma = "{soma}(0.5).v"

[run]
duration = {duration}
dt = 0.025
sample_interval = 1
"""


def shortened(source: Path, duration: float, folder: Path) -> Path:
    """The same model with another duration, in ms."""
    head, run = source.read_text().split("[run]\n")
    text = head + "[run]\n" + re.sub(r"(?m)^duration = .*", f"duration = {duration}", run, count=1)
    text = re.sub(
        r'\b(morphology|file) = "([^"]+)"',
        lambda m: f"{m[1]} = {json.dumps(str((source.parent / m[2]).resolve()))}",
        text,
    )
    return _write(folder / f"{source.parent.name}-{duration}.toml", text)


def tree(branches: int, parameters: int, duration: float, folder: Path) -> Path:
    """A binary tree like speed-tree. Beside ra and cm, each region has two conductances."""
    regions = (parameters - 2) // 2
    # A region is made of whole sections, so many regions need one section to a compartment.
    pieces = 1 if regions <= branches else COMPARTMENTS_PER_BRANCH
    lines = ["format = 1", "[parameters]", "ra = 100.0", "cm = 1.0"]
    for i in range(regions):
        lines += [f"gna{i} = 0.12", f"gk{i} = 0.036"]
    lines += ["[[cell]]", 'cm = "cm"', 'ra = "ra"', "v_init = -65", "sections = ["]
    for i in range(branches * pieces):
        above = i - 1 if i % pieces else ((i // pieces - 1) // 2 + 1) * pieces - 1
        parent = f', parent = "s{above}"' if i else ""
        lines.append(
            f'{{ name = "s{i}"{parent}, region = "r{i * regions // (branches * pieces)}",'
            f" length = {200 / pieces}, diameter = 2,"
            f" compartments = {COMPARTMENTS_PER_BRANCH // pieces} }},"
        )
    lines += ["]", "paint = ["]
    for i in range(regions):
        lines.append(
            f'{{ region = "r{i}", mechanism = "hh", gnabar = "gna{i}", gkbar = "gk{i}" }},'
        )
    lines += ["]", _TAIL.format(soma=f"s{pieces // 2}", duration=duration)]
    return _write(folder / f"tree-{branches}-{parameters}-{duration}.toml", "\n".join(lines))


def swept(tree: Path, count: int) -> Path:
    """A tree with so many sweeps of its stimulus."""
    text = tree.read_text().replace("amplitude = 0.5", 'amplitude = "drive"')
    text += "[constants]\ndrive = 0.5\n"
    text += f"[[sweep]]\ngrid.drive = {{ from = 0.4, to = 0.6, count = {count} }}\n"
    return _write(tree.with_stem(f"{tree.stem}-swept"), text)


def one_compartment(duration: float, folder: Path) -> Path:
    """A Hodgkin-Huxley soma that fires steadily."""
    head = """format = 1
[parameters]
gna = 0.12
[[cell]]
cm = 1
ra = 100
v_init = -65
sections = [{ name = "soma", length = 40, diameter = 40 }]
paint = [{ region = "all", mechanism = "hh", gnabar = "gna" }]
"""
    return _write(folder / "soma.toml", head + _TAIL.format(soma="soma", duration=duration))


def _write(path: Path, text: str) -> Path:
    path.write_text(text)
    return path
