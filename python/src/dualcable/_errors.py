"""What the package raises and warns of. The messages are those of the command line."""

import inspect
import warnings
from collections.abc import Iterable


class Error(Exception):
    """The base of dualcable's errors. Raised itself for a fault in the engine or a mechanism."""


class InputError(Error, ValueError):
    """A model, a file or an argument that cannot be used as it is."""


class DivergenceError(Error, ArithmeticError):
    """A simulation whose numbers stopped being finite."""


class JavaError(Error, RuntimeError):
    """No suitable JVM could be started."""


class InputWarning(UserWarning):
    """Input that was used, but looks doubtful."""


def _is_ours(package: str | None) -> bool:
    return (package or "").partition(".")[0] == __package__


def warn(messages: Iterable[object], category: type[Warning] = InputWarning) -> None:
    """Warns of each, at the first line outside the package."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and _is_ours(frame.f_globals.get("__package__")):
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(str(message), category, stacklevel=level)
