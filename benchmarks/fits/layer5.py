"""The layer 5 cell's fit on the catalogue's channels, whole and with its dendrites as cylinders."""

import re
from pathlib import Path

from speed.layer5.cell import with_catalogue_channels

_CYLINDERS = """sections = [
  { name = "soma", length = 20, diameter = 20 },
  { name = "dend", parent = "soma(0)", length = 250, diameter = 9, compartments = 1 },
  { name = "apic", parent = "soma(0.5)", length = 1000, diameter = 4.5, compartments = 7 },
"""


def whole(reference: Path) -> str:
    return with_catalogue_channels(reference / "l5pc" / "fit.toml")


def reduced(reference: Path) -> str:
    """The same bounds and features on 11 compartments, which costs a fraction as much."""
    text = re.sub(r"(?s)morphology = .*?sections = \[\n", _CYLINDERS, whole(reference))
    return text.replace("apic[46](0.7594)", "apic(0.66)").replace("apic[48](0.8573)", "apic(0.8)")
