"""The ways to a model."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from dualcable._attachments import Attachments, attach_sweeps, detach
from dualcable._engine import FilePath, bridge, call, java_list, java_path, names
from dualcable._errors import InputError, warn
from dualcable._model import Model, Values
from dualcable._recording import OPTIONS, Sweep
from dualcable._source import Source
from dualcable._toml import to_toml


def load(
    model: FilePath | Mapping[str, Any],
    values: Values | None = None,
    *,
    mechanisms: FilePath | Sequence[FilePath] = (),
    recording: FilePath | Sweep | Sequence[Sweep] | None = None,
    folder: FilePath | None = None,
) -> Model:
    """Reads a model file, or a dict with the same keys.

    `values` replace those of parameters, constants and keys such as "run.dt". `mechanisms` are
    .java or .jar files, whose code is run. `recording`, a path or Sweeps, replaces the file of
    the model's one [[recording]]. A dict's paths are relative to `folder`, by default the current
    one. In place of paths it may have NMODL text in "mod_files", the arrays "t" and "values" in a
    target, and Sweeps as a recording's "data".
    """
    texts: dict[str, str] = {}
    if isinstance(model, Mapping):
        path, base = None, Path(folder or "").absolute()
        text = to_toml({"format": 1, **detach(model, texts)})
    elif folder is None:
        path = Path(model).absolute()
        text, base = None, path.parent
    else:
        raise InputError("folder is for a dict; a file's paths are relative to the file")
    own = [mechanisms] if isinstance(mechanisms, str | os.PathLike) else mechanisms
    data: Path | str | None = None
    if isinstance(recording, str | os.PathLike):
        data = Path(recording).absolute()
    elif recording is not None:
        data = attach_sweeps(recording, texts)
    source = Source(
        folder=base,
        path=path,
        text=text,
        values=dict(values or {}),
        mechanisms=tuple(Path(each).absolute() for each in own),
        recording=data,
        attachments=Attachments(texts) if texts else None,
    )
    loaded = Model(source)
    warn(names(loaded._file.warnings()))
    return loaded


def built_in_cell(
    recording: FilePath | Sweep | Sequence[Sweep], values: Values | None = None, **options: Any
) -> Model:
    """The model that `dualcable fit RECORDING` fits: call its `fit`.

    It is a small cell whose start is read off the recording, with the even sweeps as its targets
    and the odd ones held out. A folder stands for the files in it. `options` are those of
    `read_recording`, but for `sweeps`.
    """
    if unknown := options.keys() - OPTIONS:
        raise InputError(f"{', '.join(sorted(unknown))}: the options are {', '.join(OPTIONS)}")
    attachments, attached = None, None
    if isinstance(recording, str | os.PathLike):
        path = Path(recording).absolute()
    else:
        texts: dict[str, str] = {}
        attached = attach_sweeps(recording, texts)
        attachments = Attachments(texts)
        path = Path(attachments.placed(attached))
    flags = [_flag(key, value) for key, value in options.items() if value is not None]
    left_out = java_list([])
    text = call(lambda: str(bridge().builtInCell(java_path(path), java_list(flags), left_out)))
    model = Model(Source(path.parent, None, text, dict(values or {}), (), attached, attachments))
    warn([*names(left_out), *names(model._file.warnings())])
    return model


def _flag(key: str, value: Any) -> str:
    spelled = Path(value).absolute() if key == "stimulus_file" else value
    return f"--{key.replace('_', '-')}={spelled}"
