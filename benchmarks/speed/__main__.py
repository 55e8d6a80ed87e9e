"""The command line. benchmarks/run starts this, with the Java command in BENCHMARK_JAVA."""

import argparse
import os
import platform
import re
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

from speed import engine, fits, package, peers, train
from speed.layer5.part import layer5
from speed.network.part import network
from speed.report import Report
from speed.runner import BenchmarkError, Runner

PARTS = {
    part.__name__: part
    for part in (
        layer5,
        network,
        package.package,
        peers.process,
        peers.jaxley,
        train.train,
        engine.backends,
        engine.olive,
        engine.cold,
        engine.scaling,
        engine.memory,
        engine.threads,
        peers.homeostasis,
        fits.fit,
    )
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="benchmarks/run speed")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--smoke", action="store_true", help="tiny runs, which measure nothing")
    parser.add_argument("--long-fits", action="store_true", help="run CMA-ES until it decides")
    options = parser.parse_args()
    for name in options.parts:
        if name not in PARTS:
            parser.error(f"no part is called '{name}'; there are quick, {', '.join(PARTS)}")
    runner = Runner(
        Path(os.environ["BENCHMARK_REFERENCE"]),
        Path(os.environ["BENCHMARK_OUT"]),
        os.environ["BENCHMARK_JAVA"].splitlines(),
        options.smoke,
        options.long_fits,
    )
    report = Report(options.smoke)
    print(_machine(runner.java[0]), flush=True)
    failed = []
    for name in options.parts or PARTS:
        try:
            PARTS[name](runner, report)
        except BenchmarkError as error:
            print(f"\nerror in {name}: {error}", file=sys.stderr, flush=True)
            failed.append(name)
    report.summary()
    if failed:
        print(f"\nerror: these parts failed: {', '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0


def _machine(java: str) -> str:
    info = Path("/proc/cpuinfo")
    text = info.read_text() if info.exists() else ""
    name = re.search(r"model name\s*: (.*)", text)
    simd = [label for flag, label in (("avx512f", "AVX-512"), ("avx2", "AVX2")) if flag in text]
    cpu = ", ".join([name[1] if name else platform.machine(), *simd[:1], f"{os.cpu_count()} cores"])
    jvm = subprocess.check_output([java, "--version"], text=True).splitlines()[0]
    tools = ", ".join(f"{p} {version(p.lower())}" for p in ("NEURON", "Arbor", "Jaxley", "JAX"))
    return f"{cpu}; {platform.system()}; {jvm}; Python {platform.python_version()}; {tools}."


if __name__ == "__main__":
    sys.exit(main())
