"""What needs a process of its own: starting the JVM, signals and forks."""

import re
import shutil
from pathlib import Path

import pytest

import dualcable
from dualcable import _jvm

REFUSED = """
    import dualcable
    try:
        dualcable.load("model.toml")
    except dualcable.JavaError as error:
        print(error)
"""


def test_the_flags_are_the_launchers(root):
    flags = re.search(r'^flags="(.*)"', (root / "dualcable").read_text(), re.M)[1]
    assert tuple(flags.split()) == _jvm.FLAGS


def test_no_java(script, tmp_path):
    assert "java was not found; install Java 17" in script(REFUSED, JAVA_HOME="", PATH="").stdout
    assert f"{tmp_path}/bin/java was not found" in script(REFUSED, JAVA_HOME=str(tmp_path)).stdout


@pytest.mark.parametrize(("version", "release"), [("1.8", 8), ("11", 11)])
def test_an_old_java(script, tmp_path, version, release):
    java = tmp_path / "bin" / "java"
    java.parent.mkdir()
    said = f"    java.home = {tmp_path}\n    java.specification.version = {version}"
    java.write_text(f"#!/bin/sh\necho '{said}' >&2\n")
    java.chmod(0o755)
    assert f"is Java {release}, which is too old" in script(REFUSED, JAVA_HOME=str(tmp_path)).stdout


def test_flags_that_the_jvm_refuses(script):
    assert "check DUALCABLE_JAVA_OPTS" in script(REFUSED, DUALCABLE_JAVA_OPTS="-Xmx1k").stdout


def test_a_start_on_a_thread_then_little_memory_and_a_fork(script, cell):
    code = f"""
        import multiprocessing
        import os
        from concurrent.futures import ThreadPoolExecutor
        import dualcable

        with ThreadPoolExecutor() as pool:
            model = pool.submit(dualcable.load, {cell}).result()
        try:
            model.with_values({{"run.duration": 1e6}}).run()
        except MemoryError as error:
            print(error, len(model.run().t), flush=True)
        if os.fork() == 0:
            try:
                model.run()
            except dualcable.JavaError as error:
                print(error, flush=True)
            os._exit(0)
        os.wait()
        with multiprocessing.get_context("fork").Pool(1) as pool:
            try:
                pool.apply_async(model.run).get(60)
            except dualcable.JavaError as error:
                print(error, flush=True)
    """
    said = script(code, DUALCABLE_JAVA_OPTS="-Xmx128m").stdout
    assert re.fullmatch(r"out of memory.* 1201\n(.*'spawn'.*\n){2}", said)


@pytest.mark.parametrize("before", ["", "import jpype; jpype.startJVM()"])
def test_an_odd_folder_and_another_jvm(script, root, tmp_path, before):
    site = tmp_path / "caf\N{LATIN SMALL LETTER E WITH ACUTE} 1"
    for folder in Path(dualcable.__file__).parents[1].glob("dualcable*"):
        shutil.copytree(folder, site / folder.name)
    code = f"""
        import sys
        {before}
        import dualcable
        print(dualcable.load(sys.argv[1], mechanisms=sys.argv[2]).run().parameters)
    """
    project = root / ".ci" / "consumer"
    files = project / "model.toml", project / "src/main/java/example/SlowPotassium.java"
    assert script(code, *files, PYTHONPATH=str(site)).stdout == "('g_slow', 'half')\n"


def test_ctrl_c_stops_the_work_and_leaves_the_package_usable(script, targeted):
    """None of the work would end by itself within the script's time."""
    target = targeted["sweep"][0]["targets"][0]
    target["file"] = str(target["file"])
    targeted["sweep"] *= 2
    targeted["run"]["sliding_grid"] = True  # Or the first run warns of its sensitivities.
    code = f"""
        import os, signal, threading
        import dualcable

        signal.signal(signal.SIGINT, signal.default_int_handler)
        model = dualcable.load({targeted})
        before = model.run("1").traces["v"]
        long = model.with_values({{"run.duration": 2e8, "run.sample_interval": 1e4}})
        endless = dict(optimiser="adam", max_simulations=2_000_000_000)

        def interrupt(work):
            threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
            try:
                work()
            except KeyboardInterrupt:
                print("interrupted", (model.run("1").traces["v"] == before).all())

        interrupt(lambda: long.run("1"))
        interrupt(long.run_sweeps)
        interrupt(lambda: model.fit(**endless))
        interrupt(lambda: model.fit(starts=2, **endless))
        for thread in threading.enumerate():
            if thread.name == "dualcable":
                thread.join()
        # Settling goes on in the background, and must not hold up the exit.
        settling = model.with_values({{"run.settle": 1e8}})
        interrupt(settling.run_sweeps)
        interrupt(lambda: settling.run("1"))
    """
    done = script(code)
    assert (done.stdout, done.stderr) == ("interrupted True\n" * 6, "")
