"""Somas that are driven by steps, and each excited by ten others. Both simulators build this."""

import random
from dataclasses import dataclass

INPUTS = 10
DT = 0.025
SIZE = 20.0
"""The length and diameter of a soma, um."""
PARAMETERS = {
    "gna": 0.12,
    "gk": 0.036,
    "gl": 0.0003,
    "el": -54.3,
    "weight": 0.0003,
    "tau": 2.0,
    "delay": 2.01,
    "drive": 0.12,
}


@dataclass(frozen=True)
class Soma:
    start: float
    gain: float
    """Its step's amplitude, as a share of `drive`."""
    sources: list[int]


def somas(count: int) -> list[Soma]:
    draw = random.Random(1)
    return [
        Soma(
            round(draw.uniform(0, 15), 3),
            round(draw.uniform(0.8, 1.2), 3),
            [(own + 1 + other) % count for other in draw.sample(range(count - 1), INPUTS)],
        )
        for own in range(count)
    ]


def model_text(count: int, duration: float, steps: str) -> str:
    """`steps` are further lines of [run]."""
    lines = ["format = 2", "[parameters]", *(f"{n} = {v}" for n, v in PARAMETERS.items())]
    lines += [
        f"[[cell]]\nname = 'c'\ncount = {count}",
        f"sections = [{{ name = 'soma', length = {SIZE}, diameter = {SIZE} }}]",
        "[[cell.paint]]\nregion = 'all'\nmechanism = 'hh'",
        "gnabar = 'gna'\ngkbar = 'gk'\ngl = 'gl'\nel = 'el'",
    ]
    for own, soma in enumerate(somas(count)):
        at = f"'c[{own}].soma(0.5)'"
        lines.append(f"[[stimulus]]\nkind = 'step'\nat = {at}\nstart = {soma.start}")
        lines.append(f"duration = {2 * duration}\namplitude = '{soma.gain} * drive'")
        for source in soma.sources:
            lines.append(f"[[synapse]]\nfrom = 'c[{source}].soma(0.5)'\nto = {at}")
            lines.append("mechanism = 'expsyn'\ntau = 'tau'\nweight = 'weight'\ndelay = 'delay'")
    lines += ["[probes]\nv = 'c[0].soma(0.5).v'", f"[run]\nduration = {duration}", steps]
    return "\n".join([*lines, "sample_interval = 0.1\n"])
