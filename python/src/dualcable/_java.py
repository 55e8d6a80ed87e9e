"""Finds Java and the jars. The command needs no more, and so starts without JPype or NumPy."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from dualcable._errors import JavaError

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


def jars() -> list[str]:
    found = sorted(str(jar) for jar in Path(__file__).with_name("jars").glob("*.jar"))
    if not found:
        raise JavaError("this copy of dualcable has no jars; install it with pip")
    return found


def user_options() -> list[str]:
    return os.environ.get("DUALCABLE_JAVA_OPTS", "").split()


def main_jar() -> str:
    """Its manifest names the others."""
    found = jars()
    return next((each for each in found if Path(each).name.startswith("dualcable-cli")), found[0])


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
    require_recent(java, properties["java.specification.version"])
    return java, Path(properties["java.home"])


def require_recent(which: str, version: str) -> None:
    release = int(version.removeprefix("1."))
    if release < OLDEST_JAVA:
        raise JavaError(f"{which} is Java {release}, which is too old; {ADVICE}")
