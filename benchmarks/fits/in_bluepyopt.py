"""Prints the sum of |z| that an example's own evaluator gives a fit's values, in NEURON.

Run it in a copy of the example's folder, with its mechanisms compiled, and give it result.json.
"""

import importlib
import json
import re
import sys
from pathlib import Path
from typing import Any

_REGIONS = {"apic": "apical", "axon": "axonal", "soma": "somatic"}


def _layer5(values: dict[str, float]) -> tuple[Any, dict[str, float]]:
    """Its names are as gImbar_Im.apical, where the model file has gImbar_apic."""
    sys.path.insert(0, ".")
    evaluator = importlib.import_module("l5pc_evaluator").create()
    theirs = {}
    for name, value in values.items():
        stem, region = name.rsplit("_", 1)
        (match,) = (
            n for n in evaluator.param_names if re.fullmatch(rf"{stem}_.*\.{_REGIONS[region]}", n)
        )
        theirs[match] = value
    return evaluator, theirs


def _thalamus(values: dict[str, float]) -> tuple[Any, dict[str, float]]:
    sys.path.insert(0, "CellEvalSetup")
    evaluator = importlib.import_module("evaluator").create("cAD_ltb")
    # The example passes a flag where BluePyOpt now takes these settings.
    for objective in evaluator.fitness_calculator.objectives:
        for feature in objective.features:
            feature.string_settings = None
    return evaluator, {name.replace("__", "."): value for name, value in values.items()}


if __name__ == "__main__":
    fitted = json.loads(Path(sys.argv[1]).read_text())["parameters"]
    example = _layer5 if Path("l5pc_evaluator.py").exists() else _thalamus
    judge, named = example({name: each["value"] for name, each in fitted.items()})
    print(sum(judge.evaluate_with_dicts(named).values()))
