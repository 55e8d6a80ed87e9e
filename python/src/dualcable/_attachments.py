"""Arrays and NMODL text, as the files that the engine reads."""

import csv
import io
import re
import tempfile
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from dualcable._engine import Array
from dualcable._errors import InputError
from dualcable._recording import Sweep, samples

# Stands for the attachments' folder in a model's text, since that differs between processes.
FOLDER = "<in memory>/"


class Attachments:
    """Text by file name. The files last as long as this does, and it can be pickled."""

    def __init__(self, texts: Mapping[str, str]) -> None:
        self.texts = dict(texts)
        self._temporary = tempfile.TemporaryDirectory(prefix="dualcable-")
        self.folder = Path(self._temporary.name).resolve()
        self._write(self.folder)

    def __reduce__(self) -> tuple[type["Attachments"], tuple[dict[str, str]]]:
        return Attachments, (self.texts,)

    def placed(self, text: str) -> str:
        return text.replace(FOLDER, self.folder.as_posix() + "/")

    def moved(self, text: str) -> str:
        """A model's text, with the paths of these files as `save` leaves them."""
        return re.sub(rf"""(?<=["'])[^"'\n]*{self.folder.name}/""", "data/", text)

    def save(self, folder: Path) -> None:
        (folder / "data").mkdir(parents=True, exist_ok=True)
        self._write(folder / "data")

    def _write(self, folder: Path) -> None:
        for name, text in self.texts.items():
            (folder / name).write_text(text, "utf-8")


def detach(model: Mapping[str, Any], texts: dict[str, str]) -> dict[str, Any]:
    """The model with paths in place of its arrays and NMODL text, which are added to `texts`."""
    result = dict(model)
    if "mod_files" in model:
        result["mod_files"] = [_mod_file(each, texts) for each in _listed(model["mod_files"])]
    if "recording" in model:
        result["recording"] = [_recording(each, texts) for each in _listed(model["recording"])]
    for key in filter(model.__contains__, ["stimulus", "sweep", "curve"]):
        result[key] = [_sweep(each, texts) for each in _listed(model[key])]
    if "patch" in model:
        result["patch"] = _sweep(model["patch"], texts)
    return result


def attach_sweeps(sweeps: Sweep | Sequence[Sweep], texts: dict[str, str]) -> str:
    """Writes sweeps as one table, in which each response and stimulus has its own times."""
    given = _listed(sweeps)
    if not given or not all(isinstance(each, Sweep) for each in given):
        raise InputError("a recording's data are one or more Sweeps; see Sweep.from_arrays")
    if len({(each.voltage_clamp, each.stimulus is None) for each in given}) > 1:
        raise InputError(
            "the sweeps of one recording must have the same clamp, and all or none a stimulus"
        )
    columns: list[tuple[str, Array]] = []
    for i, each in enumerate(given):
        unit, other = ("nA", "mV") if each.voltage_clamp else ("mV", "nA")
        t, values = samples(each.t, each.values, f"sweep {each.name or i}")
        columns += [("t (ms)", t), (f"{each.name or i} ({unit})", values)]
        if each.stimulus is not None:
            t, values = samples(each.stimulus.t, each.stimulus.values, f"stimulus {i}")
            # Between rows that repeat their times a stimulus is linear, with no guess at jumps.
            columns += [("t (ms)", t.repeat(2)), (f"command ({other})", values.repeat(2))]
    return _attach("recording", ".csv", _table(columns), texts)


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _mod_file(entry: Any, texts: dict[str, str]) -> Any:
    if not (isinstance(entry, str) and re.search(r"\bNEURON\s*\{", entry)):
        return entry
    named = re.search(r"\b(?:SUFFIX|POINT_PROCESS)\s+([A-Za-z_]\w*)", entry)
    return _attach(named[1] if named else "mechanism", ".mod", entry, texts)


def _recording(table: Any, texts: dict[str, str]) -> Any:
    if not (isinstance(table, Mapping) and "data" in table):
        return table
    return _with_file(table, ["data"], attach_sweeps(table["data"], texts))


def _sweep(table: Any, texts: dict[str, str]) -> Any:
    """Any table that may have targets or a command."""
    if not isinstance(table, Mapping):
        return table
    result = dict(table)
    if "targets" in table:
        result["targets"] = [_target(each, texts) for each in _listed(table["targets"])]
    if "command" in table:
        result["command"] = [_segment(each, texts) for each in _listed(table["command"])]
    return result


def _segment(table: Any, texts: dict[str, str]) -> Any:
    if not (isinstance(table, Mapping) and "t" in table):
        return _sweep(table, texts)
    if "values" not in table:
        raise InputError("a sampled command needs both t and values")
    t, values = samples(table["t"], table["values"], "a sampled command")
    path = _attach("command", ".csv", _table([("t (ms)", t), ("command (mV)", values)]), texts)
    return _with_file(table, ["t", "values"], path)


def _target(table: Any, texts: dict[str, str]) -> Any:
    if not (isinstance(table, Mapping) and {"t", "values"} & table.keys()):
        return table
    what = f"the target for {table.get('probe', 'i')}"
    if not {"t", "values"} <= table.keys():
        raise InputError(f"{what} needs both t and values")
    # A family of steps has a row of values for each of its sweeps.
    is_family = _has_rows(table["values"])
    rows = [samples(table["t"], row, what) for row in table["values"]] if is_family else []
    rows = rows or [samples(table["t"], table["values"], what)]
    names = [f"sweep{i + 1}" for i in range(len(rows))] if is_family else ["values"]
    columns = [("t", rows[0][0]), *zip(names, (values for _, values in rows), strict=True)]
    path = _attach("target", ".csv", _table(columns), texts)
    return _with_file(table, ["t", "values"], path)


def _has_rows(values: Any) -> bool:
    return bool(np.iterable(values)) and np.ndim(next(iter(values), 0)) == 1


def _with_file(table: Mapping[str, Any], keys: list[str], path: str) -> dict[str, Any]:
    if "file" in table:
        raise InputError(f"give a file or {' and '.join(keys)}, not both")
    return {key: value for key, value in table.items() if key not in keys} | {"file": path}


def _table(columns: Sequence[tuple[str, Array]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header for header, _ in columns)
    writer.writerows(zip_longest(*(values.tolist() for _, values in columns), fillvalue=""))
    return text.getvalue()


def _attach(stem: str, suffix: str, text: str, texts: dict[str, str]) -> str:
    name, number = stem + suffix, 1
    while name in texts:
        number += 1
        name = f"{stem}-{number}{suffix}"
    texts[name] = text
    return FOLDER + name
