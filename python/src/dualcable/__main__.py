"""The `dualcable` command, on the jars of this package."""

import os
import signal
import subprocess
import sys

from dualcable._errors import JavaError
from dualcable._jvm import FLAGS, find_java, jars, user_options
from dualcable._neuron.command import main as from_neuron_command


def main() -> int:
    if sys.argv[1:2] == ["from-neuron"]:
        return from_neuron_command(sys.argv[2:])
    try:
        java, _ = find_java()
        # The manifest of this jar names the others.
        jar = next(each for each in jars() if os.path.basename(each).startswith("dualcable-cli"))
    except JavaError as fault:
        print(f"error: {fault}", file=sys.stderr)
        return 1
    command = [java, *FLAGS, "-Xlog:disable", "-Xlog:all=error:stderr", *user_options()]
    if sys.stderr.isatty():
        command.append("-Ddualcable.terminal=true")
    arguments = ["-jar", jar, *sys.argv[1:]]
    if sys.platform == "win32":
        # Ctrl-C reaches Java too, which may have a checkpoint to write.
        signal.signal(signal.SIGINT, lambda *_: None)
        return subprocess.call([*command, *arguments])
    if not user_options():
        # The JVM announces the incubator module on stderr, which is shut until Main takes it back.
        saved = os.dup(2)
        os.set_inheritable(saved, True)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        command.append(f"-Ddualcable.stderr={saved}")
    os.execv(java, [*command, *arguments])


if __name__ == "__main__":
    sys.exit(main())
