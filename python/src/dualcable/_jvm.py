"""Starts the JVM."""

import os
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import jpype
import jpype.config

from dualcable._class_archive import for_package
from dualcable._errors import JavaError
from dualcable._java import ADVICE, FLAGS, find_java, jars, main_jar, require_recent, user_options
from dualcable._signals import remember, restore

# -Xrs leaves Ctrl-C and the other signals to Python.
EMBEDDING_FLAGS = ("-Xrs", "--enable-native-access=ALL-UNNAMED")
LIBRARIES = ("lib/server/libjvm.so", "lib/server/libjvm.dylib", "bin/server/jvm.dll")

_lock = threading.Lock()
_owner: int | None = None
_loader: Any = None


def engine_loader() -> Any:
    """The class loader of the engine's jars. It starts the JVM, unless one is running."""
    global _loader, _owner
    with _lock:
        if _owner is None:
            _loader = _start()
            _owner = os.getpid()
            remember()
    if is_forked():
        raise JavaError("a JVM does not survive a fork; use threads, or the 'spawn' start method")
    restore()
    return _loader


def is_forked() -> bool:
    """Whether the JVM was started in another process, of which this one is a copy."""
    return _owner not in (None, os.getpid())


def _start() -> Any:
    ours = jars()
    if jpype.isJVMStarted():
        running = jpype.JClass("java.lang.System").getProperty("java.specification.version")
        require_recent("the running JVM", str(running))
    else:
        _launch()
    # Users' mechanisms are compiled against this property.
    system = jpype.JClass("java.lang.System")
    known = str(system.getProperty("java.class.path")).split(os.pathsep)
    system.setProperty("java.class.path", os.pathsep.join(dict.fromkeys([*ours, *known])))
    # A loader of our own keeps the jars apart from those of JPype's other users.
    urls = [jpype.JClass("java.io.File")(jar).toURI().toURL() for jar in ours]
    platform = jpype.JClass("java.lang.ClassLoader").getPlatformClassLoader()
    return jpype.JClass("java.net.URLClassLoader")(urls, platform)


def _launch() -> None:
    java, home = find_java()
    library = next((home / name for name in LIBRARIES if (home / name).is_file()), None)
    if library is None:
        raise JavaError(f"{home} has no JVM library; {ADVICE}")
    archive = for_package([java, *FLAGS], home, main_jar())
    try:
        with _without_incubator_notice():
            flags = [*FLAGS, *EMBEDDING_FLAGS, *archive, *user_options()]
            jpype.startJVM(*flags, jvmpath=str(library))
    except (OSError, RuntimeError) as fault:
        raise JavaError(f"{library} could not be started: {fault}") from fault
    # The JVM waits at exit for the thread that made it, which need not be Python's main one.
    threads = jpype.JClass("java.lang.Thread")
    threads.detach()
    threads.attachAsDaemon()
    if hasattr(os, "register_at_fork"):
        # A child has none of the threads that the JVM's shutdown waits for.
        os.register_at_fork(after_in_child=lambda: setattr(jpype.config, "onexit", False))


@contextmanager
def _without_incubator_notice() -> Iterator[None]:
    """No flag turns the notice off, so it is filtered from the standard error stream."""
    if sys.__stderr__ is None:
        yield
        return
    with tempfile.TemporaryFile() as caught, open(os.dup(2), "wb") as original:
        os.dup2(caught.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(original.fileno(), 2)
            caught.seek(0)
            original.writelines(line for line in caught if b"incubator modules" not in line)
