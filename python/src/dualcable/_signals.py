"""Keeps the JVM's signal handlers whole beside NEURON.

The JVM uses SIGSEGV in its ordinary work. NEURON swaps that handler out whenever it runs hoc, and
puts it back without the flag that makes the system tell it the faulting address.
"""

import ctypes
import signal
import sys

# More than any system's struct sigaction, which is only copied here.
ACTION_BYTES = 512

_actions: dict[int, "ctypes.Array[ctypes.c_char]"] = {}


def remember() -> None:
    """To be called when the JVM has just started."""
    if sys.platform != "win32":
        for number in (signal.SIGSEGV, signal.SIGBUS, signal.SIGFPE):
            action = ctypes.create_string_buffer(ACTION_BYTES)
            if ctypes.CDLL(None).sigaction(int(number), None, action) == 0:
                _actions[int(number)] = action


def restore() -> None:
    """To be called before Java runs."""
    for number, action in _actions.items() if "neuron" in sys.modules else ():
        ctypes.CDLL(None).sigaction(number, action, None)
