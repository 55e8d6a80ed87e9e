"""Simulates neurons with sensitivities to their parameters, and fits them to data.

Times are in ms, voltages in mV and currents in nA. The engine runs on a JVM, which starts on
first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dualcable._api import *  # noqa: F403
    from dualcable._api import __all__ as __all__
    from dualcable._api import __version__ as __version__
else:
    # Loaded on first use, since the command passes through here and needs no NumPy or JPype.
    def __getattr__(name: str) -> object:
        api = import_module("dualcable._api")
        if name not in (*api.__all__, "__all__", "__version__"):
            raise AttributeError(f"module 'dualcable' has no attribute {name!r}")
        return getattr(api, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *import_module("dualcable._api").__all__})
