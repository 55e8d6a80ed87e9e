"""The `dualcable` command, on the jars of this package."""

import os
import signal
import subprocess
import sys

from dualcable._class_archive import for_command
from dualcable._errors import JavaError
from dualcable._java import FLAGS, find_java, main_jar, user_options


def main() -> int:
    if sys.argv[1:2] == ["from-neuron"]:
        from dualcable._neuron.command import main as from_neuron_command

        return from_neuron_command(sys.argv[2:])
    try:
        java, home = find_java()
        jar = main_jar()
    except JavaError as fault:
        print(f"error: {fault}", file=sys.stderr)
        return 1
    command = [java, *FLAGS, "-Xlog:disable", "-Xlog:all=error:stderr", *user_options()]
    command += for_command([java, *FLAGS], home, jar)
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
