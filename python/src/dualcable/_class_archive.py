"""An archive of the classes that a run loads, which halves the JVM's start. It is optional.

It suits one JVM and one copy of the jars, so it is made at first use, in the user's cache.
"""

import hashlib
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

KEPT = 6
"""The newest archives that stay. Each takes about 15 MB."""
TRAINING_SECONDS = 60

_MODEL = """
format = 2
[parameters]
gna = { value = 0.12, min = 0.01, max = 1 }
[[cell]]
sections = [{ name = "soma", length = 20, diameter = 20, compartments = 3 }]
paint = [{ region = "all", mechanism = "hh", gnabar = "gna" }]
[[stimulus]]
kind = "step"
at = "soma(0.5)"
duration = 5
amplitude = "0.2 nA"
[probes]
v = "soma(0.5).v"
[run]
duration = 10
"""


def for_command(java: Sequence[str], home: Path, jar: str) -> list[str]:
    """The JVM's flags for `java -jar`. `java` is the command with its other flags."""

    def training(listing: str, model: Path) -> list[str]:
        return [*java, listing, "-jar", jar, "run", str(model), "--out", str(model.parent / "out")]

    return _flags("command", [*java, "-cp", jar], home, jar, training)


def for_package(java: Sequence[str], home: Path, jar: str) -> list[str]:
    """The same for a JVM inside Python, which another Python trains."""

    def training(listing: str, model: Path) -> list[str]:
        script = (
            "import os, sys; sys.path[0], os.environ['DUALCABLE_JAVA_OPTS'], model = sys.argv[1:];"
            "import dualcable; dualcable.load(model).run()"
        )
        return [sys.executable, "-c", script, str(Path(__file__).parents[1]), listing, str(model)]

    # A program that embeds Python may be its own sys.executable.
    is_python = Path(sys.executable or "").name.startswith("python")
    return _flags("package", java, home, jar, training) if is_python else []


def _flags(
    use: str, java: Sequence[str], home: Path, jar: str, training: Callable[[str, Path], list[str]]
) -> list[str]:
    # Other flags may not suit the archive, and a training run must not train in its turn.
    if os.environ.get("DUALCABLE_JAVA_OPTS"):
        return []
    with suppress(OSError, RuntimeError, subprocess.SubprocessError):
        stamps = [(str(each), os.stat(each).st_mtime_ns) for each in (jar, home / "lib/modules")]
        key = hashlib.sha256(repr(stamps).encode()).hexdigest()[:16]
        cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        archive = cache / "dualcable" / f"{use}-{key}.jsa"
        if not archive.exists():
            _make(archive, java, training)
        if archive.stat().st_size:
            return [f"-XX:SharedArchiveFile={archive}", "-Xlog:cds*=off"]
    return []


def _make(archive: Path, java: Sequence[str], training: Callable[[str, Path], list[str]]) -> None:
    archive.parent.mkdir(parents=True, exist_ok=True)
    # An empty one tells other processes, and later ones if this fails, not to try.
    archive.touch(exist_ok=False)
    for old in sorted(archive.parent.glob("*.jsa"), key=os.path.getmtime)[:-KEPT]:
        old.unlink(missing_ok=True)
    try:
        with tempfile.TemporaryDirectory(dir=archive.parent) as folder:
            model, made = Path(folder, "model.toml"), Path(folder, "classes.jsa")
            model.write_text(_MODEL)
            dump = ["-Xshare:dump", "-XX:SharedClassListFile=list", f"-XX:SharedArchiveFile={made}"]
            for command in (training("-XX:DumpLoadedClassList=list", model), [*java, *dump]):
                subprocess.run(
                    command,
                    cwd=folder,
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                    timeout=TRAINING_SECONDS,
                    check=True,
                )
            made.replace(archive)
    except KeyboardInterrupt:
        archive.unlink()
        raise
