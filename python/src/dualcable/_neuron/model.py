"""A model that was imported, and the fit of one from NEURON."""

import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, ClassVar, Generic, Self, TypeVar

from dualcable._attachments import FOLDER
from dualcable._engine import FilePath, Java
from dualcable._errors import InputError, warn
from dualcable._model import Fit, Model, Values
from dualcable._neuron.comparison import NeuronComparison
from dualcable._neuron.write_back import LiveCell
from dualcable._source import Source
from dualcable._toml import to_toml


@dataclass(frozen=True)
class Origin:
    """What an import leaves beside the model."""

    left_out: tuple[str, ...]
    omitted: tuple[str, ...]
    notes: tuple[str, ...]
    horizon: float
    """The time in ms at which the inputs that were recorded in NEURON end."""


@dataclass(frozen=True)
class NeuronOrigin(Origin):
    cell: LiveCell
    comparison: NeuronComparison | None


Kept = TypeVar("Kept", bound=Origin)


class ImportedModel(Model, Generic[Kept]):
    """A model that was made from another simulator's."""

    _simulator: ClassVar[str]

    def __init__(self, source: Source, origin: Kept, mechanisms: Java = None) -> None:
        super().__init__(source, mechanisms)
        self._origin = origin

    def __repr__(self) -> str:
        return f"<Model from {self._simulator}: {self.parameters}>"

    @property
    def omitted(self) -> tuple[str, ...]:
        """What the model lacks, or has right only at the imported values. Each was a warning."""
        return self._origin.omitted

    @property
    def left_out(self) -> tuple[str, ...]:
        """The part of `omitted` that could act on the cells. With any, the model does not agree."""
        return self._origin.left_out

    @property
    def notes(self) -> tuple[str, ...]:
        """What was carried in another form."""
        return self._origin.notes

    def with_values(self, values: Values) -> Self:
        changed = replace(self._source, values={**self._source.values, **values})
        return self._like(changed)

    def _with_tables(self, tables: Mapping[str, Any]) -> Self:
        return self._like(super()._with_tables(tables)._source)

    def _like(self, source: Source) -> Self:
        other = type(self)(source, self._origin, self._mechanisms)
        if longest_run(other) > max(longest_run(self), self._origin.horizon + 1e-6):
            warn(
                [
                    f"the inputs that were recorded in NEURON end at {self._origin.horizon:g} ms."
                    f' Import it again with run={{"duration": {longest_run(other):g}}}'
                ]
            )
        return other

    def save(self, folder: FilePath) -> Path:
        """Writes model.toml and its mod files, which run without NEURON. Gives the model's path."""
        target = Path(folder).absolute()
        files = {target / _place(name): text for name, text in self._source.attached().items()}
        # The folder may well be the one that the model was compiled from.
        for file in [each for each in files if each.suffix == ".mod" and each.exists()]:
            if file.read_text("utf-8", "replace").split() != files.pop(file).split():
                raise InputError(f"{file} exists and has other text; choose another folder")
        verdict = str(getattr(self, "comparison", None) or "")
        remarks = [f"Imported from {self._simulator}", *self.omitted, *self.notes, verdict]
        heading = "".join(f"# {line}\n" for each in remarks for line in each.splitlines())
        files[target / "model.toml"] = heading + to_toml(self._moved(self._keys(), "", target))
        for file, text in files.items():
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(text, "utf-8")
        return target / "model.toml"

    def _keys(self) -> dict[str, Any]:
        """With the values that were given since."""
        keys = tomllib.loads(self._source.text or "")
        for name, given in self._source.values.items():
            table = next((t for t in ("parameters", "constants") if name in keys.get(t, {})), "run")
            key = name.removeprefix("run.")
            old = keys[table].get(key)
            value = (
                {"true": True, "false": False}.get(given, given)
                if isinstance(given, str)
                else given
            )
            keys[table][key] = {**old, "value": value} if isinstance(old, dict) else value
        return keys

    def _moved(self, value: Any, key: str, target: Path) -> Any:
        """With paths that hold from the target folder."""
        if isinstance(value, dict):
            return {inner: self._moved(each, inner, target) for inner, each in value.items()}
        if isinstance(value, list):
            return [self._moved(each, key, target) for each in value]
        if key not in ("file", "mod_files") or not isinstance(value, str):
            return value
        if value.startswith(FOLDER):
            return _place(value.removeprefix(FOLDER))
        path = self._source.folder / value
        return (
            Path(os.path.relpath(path, target)) if path.drive == target.drive else path
        ).as_posix()


class NeuronModel(ImportedModel[NeuronOrigin]):
    """What `from_neuron` gives. Pickled, it becomes a plain `Model`."""

    _simulator = "NEURON"

    @property
    def comparison(self) -> NeuronComparison | None:
        """The runs beside NEURON when it was imported, unless that was turned off."""
        return self._origin.comparison

    def fit(self, **options: Any) -> "NeuronFit":
        """As `Model.fit`, with a result that can go back to NEURON."""
        return NeuronFit(**vars(super().fit(**options)))

    def apply_to_neuron(self) -> None:
        """Writes the parameters' present values into the live cell."""
        self._origin.cell.apply(self.parameters)


@dataclass(frozen=True, eq=False)
class NeuronFit(Fit):
    """A finished fit of a model from NEURON."""

    model: NeuronModel = field(repr=False)

    def apply_to_neuron(self) -> None:
        """Writes the fitted values into the live cell."""
        self.model.apply_to_neuron()

    def save(self, folder: FilePath) -> None:
        """Writes what any fit does, and the fitted values as the script fitted_neuron.py."""
        super().save(folder)
        script = self.model._origin.cell.script(self.model.parameters)
        (Path(folder) / "fitted_neuron.py").write_text(script, "utf-8")


def longest_run(model: Model) -> float:
    """In ms."""
    return max(float(each.settings().duration()) for each in model._file.sweeps())


def _place(attachment: str) -> str:
    return f"{'mod' if attachment.endswith('.mod') else 'data'}/{attachment}"
