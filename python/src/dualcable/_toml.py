"""Writes a dict as a model file.

TOML libraries move a table's plain values ahead of its tables, which would reorder parameters.
"""

import json
import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from dualcable._errors import InputError

# The engine's limit. It also stops a dict that contains itself.
DEEPEST = 32


def to_toml(model: Mapping[str, Any]) -> str:
    """One line for each key of a section, so that a line in a message means something."""
    top: list[str] = []
    sections: list[str] = []
    for name, value in model.items():
        if isinstance(value, Mapping):
            sections += ["", f"[{_key(name)}]", *_entries(value, (name,))]
        elif _holds_tables(value):
            for table in value:
                sections += ["", f"[[{_key(name)}]]", *_entries(table, (name,))]
        else:
            top += _entries({name: value}, ())
    return "\n".join([*top, *sections, ""])


def _holds_tables(value: Any) -> bool:
    is_list = isinstance(value, list | tuple) and len(value) > 0
    return is_list and all(isinstance(each, Mapping) for each in value)


def _entries(table: Mapping[str, Any], place: tuple[str, ...]) -> list[str]:
    return [f"{_key(key)} = {_value(value, (*place, key))}" for key, value in table.items()]


def _key(key: object) -> str:
    if not isinstance(key, str):
        raise InputError(f"a model's keys are strings, and {key!r} is not")
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _quoted(key)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _value(value: Any, place: tuple[str, ...]) -> str:
    if len(place) > DEEPEST:
        raise InputError(f"{place[0]}: nested more than {DEEPEST} levels deep")
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, bool | int | float):
        return repr(value).lower()
    if isinstance(value, str | os.PathLike):
        return _quoted(os.fspath(value))
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_entries(value, place)) + " }"
    if isinstance(value, list | tuple | range):
        items = [_value(each, (*place, str(i))) for i, each in enumerate(value)]
        if _holds_tables(value):
            return "[\n  " + ",\n  ".join(items) + "\n]"
        return "[" + ", ".join(items) + "]"
    raise InputError(f"{'.'.join(place)}: a model cannot hold {value!r}")
