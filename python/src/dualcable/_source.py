"""What a model is read from."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from dualcable._attachments import Attachments
from dualcable._engine import Java, bridge, java, java_list, java_path
from dualcable._errors import InputError


@dataclass(frozen=True)
class Source:
    """Enough to read a model again, with other values or in another process. Paths are absolute."""

    folder: Path
    path: Path | None
    text: str | None
    values: Mapping[str, float | str]
    mechanisms: tuple[Path, ...]
    recording: Path | str | None
    """A string names an attachment."""
    attachments: Attachments | None = None

    def load_mechanisms(self) -> Java:
        files = java_list(map(java_path, self.mechanisms))
        return bridge().mechanisms(files) if self.mechanisms else files

    def read(self, mechanisms: Java) -> Java:
        """The engine's ModelFile."""
        options = java("formats.model.ModelOptions").defaults().withMechanisms(mechanisms)
        for name, value in self.values.items():
            options = options.withValue(name, _spelled(name, value))
        if self.recording is not None:
            options = options.withRecording(java_path(self._placed(str(self.recording))))
        files = java("formats.model.ModelFile")
        if self.path is not None and (self.text is None or self._file_is_unchanged()):
            return files.read(java_path(self.path), options)
        return files.parse(self._placed(self.text or ""), java_path(self.folder), options)

    def quote_line(self, error: InputError) -> None:
        """Adds the line that a message points at, where no file has it."""
        found = re.search(r"\(model\):(\d+): ", str(error))
        if found and self.text is not None:
            number = int(found[1])
            for line in self.text.split("\n")[number - 1 : number]:
                error.add_note(f"line {number}: {line.strip()[:200]}")

    def attached(self) -> dict[str, str]:
        return {} if self.attachments is None else dict(self.attachments.texts)

    def _placed(self, text: str) -> str:
        return text if self.attachments is None else self.attachments.placed(text)

    def _file_is_unchanged(self) -> bool:
        """If so, messages can name it. A later edit must not reach a model that was loaded."""
        with suppress(OSError, UnicodeError):
            return self.path is not None and self.path.read_text("utf-8-sig") == self.text
        return False


def as_numbers(values: Mapping[str, float | str]) -> dict[str, float] | None:
    """The values, unless one is a string, which only the engine can read."""
    if any(isinstance(value, str) for value in values.values()):
        return None
    return {name: float(_spelled(name, value)) for name, value in values.items()}


def _spelled(name: str, value: float | str) -> str:
    if isinstance(value, str):
        return value
    try:
        # A seed may have more digits than a float.
        return repr(int(value) if isinstance(value, int | np.integer) else float(value))
    except TypeError:
        raise InputError(f"{name}: expected a number or a string, not {value!r}") from None
