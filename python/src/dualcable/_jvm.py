"""Finds and starts the JVM."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import jpype
import jpype.config

from dualcable._errors import JavaError
from dualcable._signals import remember, restore

OLDEST_JAVA = 17
ADVICE = f"install Java {OLDEST_JAVA} or later, and put it on PATH or set JAVA_HOME"
# The launcher's flags.
FLAGS = (
    "--add-modules=jdk.incubator.vector",
    "-XX:+UseSerialGC",
    "-XX:MaxRAMPercentage=75",
    "-XX:-UsePerfData",
    "-XX:ObjectAlignmentInBytes=32",
    "-Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0",
)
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


def jars() -> list[str]:
    found = sorted(str(jar) for jar in Path(__file__).with_name("jars").glob("*.jar"))
    if not found:
        raise JavaError("this copy of dualcable has no jars; install it with pip")
    return found


def user_options() -> list[str]:
    return os.environ.get("DUALCABLE_JAVA_OPTS", "").split()


def _start() -> Any:
    ours = jars()
    if jpype.isJVMStarted():
        running = jpype.JClass("java.lang.System").getProperty("java.specification.version")
        _require_recent("the running JVM", str(running))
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
    _, home = find_java()
    library = next((home / name for name in LIBRARIES if (home / name).is_file()), None)
    if library is None:
        raise JavaError(f"{home} has no JVM library; {ADVICE}")
    try:
        with _without_incubator_notice():
            jpype.startJVM(*FLAGS, *EMBEDDING_FLAGS, *user_options(), jvmpath=str(library))
    except (OSError, RuntimeError) as fault:
        raise JavaError(f"{library} could not be started: {fault}") from fault
    # The JVM waits at exit for the thread that made it, which need not be Python's main one.
    threads = jpype.JClass("java.lang.Thread")
    threads.detach()
    threads.attachAsDaemon()
    if hasattr(os, "register_at_fork"):
        # A child has none of the threads that the JVM's shutdown waits for.
        os.register_at_fork(after_in_child=lambda: setattr(jpype.config, "onexit", False))


def find_java() -> tuple[str, Path]:
    """The command and its home. It is tried first, as a JVM that cannot start ends its process."""
    options = user_options()
    home = os.environ.get("JAVA_HOME")
    wanted = os.path.join(home, "bin", "java") if home else "java"
    java = shutil.which(wanted)
    if java is None:
        raise JavaError(f"{wanted} was not found; {ADVICE}")
    # With no options to try, it is quicker without the flags, which an old Java would not know.
    trial = [java, *(FLAGS if options else ()), *options, "-XshowSettings:properties", "-version"]
    try:
        answer = subprocess.run(trial, stdin=subprocess.DEVNULL, capture_output=True)
    except OSError as fault:
        raise JavaError(f"{java} could not be run: {fault.strerror}; {ADVICE}") from None
    output = os.fsdecode(answer.stderr + answer.stdout)
    properties = dict(re.findall(r"^\s+(java\.[\w.]+) = (.*?)\s*$", output, re.MULTILINE))
    if answer.returncode != 0 or "java.home" not in properties:
        advice = "check DUALCABLE_JAVA_OPTS" if options else ADVICE
        raise JavaError(f"{java} does not start; {advice}. It says:\n{output.strip()}")
    _require_recent(java, properties["java.specification.version"])
    return java, Path(properties["java.home"])


def _require_recent(which: str, version: str) -> None:
    release = int(version.removeprefix("1."))
    if release < OLDEST_JAVA:
        raise JavaError(f"{which} is Java {release}, which is too old; {ADVICE}")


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
