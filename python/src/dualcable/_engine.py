"""Calls into Java, so that errors arrive as Python's and Ctrl-C is heard."""

import os
import threading
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Future, wait
from functools import cache
from typing import Any, TypeAlias, TypeVar

import jpype
import numpy as np
from numpy.typing import NDArray

from dualcable._errors import DivergenceError, Error, InputError
from dualcable._jvm import engine_loader

T = TypeVar("T")
Array: TypeAlias = NDArray[np.float64]
FilePath: TypeAlias = str | os.PathLike[str]
Java: TypeAlias = Any

# Windows delivers Ctrl-C only between waits.
POLL_SECONDS = 0.1
# For interrupted work to stop and write its checkpoint. What takes longer ends in the background.
GRACE_SECONDS = 2.0


def java(name: str) -> Java:
    """A class under org.dualcable."""
    return _java_class("org.dualcable." + name)


@cache
def _java_class(name: str) -> Java:
    return jpype.JClass(name, loader=engine_loader())


def _of_jdk(name: str) -> Java:
    """A class of Java's own. An argument may be the first thing that needs the JVM."""
    engine_loader()
    return jpype.JClass(name)


def bridge() -> Java:
    return java("cli.PythonBridge")


def java_path(path: FilePath) -> Java:
    """Absolute, since the JVM does not follow os.chdir."""
    return _of_jdk("java.io.File")(os.path.join(os.getcwd(), path)).toPath()


def java_list(items: Iterable[object]) -> Java:
    return _of_jdk("java.util.ArrayList")(list(items))


def array(doubles: Java) -> Array:
    return np.array(doubles, dtype=np.float64)


def names(strings: Java) -> tuple[str, ...]:
    return tuple(str(string) for string in strings)


def numbers(java_map: Java) -> dict[str, float]:
    return {str(entry.getKey()): float(entry.getValue()) for entry in java_map.entrySet()}


def configured(options: Java, given: Mapping[str, object]) -> Java:
    """Options of the engine, after each of their methods whose argument is not None."""
    for method, value in given.items():
        options = options if value is None else getattr(options, method)(value)
    return options


def thread_count(threads: int | None) -> int:
    if threads is None:
        return int(_of_jdk("java.lang.Runtime").getRuntime().availableProcessors())
    if threads < 1:
        raise InputError(f"threads must be 1 or more, not {threads}")
    return threads


def call(work: Callable[[], T], file: Java = None) -> T:
    """Does the work on another thread, as Python handles no signal while it is inside Java.

    `file` is the model file in which to locate the solver's errors.
    """
    engine_loader()
    job = _Job(work, file)
    worker = threading.Thread(target=job.run, name="dualcable", daemon=True)
    try:
        worker.start()
        while not wait([job.outcome], POLL_SECONDS).done:
            pass
    except BaseException:
        job.interrupt()
        raise
    finally:
        # A thread that is still leaving Java when Python exits aborts the process.
        if job.outcome.done() and worker.is_alive():
            worker.join()
    result: T = job.outcome.result()
    return result


class _Job:
    def __init__(self, work: Callable[[], Any], file: Java) -> None:
        self.outcome: Future[Any] = Future()
        self._work = work
        self._file = file
        self._thread: Java = None

    def run(self) -> None:
        threads = jpype.JClass("java.lang.Thread")
        self._thread = threads.currentThread()
        self._thread.setContextClassLoader(engine_loader())
        if self.outcome.set_running_or_notify_cancel():
            try:
                self.outcome.set_result(self._translated())
            except BaseException as fault:
                self.outcome.set_exception(fault)
        threads.detach()

    def interrupt(self) -> None:
        if not self.outcome.cancel():
            self._thread.interrupt()
            wait([self.outcome], GRACE_SECONDS)

    def _translated(self) -> Any:
        try:
            return self._work()
        except jpype.JException as fault:
            if self._file is not None and isinstance(fault, java("solver.ModelException")):
                raise _translate(self._file.locate(fault)) from None
            raise _translate(fault) from None


def _translate(fault: Java) -> Exception:
    if isinstance(fault, jpype.JClass("java.lang.OutOfMemoryError")):
        return MemoryError(
            "out of memory; allow more with, for instance, DUALCABLE_JAVA_OPTS=-Xmx16g"
        )
    kinds: dict[str, type[Exception]] = {
        "org.dualcable.formats.InputException": InputError,
        "org.dualcable.tuning.fit.CheckpointException": InputError,
        "org.dualcable.solver.DivergenceException": DivergenceError,
        "java.lang.IllegalArgumentException": InputError,
        "java.io.UncheckedIOException": OSError,
    }
    for name, kind in kinds.items():
        if isinstance(fault, _java_class(name)):
            return kind(str(fault.getMessage()))
    error = Error(f"a fault in dualcable or in a mechanism: {fault.toString()}")
    error.add_note(str(fault.stacktrace()))
    return error
