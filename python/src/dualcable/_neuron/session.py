"""The user's NEURON, and how to work in it without disturbing it."""

import ctypes
import gc
import io
import os
import pickle
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any, TypeAlias, TypeVar

from dualcable._errors import Error, InputError

T = TypeVar("T")
Hoc: TypeAlias = Any
"""A section, segment, point process or other object of NEURON's."""


def hoc() -> Hoc:
    """NEURON's interpreter, `h`."""
    try:
        from neuron import h
    except ImportError:
        raise InputError("this needs NEURON: pip install 'dualcable[neuron]'") from None
    return h


def variable(name: str, otherwise: float) -> float:
    """One of the standard run system's variables, which exist once stdrun.hoc is loaded."""
    h = hoc()
    return float(getattr(h, name)) if h.name_declared(name) else otherwise


@contextmanager
def changed(name: str, value: float) -> Iterator[None]:
    """A variable of hoc with another value, for a while."""
    h = hoc()
    before = getattr(h, name)
    setattr(h, name, value)
    try:
        yield
    finally:
        setattr(h, name, before)


@contextmanager
def fixed_steps(dt: float) -> Iterator[None]:
    solver = hoc().CVode()
    was_active = solver.active()
    with changed("dt", dt):
        solver.active(0)
        try:
            yield
        finally:
            solver.active(was_active)


def own_dt() -> float:
    """Under CVODE, dt is only the last step that happened to be taken."""
    return 0.025 if hoc().CVode().active() else float(hoc().dt)


def advance(until: float) -> None:
    h = hoc()
    for _ in range(round((until - h.t) / h.dt)):
        h.fadvance()


@contextmanager
def watching(
    *,
    currents: Callable[[], object] | None = None,
    step: Callable[[float], object] | None = None,
) -> Iterator[None]:
    """Calls back after a step's currents, and with each step's length."""
    if not (currents or step):
        yield
        return
    from neuron import nonvint_block_supervisor as supervisor

    calls: list[object] = [
        None,
        None,
        None if currents is None else lambda _: currents(),
        None,
        step,
        *[None] * 6,
    ]
    context = hoc().ParallelContext()
    threads = context.nthread()
    if threads > 1:
        context.nthread(1)
    supervisor.register(calls)
    try:
        yield
    finally:
        supervisor.unregister(calls)
        if threads > 1:
            context.nthread(threads)


def event_queue() -> str:
    """What NEURON prints of it, partly through Python and partly through C."""
    flush = (ctypes.CDLL("ucrtbase") if os.name == "nt" else ctypes.CDLL(None)).fflush
    with tempfile.TemporaryFile() as caught, open(os.dup(1), "wb") as original:
        flush(None)
        os.dup2(caught.fileno(), 1)
        try:
            with redirect_stdout(io.StringIO()) as listing:
                hoc().CVode().print_event_queue()
            flush(None)
        finally:
            os.dup2(original.fileno(), 1)
        caught.seek(0)
        return f"{listing.getvalue()}\n{caught.read().decode(errors='replace')}"


def can_copy() -> bool:
    """Whether `in_a_copy` really has one. NEURON's worker threads would not be in it."""
    return hasattr(os, "fork") and hoc().ParallelContext().nthread() == 1


def in_a_copy(work: Callable[[], T]) -> T:
    """Does the work in a fork, so that states, recordings and random streams stay as they are."""
    if not can_copy():
        return work()
    sys.stdout.flush()
    sys.stderr.flush()
    source, sink = os.pipe()
    with warnings.catch_warnings():
        # Python and JAX warn of other threads, but the copy only calls NEURON.
        warnings.simplefilter("ignore")
        child = os.fork()
    if child == 0:
        os.close(source)
        _report(work, sink)
    os.close(sink)
    try:
        with os.fdopen(source, "rb") as pipe:
            report = pipe.read()
    finally:
        os.kill(child, 9)
        os.waitpid(child, 0)
    if not report:
        raise Error("NEURON stopped while the cell was read or run")
    outcome: T | Exception = pickle.loads(report)
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _report(work: Callable[[], object], sink: int) -> None:
    try:
        # Collecting a Java object would call the JVM, whose threads are not in the copy.
        gc.disable()
        # What the model prints when it runs is of no use twice.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        try:
            outcome = work()
        except Exception as fault:
            outcome = fault
        with os.fdopen(sink, "wb") as pipe:
            pipe.write(pickle.dumps(outcome))
    finally:
        os._exit(0)
